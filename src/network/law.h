/* At any one instant or step, each block and source of a network is a linear law. With those, it is algebraic. */
#ifndef NETWORK_LAW_H
#define NETWORK_LAW_H

#include "discrete/methods.h"
#include "network/network.h"

/* terms[0] = gain * terms[1] + offset, at each stage. For a linear equation, the terms add up to the offset. */
typedef struct Law {
    const double *gain; /* stages by stages, by rows; NULL if nothing passes at once */
    double offset[MOST_STAGES];
    bool free_output; /* terms[0] is left out, as an integrator's is at equilibrium */
} Law;

/* A law for each equation, with the constants of the linear ones set and every gain NULL. */
Law *laws_new(Scope *scope, const Network *network);

/* Whether an equation is a block, a state or a sampler. */
bool is_dynamic(const Equation *equation);

/* Whether term number k of an equation is a signal that the equation binds at this instant. */
bool takes_part(const Equation *equation, const Law *law, size_t k);

#endif
