/* The least-squares problems of a fit: for its coefficients, and for a move of its poles. */
#ifndef FITTING_SQUARES_H
#define FITTING_SQUARES_H

#include "fitting/expansion.h"

/* Some of a target's knots and then its guards, each with the weight of its error. */
typedef struct Squares {
    const Target *target;
    size_t count, knot_count;
    Knot *rows;
    double *weights;
    double *errors; /* of the expansion that was last solved for */
} Squares;

/* Sets the coefficients that are best for the expansion's poles, and its figures over these rows. Returns the norm of
 * the weighted errors, which is infinite if there is no solution. */
double squares_solve(Squares *squares, Expansion *expansion);

/* One step of relaxed vector fitting: new poles, still to be solved for. It finds its way from a poor start, but need
 * not settle at the least error. False if it breaks down. */
bool squares_leap(const Squares *squares, const Expansion *expansion, Expansion *moved);

/* One step of Levenberg and Marquardt's method, which never raises the norm. It adapts `damping`, solves for the
 * expansion's new poles, and returns the new norm. */
double squares_descend(Squares *squares, Expansion *expansion, double *damping);

#endif
