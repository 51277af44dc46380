/* Whether a network has one solution, and if not, why not, in the user's terms. */
#ifndef NETWORK_DIAGNOSE_H
#define NETWORK_DIAGNOSE_H

#include "network/aliases.h"
#include "network/law.h"

/* Fails if equations conflict, if a signal is left undetermined, or if implicit equations have an index above 2. */
void network_check(Algebra *algebra, const Network *network);

/* Likewise, and returns the network with its aliases dropped. */
Reduced network_reduce_checked(Algebra *algebra, const Network *network);

/* Whether any equation has to be differentiated twice to give the derivatives: the index is then 3 or more. `crowded`,
 * if not NULL, is pointed to marks on those equations. */
bool has_high_index(Scope *scope, const Network *network, const bool **crowded);

/* Laws under which every block passes its input, by a gain in no simple relation to any other number. */
Law *generic_laws(Scope *scope, const Network *network);

#endif
