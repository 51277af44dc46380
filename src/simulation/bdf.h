/* Running a lumped network with a variable step and order, by SUNDIALS IDA with KLU and exact sparse Jacobians. */
#ifndef SIMULATION_BDF_H
#define SIMULATION_BDF_H

#include "simulation/experiment.h"

typedef struct Integrator Integrator;

typedef struct Accuracy {
    double tolerance;    /* of each step, relative to each signal's peak */
    const double *peaks; /* from an earlier run; may be NULL */
    double scale;        /* about as long as the run */
    size_t break_count;
    const double *breaks;
    bool alone; /* no other run will check this one */
    bool apart; /* each state is held to its own peak, however slight beside the others */
} Accuracy;

/* `reduced` is the experiment's network with its blocks opened into states (see lower.h) and its aliases dropped. */
Integrator *integrator_new(const Experiment *experiment, Reduced reduced, Accuracy accuracy);

/* Runs on to `end`, unless it fails or has taken `most` steps in all, and returns everything so far. The recording's
 * `until` is where it stopped short, and its `why` is NULL if that was for want of steps. */
Recording integrator_advance(Integrator *integrator, double end, size_t most);

/* The largest size that each unknown has had. */
const double *integrator_peaks(const Integrator *integrator);

/* Whether some state has been too small beside the others to steer the step, and could be held apart. */
bool integrator_slights_states(const Integrator *integrator);

#endif
