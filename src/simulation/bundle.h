/* The blocks of a one-stage method that are of order 2 at most and have no delay, side by side in memory. A large
 * network has few others, and a step's time goes to fetching them. */
#ifndef SIMULATION_BUNDLE_H
#define SIMULATION_BUNDLE_H

#include "simulation/element.h"

/* The members are those of an Element. */
typedef struct Strand {
    LaneStage stage;
    double states[2];
    double limit, pending, start;
    Term input;
    Law *law;
} Strand;

typedef struct Bundle {
    const Scheme *scheme;
    const LaneKernel *kernel;
    size_t count;
    Strand *strands;
} Bundle;

Bundle bundle_new(Scope *scope, const Scheme *scheme, size_t most);

/* Takes over an element that has just been started, which then needs none of its memory. NULL if it does not fit. */
Strand *bundle_take(Bundle *bundle, const Element *element, Term input, Law *law);

/* Ends a step, given the signals before and after any jump, and sets the laws' offsets for the next. At the start,
 * `before` is NULL. */
void bundle_advance(const Bundle *bundle, const double *before, const double *after);

#endif
