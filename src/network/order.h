/* Matching equations to signals, and sorting them into the groups that must be solved together. */
#ifndef NETWORK_ORDER_H
#define NETWORK_ORDER_H

#include "network/law.h"

/* Which signals each equation binds, by compressed columns. */
typedef struct Incidence {
    size_t equation_count, signal_count;
    int *starts, *signals;
} Incidence;

Incidence incidence_of(Scope *scope, const Network *network, const Law *laws);

/* As many equations as signals, none of which can be solved before the others. */
typedef struct Group {
    size_t count;
    const size_t *equations, *signals;
} Group;

typedef struct Ordering {
    size_t count;        /* 0 if the equations cannot be matched to the signals one for one */
    const Group *groups; /* in order of solution */
} Ordering;

Ordering order_equations(Scope *scope, const Incidence *incidence);

/* The equations that are too many for their signals, with those signals; and the signals that are too many for their
 * equations. These are the outer parts of the Dulmage-Mendelsohn decomposition. */
typedef struct Surplus {
    bool *crowded_equations, *crowded_signals, *loose_signals;
    bool crowded, loose;
} Surplus;

Surplus find_surplus(Scope *scope, const Incidence *incidence);

/* Whether a group has no operation in it. */
bool group_is_linear(const Network *network, const Group *group);

/* Some of the names of a group's signals, for a message. */
const char *group_names(Scope *scope, const Network *network, const Group *group);

/* "a, b and c", without repeats, and cut short if there are many. */
const char *list_names(Scope *scope, const char *const *names, size_t count);

#endif
