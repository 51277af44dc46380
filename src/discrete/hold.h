/* The conversions that take each pole p to exp(p h): zoh, foh, impulse and matched. */
#ifndef DISCRETE_HOLD_H
#define DISCRETE_HOLD_H

#include "algebra/rational.h"
#include "bilin/discrete.h"

/* A rational function behind an input delay, as a function of w. The delay is exact; for matched it must be 0. */
Rational hold_convert(Scope *scope, Rational rational, double delay, bilin_method method, double step);

#endif
