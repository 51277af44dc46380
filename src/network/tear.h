/* Tearing a group: the few signals from which all its others follow, one equation at a time. */
#ifndef NETWORK_TEAR_H
#define NETWORK_TEAR_H

#include "network/order.h"

/* An equation, and which of its terms it is solved for. */
typedef struct Assignment {
    size_t equation, term;
} Assignment;

typedef struct Tearing {
    size_t count;
    const size_t *signals;   /* the torn ones */
    const size_t *residuals; /* as many equations, which are left over to check them */
    const Assignment *chain; /* the group's other equations, in order */
} Tearing;

/* Tears greedily, then looks for fewer signals until it has tried `trials` sets: that is exact for a small group.
 * `places` is working space of a 0 for each signal of the network, and is left so. */
Tearing tear_group(Scope *scope, const Network *network, const Law *laws, const Group *group, size_t trials,
                   size_t *places);

/* Whether an equation can be solved outright for one of its terms. */
bool solvable_for(const Network *network, const Equation *equation, size_t term);

#endif
