/* A walk up the imaginary axis from just right of 0. It passes to the right of the zeros that it meets. */
#ifndef ANALYSIS_AXIS_WALK_H
#define ANALYSIS_AXIS_WALK_H

#include "analysis/walk.h"

typedef struct AxisWalk {
    Scope *scope;
    const Atom *atom;
    Walk walk;
    Walk anchor;   /* the same, where it was last well clear of every zero */
    bool negative; /* the atom is, just right of 0 */
    bool lost;
    Zeros passed;
} AxisWalk;

AxisWalk axis_walk_start(Scope *scope, const Atom *atom, double lowest, long *budget);

/* Walks on to a frequency, no lower than `lowest`, and returns the angle turned since the start; NaN if lost. */
double axis_walk_to(AxisWalk *axis, double w);

#endif
