/* Which of a lumped network's signals an implicit method has to solve for, and how the others follow from those.
 *
 * A derivative is read from the method's own slope. A signal that a linear equation gives from states alone, such as a
 * resistor's current, is computed. So are the operations, so that Newton sees a diode as the exponential that it is,
 * and not as one more loosely met equation. */
#ifndef SIMULATION_UNKNOWNS_H
#define SIMULATION_UNKNOWNS_H

#include "kernels/condensed.h"
#include "network/tear.h"

typedef struct Unknowns {
    Partition partition; /* its rows are equations, and its columns signals */
    size_t slope_count;  /* the first of the defined signals are derivatives */
    size_t sum_count;    /* the next are linear in the states */
    Assignment *chain;   /* and the rest are these */
    size_t chain_count;
} Unknowns;

/* The `watched` signals stay unknowns. Derivatives do too, without `read_slopes`. */
Unknowns choose_unknowns(Scope *scope, const Network *network, const bool *watched, bool read_slopes);

#endif
