#include "simulation/control.h"

#include "base/text.h"
#include "response/ladder.h"
#include "simulation/bdf.h"

#include <math.h>

/* BDF's first tolerance, as a share of the one asked for; what each later one is divided by; and the finest. */
static const double FIRST_SHARE = 0.05, TIGHTENING = 25, FINEST = 3e-14;

/* The error is kept small beside the reported values too, unless they are less than this share of the peak. */
static const double SMALLEST_SHARE = 1e-2;

enum { PROBES = 64 };

/* Sets a trajectory's error from a coarser one's, and returns how many times too large it is. */
static double compare(Trajectory *fine, const Trajectory *coarse, const double *times, size_t count, double tolerance) {
    double difference = 0, reported = 0;
    for (size_t i = 0; i < count + PROBES; i++) {
        const double t = i < count ? times[i] : probe_time((int)(i - count), 0, times[count - 1]),
                     value = trajectory_value(fine, t);
        difference = fmax(difference, fabs(value - trajectory_value(coarse, t)));
        reported = i < count ? fmax(reported, fabs(value)) : reported;
    }
    fine->error = difference;
    return difference == 0 ? 0 : fine->error / (tolerance * fmax(reported, SMALLEST_SHARE * fine->peak));
}

static Solution solve_by_bdf(Rig *rig, const double *times, size_t count, double tolerance) {
    Scope *scope = rig->runner.scope;
    const size_t outputs = rig->experiment->output_count;
    /* It runs a little past the last time, so that a jump there is crossed. */
    const double end = times[count - 1] > 0 ? times[count - 1] * (1 + 1e-9) : 1e-9 / rig->runner.fastest;
    Accuracy accuracy = {FIRST_SHARE * tolerance, NULL, end, rig->runner.break_count, rig->runner.breaks};
    Solution solution = {.until = INFINITY};
    for (double excess = INFINITY; excess > 1 && (solution.outputs == NULL || accuracy.tolerance >= FINEST);) {
        Integrator *integrator = integrator_new(rig->experiment, rig->lumped, accuracy);
        const Recording recording = integrator_advance(integrator, end, rig_most_steps(rig));
        if (isfinite(recording.until) && isfinite(excess))
            break;
        if (isfinite(recording.until))
            return (Solution){
                .until = recording.until,
                .why = recording.why != NULL
                           ? recording.why
                           : text_format(scope, "the run is past the limit of %zu steps at t = %g; shorten --time",
                                         recording.work.steps, recording.until)};
        Trajectory *finer = NEW(scope, Trajectory, outputs);
        excess = solution.outputs != NULL ? 0 : INFINITY;
        for (size_t o = 0; o < outputs; o++) {
            finer[o] = trajectory_of_run(scope, &recording.runs[o]);
            finer[o].error = INFINITY;
            if (solution.outputs != NULL)
                excess = fmax(excess, compare(&finer[o], &solution.outputs[o], times, count, tolerance));
            finer[o].error += accuracy.tolerance * finer[o].peak;
        }
        solution = (Solution){finer, INFINITY, NULL,
                              text_format(scope, "bdf, %zu steps of varying length and order", recording.work.steps),
                              recording.work};
        accuracy.peaks = integrator_peaks(integrator);
        accuracy.tolerance /= TIGHTENING;
    }
    return solution;
}

typedef struct Ladders {
    Rig *rig;
    const double *times;
    size_t count;
    double tolerance;
    Trajectory *outputs;
} Ladders;

static void climb_ladders(void *data) {
    const Ladders *ladders = data;
    for (size_t o = 0; o < ladders->rig->experiment->output_count; o++) {
        const Runner runner = rig_runner(ladders->rig, o);
        ladders->outputs[o] = ladder_for(&runner, ladders->times, ladders->count, ladders->tolerance, 1);
    }
}

static Solution solve_by_ladders(Rig *rig, const double *times, size_t count, double tolerance) {
    Scope *scope = rig->runner.scope;
    Ladders ladders = {rig, times, count, tolerance, NEW(scope, Trajectory, rig->experiment->output_count)};
    const bilin_status status = scope_attempt(scope, climb_ladders, &ladders);
    if (status != BILIN_OK && (status != BILIN_FAILED || rig->failures == 0))
        scope_fail(scope, status, "%s", scope->message);
    if (rig->failures > 0 && (status != BILIN_OK || rig->failed.until <= times[count - 1]))
        return (Solution){.until = rig->failed.until - rig->failed.runs->step, .why = rig->failed.why};
    const Recording *longest = rig->recordings.items;
    double shortest = INFINITY;
    for (const Recording *recording = longest + 1; recording < rig->recordings.items + rig->recordings.count;
         recording++) {
        longest = recording->runs->step * (double)recording->runs->steps >= times[count - 1] ? recording : longest;
        shortest = fmin(shortest, recording->runs->step);
    }
    return (Solution){ladders.outputs, INFINITY, NULL,
                      text_format(scope, "radau5, steps from %.3g to %.3g s%s", fmin(shortest, longest->runs->step),
                                  longest->runs->step, rig->delayed ? ", delays shifted" : ""),
                      longest->work};
}

Solution rig_solve(Rig *rig, const double *times, size_t count, double tolerance) {
    rig_reach(rig, times[count - 1]);
    if (rig->lumped.network != NULL) {
        const Solution solution = solve_by_bdf(rig, times, count, tolerance);
        bool met = solution.outputs != NULL;
        for (size_t o = 0; met && o < rig->experiment->output_count; o++)
            met = solution.outputs[o].error <= tolerance * solution.outputs[o].peak;
        /* Fixed steps go through chatter, and name the loop that has lost its solution. */
        if (met || rig->experiment->request->sampling.method == BILIN_BDF)
            return solution;
    }
    return solve_by_ladders(rig, times, count, tolerance);
}
