/* Expansions in real powers of a small x, which is s - s0, or 1/s far out on the positive real axis. They give limits,
 * and tell a removable singularity from a pole or a branch point. */
#ifndef MODEL_SERIES_H
#define MODEL_SERIES_H

#include "model/form.h"

enum { SERIES_TERMS = 12 };

/* A logarithm grows more slowly than any power. A series stands log(x) in by (1 - x^-order)/order with this order,
 * which gets every limit and every comparison with a true power right. */
#define LOGARITHM_ORDER 1e-6

typedef struct SeriesTerm {
    double order;
    long double complex coefficient;
    long double size; /* what the coefficient would be if nothing had cancelled */
} SeriesTerm;

/* The terms by rising order, plus O(x^valid). `valid` is -INFINITY where there is no such expansion. */
typedef struct Series {
    size_t count;
    double valid;
    SeriesTerm terms[SERIES_TERMS];
} Series;

Series form_series(Scope *scope, const Form *form, double complex at);

/* The limit of a form as s falls to 0: infinite if it is unbounded, and NaN if it is unknown. */
double form_dc_gain(Scope *scope, const Form *form);

Series series_constant(long double complex value);
Series series_add(const Series *a, const Series *b);
Series series_multiply(const Series *a, const Series *b);
Series series_power(const Series *base, double exponent);
Series series_exp(const Series *x);
Series series_log(const Series *x);
Series series_atan(const Series *x);

/* The largest |x| at which no later term is more than `share` of the first. */
double series_reach(const Series *series, double share);

#endif
