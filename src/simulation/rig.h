/* An experiment made ready to be run, at fixed or at variable steps. */
#ifndef SIMULATION_RIG_H
#define SIMULATION_RIG_H

#include "response/trajectory.h"
#include "simulation/experiment.h"

typedef struct Rig {
    const Experiment *experiment;
    Reduced stepped; /* for fixed steps */
    Reduced lumped;  /* for variable ones; its network is NULL if they are not to be used */
    Runner runner;   /* what all the outputs' runners share */
    double span;     /* the slowest time scale that its blocks show; 0 if they show none */
    bool delayed;
    LIST(Recording) recordings;
    size_t failures;  /* of the latest fixed-step runs, in a row */
    Recording failed; /* the one that ended a ladder */
} Rig;

/* `checked` is what network_reduce_checked made of the experiment's network. */
Rig *rig_new(const Experiment *experiment, Reduced checked);

/* Finds the inputs' breaks up to a time, and forgets the runs so far. */
void rig_reach(Rig *rig, double end);

/* Runs one output at fixed steps. It fails once halving the step no longer moves the time at which a run does. */
Runner rig_runner(Rig *rig, size_t output);

/* A variable-step run of one output as a trajectory. */
Trajectory trajectory_of_run(Scope *scope, const Run *run);

/* How many steps of the lumped network take a few seconds. */
size_t rig_most_steps(const Rig *rig);

#endif
