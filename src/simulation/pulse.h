/* Finding the smooth pulses of the inputs, and of a network's own functions of t, which steps that have grown long in
 * a quiet time would pass over. */
#ifndef SIMULATION_PULSE_H
#define SIMULATION_PULSE_H

#include "simulation/bdf.h"

/* Adds a time within each pulse to the accuracy's breaks, up to its scale. `network` is the one to be run. */
void add_pulses(const Experiment *experiment, const Network *network, Accuracy *accuracy);

/* Likewise adds the turns of the network's functions of t, if it has corners. BDF does not follow those functions, and
 * so would miss what a piecewise one lets through of their crests. */
void add_crests(const Experiment *experiment, const Network *network, Accuracy *accuracy);

#endif
