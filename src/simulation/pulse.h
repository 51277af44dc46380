/* Finding the smooth pulses of the inputs, which steps that have grown long in a quiet time would pass over. */
#ifndef SIMULATION_PULSE_H
#define SIMULATION_PULSE_H

#include "simulation/bdf.h"

/* Adds a time within each pulse to the accuracy's breaks, up to its scale. */
void add_pulses(const Experiment *experiment, Accuracy *accuracy);

#endif
