/* The nearest model to a given one that a finite recursion can run. */
#ifndef FITTING_STAND_IN_H
#define FITTING_STAND_IN_H

#include "bilin/discrete.h"
#include "fitting/fit.h"
#include "model/block.h"

typedef struct StandIn {
    const Block *block; /* rational functions and delays */
    bool fitted;        /* if not, `block` is the model, and the rest is not set */
    size_t order;       /* of all the fits together */
    Band band;
    double error; /* of the whole stand-in against the whole model, by the goal's yardstick */
} StandIn;

/* Keeps rational parts, delays, and the sums and loops that hold delays, and fits the rest. A band of all zeros runs
 * from far below the model's corners to the Nyquist frequency. */
StandIn find_stand_in(Algebra *algebra, const Block *block, const bilin_sampling *sampling, FitGoal goal);

#endif
