/* Helpers for tests of the library's mathematics: a scope to work in, models from text, and seeded random numbers. */
#ifndef SUPPORT_TRIAL_H
#define SUPPORT_TRIAL_H

#include "base/text.h"
#include "bilin/model.h"
#include "model/form.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

/* A row of a table of tests, for a function that takes an algebra with an open scope. The scope must not fail. */
typedef struct TrialTest {
    void (*run)(Algebra *algebra);
} TrialTest;
#define TRIAL(function)                                                                                                \
    {                                                                                                                  \
#function, trial_run, NULL, NULL, &(TrialTest) {                                                               \
            function                                                                                                   \
        }                                                                                                              \
    }
void trial_run(void **state);

const Form *trial_form(Algebra *algebra, const char *text);

/* A result of the public interface, or a model, that is freed with the scope. */
void *trial_keep(Scope *scope, void *result);
const bilin_model *trial_model(Scope *scope, const char *text);

/* Fails, naming `what`, unless the two are within the tolerance, or are the same infinity, or are both NaN. */
void trial_near(const char *what, double complex got, double complex wanted, double tolerance);

/* Start one as `Random random = {seed};`. */
typedef struct Random {
    uint64_t state;
} Random;

double random_between(Random *random, double low, double high);
int random_whole(Random *random, int low, int high);
bool random_chance(Random *random, double probability);

/* Evenly spread in its logarithm. */
double random_size(Random *random, double low, double high);

#endif
