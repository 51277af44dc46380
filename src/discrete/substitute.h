/* Substituting a method's map for s, root by root. Results are functions of w = (2/h)(z - 1)/(z + 1). */
#ifndef DISCRETE_SUBSTITUTE_H
#define DISCRETE_SUBSTITUTE_H

#include "algebra/rational.h"
#include "discrete/methods.h"

Rational substitute_map(Scope *scope, Rational rational, const Map *map, double step);

/* z^-samples */
Rational sample_delay(Scope *scope, double samples, double step);

/* Takes the whole samples of delay out of a function of w, and returns their number. */
size_t take_sample_delay(Scope *scope, Rational *rational, double step);

#endif
