/* Running a network at a fixed step. No delay is put into any loop: each step solves them all. */
#ifndef SIMULATION_STEPPING_H
#define SIMULATION_STEPPING_H

#include "simulation/experiment.h"

/* `reduced` is the experiment's network with its delays opened (see lower.h) and its aliases dropped. */
Recording run_steps(const Experiment *experiment, Reduced reduced, const bilin_sampling *sampling, size_t steps);

#endif
