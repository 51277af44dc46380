/* A rational block under a Runge-Kutta method: a chain of small linear maps, from stages and states to the next. */
#ifndef SIMULATION_STAGED_H
#define SIMULATION_STAGED_H

#include "algebra/cascade.h"
#include "discrete/methods.h"

typedef struct Staged Staged;

Staged *staged_new(Scope *scope, Rational rational, const Tableau *tableau, double step);

/* Replaces the input's stages by the output's. Without `commit`, the states stay as they are. */
void staged_run(Staged *staged, double values[MOST_STAGES], bool commit);

/* A section with its zeros and poles exchanged. */
Section section_inverse(const Section *section);

#endif
