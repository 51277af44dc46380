/* Sums of factored functions. */
#ifndef ALGEBRA_SUM_H
#define ALGEBRA_SUM_H

#include "algebra/rational.h"

/* What all the terms have in common once they are over one denominator: that denominator, and the zeros that every
 * numerator then has. Powers need not be whole. */
Rational rational_common(Scope *scope, const Rational *terms, size_t count);

/* The sum, in factors. At each place the terms' powers must differ by whole numbers. Nothing is multiplied out, so the
 * new zeros are as accurate as the terms allow, at any order. */
Rational rational_sum(Scope *scope, const Rational *terms, size_t count);

#endif
