/* A finite discrete model multiplied out, in rising powers of 1/z. */
#ifndef DISCRETE_POLYNOMIAL_H
#define DISCRETE_POLYNOMIAL_H

#include "algebra/fractions.h"
#include "model/form.h"

typedef struct Polynomial {
    size_t count;
    long double *coefficients;
} Polynomial;

typedef struct Ratio {
    Polynomial above, below;
} Ratio;

/* A finite form in w. A loop around a shifted delay keeps its exact zeros. */
Ratio form_ratio(Scope *scope, const Form *form, double step);

/* The terms of a rational function of w, which add up to it. Returns their number. */
size_t parallel_ratios(Scope *scope, Rational rational, double step, Ratio **terms);

#endif
