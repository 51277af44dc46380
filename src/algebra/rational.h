/* Products of powers of (s - root), with real coefficients. */
#ifndef ALGEBRA_RATIONAL_H
#define ALGEBRA_RATIONAL_H

#include "base/complex_number.h"
#include "base/scope.h"

/* The most poles, or zeros, that are ever found or listed one by one. */
enum { ORDER_LIMIT = 4096 };

/* (s - at)^power, times its conjugate if `at` is not real. The imaginary part of `at` is never negative. */
typedef struct Root {
    double complex at;
    double power;
    bool branch; /* it comes from a fractional power, so it cancels freely */
} Root;

/* gain * the product of its roots. A pole and a zero at one place are both kept: that is a hidden mode. The function
 * is rational where every power is whole, as it must be for all of algebra/ but this file. */
typedef struct Rational {
    long double gain; /* wide, since at order 64 it leaves the range of a double */
    size_t count;
    const Root *roots;
    bool doubtful; /* rounding could have put a root on either side of the imaginary axis */
} Rational;

bool same_place(double complex a, double complex b);
bool is_whole(double power);

/* 2 for a conjugate pair, 1 for a real root. */
int root_width(const Root *root);

Rational rational_constant(long double gain);

/* (s - at)^power, with its conjugate. */
Rational rational_factor(Scope *scope, double complex at, double power);

/* The product of the factors, each to the power 1. */
Rational rational_product(Scope *scope, const Rational *factors, size_t count);
Rational rational_multiply(Scope *scope, Rational a, Rational b);

/* The gain must be positive unless the exponent is whole. */
Rational rational_power(Scope *scope, Rational base, double exponent);

/* a / b, in which the poles that both have drop out. */
Rational rational_divide(Scope *scope, Rational a, Rational b);

/* Cancels every pole against the zeros at its place. */
Rational rational_reduce(Scope *scope, Rational rational);

/* term / common, with every cancellation made. */
Rational rational_cofactor(Scope *scope, Rational term, Rational common);

/* The simplest function of the same size on the imaginary axis: it has no all-pass factor. */
Rational rational_magnitude(Scope *scope, Rational rational);

/* The zeros (sign 1) or the poles (sign -1) alone, with positive powers and a gain of 1. */
Rational rational_part(Scope *scope, Rational rational, int sign);

/* How many zeros (sign 1) or poles (sign -1) there are; and the zeros less the poles. */
double rational_order(Rational rational, int sign);
double rational_degree(Rational rational);

/* The total power of the zeros (sign 1) or poles (sign -1) at a place, as a positive number. */
double rational_power_at(Rational rational, double complex at, int sign);

bool rational_is_whole(Rational rational);
bool rational_same_roots(Rational a, Rational b);

/* Every zero (sign 1) or pole (sign -1) of whole power, one by one, by falling real part. Returns their number. */
size_t rational_list(Scope *scope, Rational rational, int sign, double complex **list);

/* Orders complex numbers by falling real part, with each conjugate pair together. For qsort. */
int compare_rightmost(const void *a, const void *b);

long double complex rational_value(Rational rational, double complex s);

/* Fails unless that many roots may be listed one by one. */
void check_order(Scope *scope, double order);

#endif
