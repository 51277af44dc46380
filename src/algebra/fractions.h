/* Expansions of rational functions: Laurent series and partial fractions. */
#ifndef ALGEBRA_FRACTIONS_H
#define ALGEBRA_FRACTIONS_H

#include "algebra/rational.h"

/* Multiplies the first `count` coefficients of a power series in x by (1 + slope x)^power. */
void times_binomial(Scope *scope, long double complex *series, size_t count, long double complex slope, double power);

/* The expansion about a place, x^order (series[0] + series[1] x + ...) with x = s - at, or x = 1/s if `at` is
 * infinite. Returns the order. `sizes`, if not NULL, gets what each coefficient would be if nothing cancelled. */
double rational_expand(Scope *scope, Rational rational, double complex at, size_t count, long double complex *series,
                       long double complex *sizes);

/* residue / (s - pole)^power, plus its conjugate if the pole is not real. */
typedef struct Fraction {
    double complex pole;
    long double complex residue;
    int power;
} Fraction;

typedef struct Fractions {
    size_t count, polynomial_count;
    Fraction *items;    /* by falling real part, then by rising power */
    double *polynomial; /* in descending powers */
} Fractions;

Fractions rational_fractions(Scope *scope, Rational rational);

#endif
