/* Whether a nonlinear network starts at rest, and if not, where it could. */
#ifndef LINEAR_EQUILIBRIUM_H
#define LINEAR_EQUILIBRIUM_H

#include "network/network.h"

/* Every signal's value at the start. Fails with BILIN_FAILED unless that is an equilibrium; the message then gives the
 * initial values of one, if Newton's method finds it from there. */
const double *equilibrium_at_start(Algebra *algebra, const Network *network);

/* An operand's value among those. */
double term_value(Term term, const double *values);

#endif
