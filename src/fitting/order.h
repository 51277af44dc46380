/* The search for a fit's order. Orders here count the free poles alone. */
#ifndef FITTING_ORDER_H
#define FITTING_ORDER_H

#include "fitting/expansion.h"

/* A fit of about the least order that is within `aim` at the knots. Where none up to `most` is, the one after which
 * more poles did not pay. `start` is an earlier fit to grow from, or NULL. */
Expansion fit_within(const Target *target, double aim, size_t most, const Expansion *start);

/* About the best fit of that order; or of a lower one, if that is exact. */
Expansion fit_of_order(const Target *target, size_t order);

/* The least squares of the same order, from a fit of a target that differs a little. */
Expansion fit_again(const Target *target, const Expansion *start);

#endif
