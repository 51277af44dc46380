/* A rational function as a sum over a basis that its poles define.
 *
 * Each free pole gives a low-pass or band-pass term behind the all-pass of the poles before it (Takenaka and
 * Malmquist's basis). Unlike partial fractions these stay independent when poles meet. The kept poles' partial
 * fractions follow, and last a constant if the target allows one. */
#ifndef FITTING_EXPANSION_H
#define FITTING_EXPANSION_H

#include "fitting/target.h"

/* The highest order of a fit, with its kept poles. The work grows as its cube. */
enum { FIT_ORDER_LIMIT = 200 };

typedef struct Expansion {
    size_t count, order;                   /* of the free poles, with a conjugate pair as one and as two */
    double complex poles[FIT_ORDER_LIMIT]; /* by falling size; stable, and never below the real axis */
    double coefficients[FIT_ORDER_LIMIT + 1];
    /* How well it does: its largest error, the root mean square of its errors, and its largest gain at a guard as a
     * share of what that allows. */
    double error, spread, excess;
} Expansion;

/* Adds a pole, or a pair, after moving it to where the target allows poles. */
void expansion_add_pole(const Target *target, Expansion *expansion, double complex pole);
void expansion_remove_pole(Expansion *expansion, size_t index);

/* The number of terms in the basis. */
size_t expansion_width(const Target *target, const Expansion *expansion);

/* The values of the basis at s, those of the free poles first. */
void expansion_basis(const Target *target, const Expansion *expansion, double complex s, double complex *basis);
double complex expansion_value(const Target *target, const Expansion *expansion, double complex s);

/* An expansion whose poles are the zeros of 1 + the sum of `weights` times the free poles' terms; false if those
 * cannot be found. */
bool expansion_relocate(const Target *target, const Expansion *expansion, const double *weights, Expansion *moved);

/* The function in factors. */
Rational expansion_factors(const Target *target, const Expansion *expansion);

#endif
