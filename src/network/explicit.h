/* The steps of calculation in a network that can simply be carried out, whatever else is unknown. */
#ifndef NETWORK_EXPLICIT_H
#define NETWORK_EXPLICIT_H

#include "network/tear.h"

/* The operations, and the definitions that feed them, in an order in which each needs only earlier ones and the other
 * signals. None defines a `kept` signal. Returns their number. */
size_t explicit_chain(Scope *scope, const Network *network, const bool *kept, Assignment **chain);

#endif
