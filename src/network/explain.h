/* A network's order of solution, as it was written. */
#ifndef NETWORK_EXPLAIN_H
#define NETWORK_EXPLAIN_H

#include "network/tear.h"

typedef struct Plan {
    Ordering ordering;
    Tearing *tearings; /* one for each group; of no signals where the group is no loop */
} Plan;

/* A block whose delay is `shift` or longer passes nothing at once; with a shift of 0, every block does. */
Plan network_plan(Algebra *algebra, const Network *network, double shift);

#endif
