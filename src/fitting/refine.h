/* Making the most of a fit's order, by moving its poles. */
#ifndef FITTING_REFINE_H
#define FITTING_REFINE_H

#include "fitting/expansion.h"

/* The work is done on a few of the knots, which are joined by those where a fit then errs most. */
typedef struct Refiner {
    const Target *target;
    double aim;     /* the error to get under; 0 for as little as can be */
    bool *chosen;   /* by knot: it has been a peak of error */
    double *errors; /* by knot, of the fit that was last surveyed */
} Refiner;

Refiner refiner_start(const Target *target, double aim);

/* Sets a fit's figures from all the knots. */
void refiner_survey(Refiner *refiner, Expansion *fit);

/* Whether the error at a knot is more than at its neighbours. */
bool refiner_peaks_at(const Refiner *refiner, size_t knot);

/* Whether a fit is within the aim, and tame outside the band. */
bool refiner_accepts(const Refiner *refiner, const Expansion *fit);

/* A fit's error, raised if it is wild outside the band. */
double fit_score(const Expansion *fit);

/* Takes any poles to about the least squares of error. `expected` is roughly the error that this will reach. */
void refine_roughly(Refiner *refiner, Expansion *fit, double expected);

/* Takes a rough fit towards the least largest error, or if not `level`, to the least squares. With `hurry` it stops
 * as soon as the fit is accepted, or plainly will not be. */
void refine_finely(Refiner *refiner, Expansion *fit, bool level, bool hurry);

#endif
