/* Whether the first term of a sum of powers and delays outweighs the others, high up the imaginary axis. These bounds
 * are of second order there, so they stay close where those of tail.h recede: at a neutral loop's limit. */
#ifndef ANALYSIS_DOMINANCE_H
#define ANALYSIS_DOMINANCE_H

#include "model/form.h"

typedef enum Dominance {
    DOMINANCE_UNKNOWN,
    DOMINANCE_STRICT,   /* the first term is larger than all the others together, with room to spare */
    DOMINANCE_FADING,   /* it is larger than the one other, by a ratio that falls to 1: zeros approach the axis */
    DOMINANCE_LOSSLESS, /* the two are equally large: simple zeros lie on the axis without end */
    DOMINANCE_LOST      /* the other is larger, by a ratio that falls to 1: unstable zeros approach the axis */
} Dominance;

/* Unless that is unknown or lost, there is no zero right of the axis above `frequency`, and there the sum is within a
 * quarter turn of its first term. */
Dominance first_term_dominance(Scope *scope, const Atom *atom, double *frequency);

#endif
