#include "simulation/control.h"

#include "base/text.h"
#include "model/atom.h"
#include "network/diagnose.h"
#include "response/ladder.h"
#include "simulation/lower.h"
#include "simulation/stepping.h"

#include <math.h>
#include <stdlib.h>

/* A few seconds' work, in equations times steps: at a fixed step, where a convolution counts as several, and by BDF. */
static const double FIXED_WORK = 4e7, CONVOLUTION_COST = 20, MOST_FIXED_STEPS = 1 << 21, VARIABLE_WORK = 2e8,
                    MOST_VARIABLE_STEPS = 2e6;

/* BDF starts afresh at each break of an input, so a table with more rows than this is left to fixed steps. */
enum { BREAK_LIMIT = 2000 };

/* Sample times and delays go on one grid if the longest is at most this many times their common measure. */
static const double MEASURE_LIMIT = 1e5;

/* But not if that would cut a sample into more steps than this. */
static const double FINEST_DIVISION = 100;

/* A failure is the model's, and not the step's, once it comes this late in two runs and within this share of one time;
 * or after so many runs in a row. */
static const double RESOLVED_STEPS = 256, SAME_FAILURE = 0.05;
enum { FAILURE_LIMIT = 14 };

/* BDF's first tolerance, as a share of the one asked for; what each later one is divided by; and the finest. */
static const double FIRST_SHARE = 0.05, TIGHTENING = 25, FINEST = 3e-14;

/* The error is kept small beside the reported values too, unless they are less than this share of the peak. */
static const double SMALLEST_SHARE = 1e-2;

enum { PROBES = 64 };

typedef struct Tap {
    Rig *rig;
    size_t output;
} Tap;

typedef LIST(double) Times;

static int compare_times(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double sorted_measure(Times *times) {
    if (times->count > 0)
        qsort(times->items, times->count, sizeof(double), compare_times);
    return common_measure(times->items, times->count, MEASURE_LIMIT);
}

/* The grid has to hold every sample time, and holds the delays too if it can. */
static void choose_marks(Scope *scope, Rig *rig, Times *marks, Times *periods) {
    const double shared = sorted_measure(marks), sampled = sorted_measure(periods);
    if (periods->count > 0 && sampled == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "the sample times must be whole multiples of one step");
    const Times *kept = shared < sampled / FINEST_DIVISION ? periods : marks;
    rig->runner.delays = kept->items;
    rig->runner.delay_count = kept->count;
    rig->longest_step = periods->count == 0 ? 0 : kept == marks ? shared : sampled;
    rig->runner.growth =
        periods->count > 0 ? 1 / rig->longest_step : 0; /* a ladder takes no step longer than 1/growth */
}

static void survey_blocks(Rig *rig) {
    Algebra *algebra = rig->experiment->algebra;
    Runner *runner = &rig->runner;
    const Network *network = rig->stepped.network;
    Times marks = {0}, periods = {0};
    double size = (double)network->equations.count;
    *runner =
        (Runner){algebra->scope, .ringing_step = INFINITY, .driven = rig->experiment->request->stimulus == BILIN_INPUT};
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++) {
        runner->driven |= e->kind == EQUATION_TIME;
        if (e->kind == EQUATION_SAMPLED) {
            PUSH(algebra->scope, periods, e->period);
            PUSH(algebra->scope, marks, e->period);
            rig->span = fmax(rig->span, e->period);
            runner->fastest = fmax(runner->fastest, 1 / e->period);
        }
        if (e->kind != EQUATION_BLOCK)
            continue;
        const Runner own = problem_runner(&(Problem){algebra, .form = e->form});
        for (size_t k = 0; k < own.delay_count; k++)
            PUSH(algebra->scope, marks, own.delays[k]);
        rig->delayed |= own.delay_count > 0;
        size += e->form->count > 0 || !rational_is_whole(e->form->rational) ? CONVOLUTION_COST
                                                                            : (double)e->form->rational.count;
        runner->ringing_step = fmin(runner->ringing_step, own.ringing_step);
        runner->fastest = fmax(runner->fastest, own.fastest);
        rig->span = fmax(rig->span, 1 / form_corners(algebra->scope, e->form).low);
    }
    runner->fastest = runner->fastest > 0 ? runner->fastest : 1;
    runner->most_steps = fmin(MOST_FIXED_STEPS, FIXED_WORK / size);
    choose_marks(algebra->scope, rig, &marks, &periods);
}

