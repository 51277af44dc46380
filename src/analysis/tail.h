/* How far out an atom's zeros can lie, from the growth of its terms. */
#ifndef ANALYSIS_TAIL_H
#define ANALYSIS_TAIL_H

#include "model/form.h"

/* A radius beyond which the atom has no zero whose real part is `left` or more; INFINITY if none is found. `left` may
 * be -INFINITY. `echo_floor` is a lower bound on the size of the atom's echoes there (see asymptote.h), or 0. */
double tail_radius(Scope *scope, const Atom *atom, double left, double echo_floor);

/* For a sum of powers and delays alone: a frequency beyond which, on the imaginary axis, its first term outweighs all
 * the others together, as it does far out to the right. INFINITY if there is none, or the atom is of another kind. */
double tail_frequency(const Atom *atom);

/* For such a sum of two terms that are equally large at infinity: whether the second is the larger on the way there. */
bool tail_overtakes(const Atom *atom);

#endif
