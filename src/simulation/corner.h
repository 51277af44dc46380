/* Finding where, within a step, a piecewise function first leaves its piece. */
#ifndef SIMULATION_CORNER_H
#define SIMULATION_CORNER_H

#include "simulation/prince.h"

/* The share of the step that is just past the first corner; INFINITY if it has none. */
double corner_find(Stride *stride);

#endif
