/* Where a network stands just after an instant at which something jumps, such as t = 0. */
#ifndef NETWORK_START_H
#define NETWORK_START_H

#include "network/aliases.h"
#include "network/solver.h"

/* Every signal's value just after t = 0, with the inputs at 0. Fails, in the user's terms, if the network is ill-posed.
 */
const double *network_start_values(Algebra *algebra, const Network *network);

/* Where the inputs come from. A NULL function gives zeros. */
typedef struct Sources {
    double (*value)(const void *data, size_t input, double t); /* just after t */
    const void *data;
    double epoch; /* the true time at t = 0 */
} Sources;

/* A network's laws across an instant: a block passes its gain at infinity times its input's jump, and a state stays.
 * Where that leaves the signals undetermined (an index of 2, or an ideal derivative), the instant is taken as two
 * backward Euler steps of negligible length: the first takes up the impulse, and the second lands on the values. */
typedef struct Instant {
    const Network *network;
    Law *laws;
    double *gains;
    Solver *solver; /* its values are those after the instant */
    double length;  /* of each of those steps; 0 if they are not needed */
    bool improper;  /* a block differentiates, so its output there stands for an impulse */
} Instant;

/* `limits`, unless NULL, gives the gain of each block, state and sampler; NaN for its own. `scale` is a time over which
 * the network changes. */
Instant *instant_new(Scope *scope, const Network *network, const double *limits, double scale, bilin_solver method);

/* Crosses the instant t from the values `before`. The caller has set the offsets of the blocks and samplers. */
bool instant_cross(Instant *instant, const double *before, Sources sources, double t);

/* Crosses t = 0 from rest. Fails if there is no solution, or if it contradicts an initial value of the original, unless
 * that is NULL. */
Instant *instant_start(Scope *scope, const Network *original, Reduced reduced, const double *limits, Sources sources,
                       double scale, bilin_solver method);

/* A block's gain at infinite s, which may be infinite. */
double gain_at_infinity(const Form *form);

#endif
