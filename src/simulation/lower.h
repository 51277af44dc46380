/* Opening a network's blocks into simpler ones. The original's signals keep their numbers. */
#ifndef SIMULATION_LOWER_H
#define SIMULATION_LOWER_H

#include "bilin/discrete.h"
#include "network/network.h"

/* Opens the sums that hold delays or unstable zeros, and parts unstable poles from irrational blocks. Each delay is
 * then at the front of a block, where it can be a shift and pass jumps on, and no convolution has growing weights. */
const Network *open_delays(Algebra *algebra, const Network *network, const bilin_sampling *sampling);

/* Why a network is more than differential and algebraic equations, or NULL if it is not. */
const char *why_not_lumped(const Network *network);

/* Turns every block of a lumped network into states. */
const Network *open_states(Algebra *algebra, const Network *network);

#endif
