/* The poles of a model that a fit must keep where they are. */
#ifndef FITTING_KEPT_H
#define FITTING_KEPT_H

#include "model/asymptote.h"

/* The poles on the axis and right of it, as factors of positive power. Of an endless chain of them, those up to twice
 * the band's end. Branch points, hidden modes and removable singularities are no poles. */
Rational kept_poles(Algebra *algebra, const Form *form, Band band);

#endif
