/* How far out an atom's zeros can lie, from the growth of its terms. */
#ifndef ANALYSIS_TAIL_H
#define ANALYSIS_TAIL_H

#include "model/form.h"

/* A radius beyond which the atom has no zero whose real part is `left` or more; INFINITY if none is found. `left` may
 * be -INFINITY. `echo_floor` is a lower bound on the size of the atom's echoes there (see asymptote.h), or 0. */
double tail_radius(Scope *scope, const Atom *atom, double left, double echo_floor);

/* The radius to try after that many have failed; INFINITY when it is time to give up. */
double tail_further(double radius, int tries);

#endif
