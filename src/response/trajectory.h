/* A response as a function of continuous time, found to a tolerance.
 *
 * It is a sum of modes where that is accurate. Otherwise it is a ladder of Radau runs, each over four times the span of
 * the one before, so that a fast or fractional start costs a few short runs and not one endless one. */
#ifndef RESPONSE_TRAJECTORY_H
#define RESPONSE_TRAJECTORY_H

#include "response/modes.h"
#include "response/run.h"

typedef struct Rung {
    double end; /* it serves from the end of the rung before to here */
    Run run;
} Rung;

typedef struct Trajectory {
    const Fractions *modes; /* or else the rungs */
    LIST(Rung) rungs;
    double first; /* the value just after 0 */
    double error; /* absolute */
    double peak;  /* the largest size seen */
    bool capped;  /* a rung ran out of steps before it met the tolerance */
} Trajectory;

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
void trajectory_climb(Trajectory *trajectory, const Problem *problem, const Goal *goal, double end);

/* Adds the rungs from the shortest that the problem needs, or that reaches down to `earliest`, up to `end`. */
void trajectory_build(Trajectory *trajectory, const Problem *problem, const Goal *goal, double earliest, double end);

/* The response at rising times, to a tolerance relative to its peak; fails if it overflows. */
Trajectory trajectory_for(const Problem *problem, const double *times, size_t count, double tolerance, double effort);

/* The value at a time; 0 before the start. */
double trajectory_value(const Trajectory *trajectory, double t);

/* The next time (direction 1) or the last (direction -1) to look at so that no turn of the response is missed. */
double trajectory_stride(const Trajectory *trajectory, double t, int direction);

/* How much longer each rung is than the one before. */
#define RUNG_RATIO 4.0

_Noreturn void fail_overflow(Scope *scope, double t);

#endif
