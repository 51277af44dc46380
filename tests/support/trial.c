#include "support/trial.h"

#include "language/script.h"

void trial_run(void **state) {
    const TrialTest *test = *state;
    bilin_report report = {0};
    Scope scope;
    if (SCOPE_ENTER(&scope, &report) == 0) {
        Algebra algebra = algebra_start(&scope, NULL);
        test->run(&algebra);
    }
    if (scope_close(&scope) != BILIN_OK)
        fail_msg("%s", report.error);
}

const Form *trial_form(Algebra *algebra, const char *text) {
    const Script *script = script_prepare(algebra->scope, source_parse(algebra->scope, text, NULL), NULL, NULL, 0);
    return script_build(algebra, script, NULL)->form;
}

static void free_kept(void *memory) {
    bilin_free(*(void **)memory);
}

void *trial_keep(Scope *scope, void *result) {
    *(void **)scope_guard(scope, sizeof result, free_kept) = result;
    return result;
}

const bilin_model *trial_model(Scope *scope, const char *text) {
    bilin_report report = {0};
    bilin_model *model = NULL;
    if (bilin_model_parse(text, &model, &report) != BILIN_OK)
        fail_msg("%s: %s", text, report.error);
    return trial_keep(scope, model);
}

void trial_near(const char *what, double complex got, double complex wanted, double tolerance) {
    if (got == wanted || (isnan(creal(got)) && isnan(creal(wanted))))
        return;
    if (!(cabs(got - wanted) <= tolerance) || isinf(creal(wanted)))
        fail_msg("%s: got %.17g%+.17gj, wanted %.17g%+.17gj", what, creal(got), cimag(got), creal(wanted),
                 cimag(wanted));
}

/* Knuth's linear congruential generator, of which only the high bits are used. */
double random_between(Random *random, double low, double high) {
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(random->state >> 11U), -53);
}

int random_whole(Random *random, int low, int high) {
    return (int)floor(random_between(random, low, high + 1));
}

bool random_chance(Random *random, double probability) {
    return random_between(random, 0, 1) < probability;
}

double random_size(Random *random, double low, double high) {
    return exp(random_between(random, log(low), log(high)));
}
