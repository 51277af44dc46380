/* A first look at a network's response: each output's metrics, and the span and spacing that show them all. */
#ifndef SIMULATION_SETTLE_H
#define SIMULATION_SETTLE_H

#include "response/survey.h"
#include "simulation/rig.h"

/* Fills `metrics` for each output. The survey's own are unused. */
Survey survey_rig(Rig *rig, bilin_metrics *metrics);

#endif
