/* Long steps up the imaginary axis for a sum with delays. While one term outweighs the others together, the sum stays
 * within a quarter turn of it, so a step may span any number of the delays' turns. */
#ifndef ANALYSIS_COAST_H
#define ANALYSIS_COAST_H

#include "analysis/walk.h"

/* Moves a walk of the atom, which is on the axis, as far towards j `end` as its largest term there allows. */
void coast_to(Scope *scope, const Atom *atom, Walk *walk, double end);

#endif
