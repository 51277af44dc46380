/* A second way to cut a rational function into sections, for where rounding harms the usual one. */
#ifndef FITTING_ARRANGE_H
#define FITTING_ARRANGE_H

#include "kernels/chain.h"

/* The delay and the stages of a proper function of w, with no state to run them on. */
Chain arrange_by_speed(Scope *scope, Rational rational, double step);

#endif
