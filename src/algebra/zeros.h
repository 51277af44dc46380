/* The zeros of a polynomial that is known only as a sum of factored terms. */
#ifndef ALGEBRA_ZEROS_H
#define ALGEBRA_ZEROS_H

#include "algebra/rational.h"

/* (the sum of the terms) / divisor: a polynomial of the given degree that does not vanish at 0. */
typedef struct Quotient {
    Scope *scope;
    const Rational *terms;
    size_t count;
    Rational divisor;
    size_t degree;
} Quotient;

/* What one evaluation tells of a quotient p. */
typedef struct Probe {
    long double complex slope; /* p'/p, or infinite at a zero */
    long double slack;         /* how much of |p| a relative change of 1 in the terms' gains and roots could be */
} Probe;

/* In long double, or if `wide` in quadruple precision. */
Probe quotient_probe(const Quotient *quotient, long double complex s, bool wide);

/* The monic polynomial in factors. A cluster that is a multiple root to within the rounding of the terms becomes that
 * root, and a root that is on the imaginary axis to within that rounding is put there. */
Rational quotient_zeros(const Quotient *quotient);

/* Where to start looking: `degree` points. */
long double complex *quotient_guesses(const Quotient *quotient);

/* Pairs up `count` points that should be symmetric about the real axis, and returns them as factors. */
Rational pair_conjugates(Scope *scope, const long double complex *points, size_t count);

#endif
