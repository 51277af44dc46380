/* A network's outputs to a tolerance: by variable steps if it is lumped, explicit ones or else BDF, and otherwise by a
 * ladder of Radau runs. */
#ifndef SIMULATION_CONTROL_H
#define SIMULATION_CONTROL_H

#include "simulation/rig.h"

typedef struct Solution {
    Trajectory *outputs; /* NULL if the run failed */
    double until;        /* when it did */
    const char *why;
    const char *method;
    bilin_work work;
} Solution;

/* The outputs at rising times, each to a tolerance relative to its own peak. */
Solution rig_solve(Rig *rig, const double *times, size_t count, double tolerance);

#endif
