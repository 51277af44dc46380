/* Following the angle of a function along straight lines, in steps over which it provably keeps away from 0. */
#ifndef ANALYSIS_WALK_H
#define ANALYSIS_WALK_H

#include "model/enclosure.h"

typedef struct Walk {
    Encloser *encloser;
    double complex at;
    double complex heading; /* a number within a quarter turn of the function's value there */
    double turned;          /* how far the heading has turned since the start */
    double stride;
    long *budget; /* evaluations left */
} Walk;

/* How many enclosures of a form take a few seconds. */
long evaluation_budget(Scope *scope, const Form *form);

Walk walk_start(Encloser *encloser, double complex at, long *budget);

/* Returns false, from as near as it came, if a zero or a singularity is in the way or the budget runs out. */
bool walk_to(Walk *walk, double complex target);

/* Walks through `count` corners, given as multiples of `size` away from a centre. */
bool walk_round(Walk *walk, double complex centre, double size, const double complex *corners, size_t count);

/* The exact change of the function's angle since the start. */
double walk_angle(const Walk *walk);

/* A zero that cannot be pinned down more closely than this, relative to its size, is not found. */
#define WIDEST_ZERO 1e-2

/* A zero, with its conjugate. Nothing else within `reach` of it can be told from it. */
typedef struct Zero {
    double complex at;
    double multiplicity;
    double reach;
} Zero;

typedef LIST(Zero) Zeros;

/* The zero that the function has at a point known to within `error`, by the turns around the smallest square that can
 * be walked. Its multiplicity is 0 if there is none, and NaN if no such square is small. */
Zero zero_near(Encloser *encloser, double complex at, double error, long *budget);

/* An atom's order at a point where it may vanish, branch or be unbounded, from its series, and a distance within which
 * it has no other zero. The order is NaN if the series is unknown. */
Zero zero_by_series(Scope *scope, const Atom *atom, double complex at);

#endif
