/* The outputs of a multistep run with uneven steps, kept as a cubic over each step. */
#ifndef SIMULATION_TRACK_H
#define SIMULATION_TRACK_H

#include "response/run.h"

/* Start it as `Track track = {scope, outputs};`, and then begin it. */
typedef struct Track {
    Scope *scope;
    size_t outputs;
    size_t fresh; /* the number among the times of the last beginning */
    double *last; /* the outputs there, or at the end of the last step */
    LIST(double) times;
    LIST(double) pieces; /* for each step, the outputs at its start and at Radau's nodes */
} Track;

/* Begins at t = 0, or afresh after a jump at the end of the last step. */
void track_begin(Track *track, const double *outputs);

/* Adds a step of a method of that order. */
void track_add(Track *track, double t, const double *outputs, int order);

/* One run for each output. */
const Run *track_runs(const Track *track);

#endif
