#include "simulation/rig.h"

#include "model/atom.h"
#include "network/diagnose.h"
#include "response/runner.h"
#include "simulation/lower.h"
#include "simulation/stepping.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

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

typedef struct Tap {
    Rig *rig;
    size_t output;
} Tap;

typedef LIST(double) Times;

static double sorted_measure(Times *times) {
    gsl_sort(times->items, 1, times->count);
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
    rig->runner.longest_step = periods->count == 0 ? 0 : kept == marks ? shared : sampled;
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
        runner->cornered |= e->kind == EQUATION_OPERATION && e->operation->corner != NULL;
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

Rig *rig_new(const Experiment *experiment, Reduced checked) {
    Algebra *algebra = experiment->algebra;
    const bilin_response_request *request = experiment->request;
    Rig *rig = NEW(algebra->scope, Rig, 1);
    rig->experiment = experiment;
    const bool blocks = network_has(experiment->original, EQUATION_BLOCK);
    rig->stepped =
        !blocks ? checked
                : network_reduce(algebra, open_delays(algebra, experiment->original, &(bilin_sampling){0}), true);
    survey_blocks(rig);
    const char *obstacle = experiment->impulse ? "an impulse as its input" : why_not_lumped(experiment->original);
    if (obstacle == NULL && !blocks && experiment->original->implicit) {
        rig->lumped = checked;
    } else if (obstacle == NULL) {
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
    if (rig->runner.longest_step > 0 && step > rig->runner.longest_step * (1 + 1e-9))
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
        rig->runner.longest_step > 0 ? 0 : runner.break_count; /* a grid that held them might miss the samples */
    /* After an impulse, the value just after 0 is read a few very short steps later. */
    const double unit = rig->runner.longest_step > 0 ? rig->runner.longest_step
                        : runner.delay_count > 0     ? runner.delays[0]
                                                     : 1;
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
