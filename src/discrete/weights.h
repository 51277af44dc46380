/* The response of a discrete model to one unit sample. */
#ifndef DISCRETE_WEIGHTS_H
#define DISCRETE_WEIGHTS_H

#include "model/form.h"

/* The most weights, or steps of a response that is kept in memory. */
enum { STEP_LIMIT = 20000000 };

/* Fails if that many steps or weights are too many. */
void check_steps(Scope *scope, double count);

/* The first `count` weights of a form in w. Those past the range of a double are not finite. */
double *form_weights(Scope *scope, const Form *form, double step, size_t count);

/* The same, into zeroed memory. */
void fill_weights(Scope *scope, const Form *form, double step, size_t count, double *weights);

#endif
