/* Error control: a ladder of fixed-step runs, each refined until halving its step changes nothing that matters. */
#ifndef RESPONSE_LADDER_H
#define RESPONSE_LADDER_H

#include "response/trajectory.h"

/* How much longer each rung is than the one before. */
#define RUNG_RATIO 4.0

/* What a ladder is built for. */
typedef struct Goal {
    double tolerance; /* relative to the larger of `scale` and the peak so far */
    double scale;
    bool fixed_scale;    /* the peak so far is left out of that */
    const double *times; /* rising, at which the error is checked besides some of the ladder's own */
    size_t count;
    double effort; /* the share of the longest run that is allowed */
} Goal;

/* Adds a rung that ends at `end`, refining its step until two runs agree, and agree with the rung before. */
void ladder_climb(Trajectory *trajectory, const Runner *runner, const Goal *goal, double end);

/* Adds the rungs from the shortest that the problem needs, or that reaches down to `earliest`, up to `end`. */
void ladder_build(Trajectory *trajectory, const Runner *runner, const Goal *goal, double earliest, double end);

/* The response at rising times, to a tolerance relative to its peak. */
Trajectory ladder_for(const Runner *runner, const double *times, size_t count, double tolerance, double effort);

/* Spreads probes over a span by the golden ratio, so that none falls on a grid. */
double probe_time(int n, double from, double to);

#endif
