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

/* A lightly damped mode, and about how large a ringing the input sets off in it. */
typedef struct Resonance {
    double frequency, decay, amplitude;
} Resonance;

/* Whatever can be run at a fixed step, and what is known of it beforehand. */
typedef struct Runner {
    Scope *scope;
    const void *data;
    Run (*run)(const struct Runner *runner, RunPlan plan);
    size_t delay_count;
    const double *delays; /* rising */
    size_t break_count;
    const double *breaks; /* of its input, rising */
    bool driven;          /* by more than a step */
    double growth;        /* the rate of its fastest unstable mode, or 0 */

    double ringing_step; /* the longest that does not damp its resonances away */
    double fastest;      /* its highest corner frequency */
    double most_steps;
    double first; /* its value just after 0 */
    size_t resonance_count;
    const Resonance *resonances; /* those that are known: each counts as error while the step is too long for it */
    double longest_step;         /* that has every sample time on its grid; 0 without a sampler */
    bool cornered;               /* it has jumps or kinks off any grid, so its error falls erratically */
} Runner;

/* The value at a time; 0 before the start. */
double trajectory_value(const Trajectory *trajectory, double t);

/* The next time (direction 1) or the last (direction -1) to look at so that no turn of the response is missed. */
double trajectory_stride(const Trajectory *trajectory, double t, int direction);

_Noreturn void fail_overflow(Scope *scope, double t);

#endif
