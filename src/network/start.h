/* Where a network stands just after t = 0. */
#ifndef NETWORK_START_H
#define NETWORK_START_H

#include "network/network.h"

/* Every signal's value with the inputs at 0. Fails, in the user's terms, if the network is ill-posed. */
const double *network_start_values(Algebra *algebra, const Network *network);

#endif
