/* A network's equations for small changes about its start. */
#ifndef LINEAR_LINEARIZE_H
#define LINEAR_LINEARIZE_H

#include "network/network.h"

/* The network with the same signals and no operations. One that depends on t and constants alone is an input at rest.
 * Any other becomes its slopes, with a note; that fails with BILIN_FAILED unless the start is an equilibrium at which
 * all are differentiable. */
const Network *network_linearized(Algebra *algebra, const Network *network);

#endif