Rig *rig_new(const Experiment *experiment) {
    Algebra *algebra = experiment->algebra;
    const bilin_response_request *request = experiment->request;
    Rig *rig = NEW(algebra->scope, Rig, 1);
    rig->experiment = experiment;
    rig->stepped = network_reduce(algebra, open_delays(algebra, experiment->original, &(bilin_sampling){0}), true);
    survey_blocks(rig);
    const char *obstacle = experiment->impulse ? "an impulse as its input" : why_not_lumped(experiment->original);
    if (obstacle == NULL) {
        rig->lumped = network_reduce(algebra, open_states(algebra, experiment->original), true);
        obstacle =
            has_high_index(algebra->scope, rig->lumped.network, NULL) ? "a second derivative of its input" : NULL;
    }
    const bool asked = request->sampling.method == BILIN_BDF;
    if (obstacle != NULL && asked)
        scope_fail(algebra->scope, BILIN_BAD_INPUT,
                   "bdf takes lumped models alone, and this one has %s; leave out --method", obstacle);
    if (obstacle != NULL || (request->solver != BILIN_NEWTON && request->sampling.step == 0 && !asked) ||
        rig->lumped.network->signals.count == 0)
        rig->lumped.network = NULL;
    return rig;
}

void rig_reach(Rig *rig, double end) {
    rig->runner.break_count = experiment_breaks(rig->experiment, end, &rig->runner.breaks);
    rig->recordings.count = rig->failures = 0;
    if (rig->runner.break_count > BREAK_LIMIT && rig->experiment->request->sampling.method != BILIN_BDF)
        rig->lumped.network = NULL;
}

static const Recording *record(Rig *rig, double step, size_t steps) {
    Scope *scope = rig->runner.scope;
    for (const Recording *old = rig->recordings.items; old < rig->recordings.items + rig->recordings.count; old++)
        if (old->runs->step == step && old->runs->steps == steps)
            return old;
    if (rig->longest_step > 0 && step > rig->longest_step * (1 + 1e-9))
        scope_fail(scope, BILIN_LIMIT, "the run is past the limit of %.3g steps between samples; shorten --time",
                   rig->runner.most_steps / 2);
    const bilin_sampling sampling = {step, BILIN_RADAU5, .delay = BILIN_DELAY_SHIFT};
    const Recording recording = run_steps(rig->experiment, rig->stepped, &sampling, steps);
    const bool again = rig->failures > 0 && fabs(recording.until - rig->failed.until) < SAME_FAILURE * recording.until;
    rig->failures = recording.why != NULL ? rig->failures + 1 : 0;
    rig->failed = recording;
    if (rig->failures >= FAILURE_LIMIT || (recording.why != NULL && again && recording.until > RESOLVED_STEPS * step))
        scope_fail(scope, BILIN_FAILED, "%s", recording.why);
    PUSH(scope, rig->recordings, recording);
    return &rig->recordings.items[rig->recordings.count - 1];
}

static Run run_output(const Runner *runner, RunPlan plan) {
    const Tap *tap = runner->data;
    return record(tap->rig, plan.step, plan.steps)->runs[tap->output];
}

Runner rig_runner(Rig *rig, size_t output) {
    Runner runner = rig->runner;
    runner.data = scope_copy(runner.scope, &(Tap){rig, output}, 1, sizeof(Tap));
    runner.run = run_output;
    runner.break_count =
        rig->longest_step > 0 ? 0 : runner.break_count; /* a grid that held them might miss the samples */
    /* After an impulse, the value just after 0 is read a few very short steps later. */
    const double unit = rig->longest_step > 0 ? rig->longest_step : runner.delay_count > 0 ? runner.delays[0] : 1;
    const Run brief = record(rig, ldexp(unit, ilogb(1e-7 / runner.fastest / unit)), 4)->runs[output];
    runner.first = brief.starts != NULL ? brief.starts[0]
                                        : 2 * run_value(&brief, 1.5 * brief.step) - run_value(&brief, 3 * brief.step);
    return runner;
}

Trajectory trajectory_of_run(Scope *scope, const Run *run) {
    Trajectory trajectory = {.first = run->starts[0]};
    PUSH(scope, trajectory.rungs, (Rung){run->times[run->steps], *run});
    for (size_t n = 0; n < run->steps; n++)
        trajectory.peak =
            fmax(trajectory.peak, fmax(fabs(run->starts[n]), fabs(run->stages[(MOST_STAGES - 1) * run->steps + n])));
    return trajectory;
}

size_t rig_most_steps(const Rig *rig) {
    return (size_t)fmin(MOST_VARIABLE_STEPS, VARIABLE_WORK / (double)rig->lumped.network->signals.count);
}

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
