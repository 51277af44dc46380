#include "simulation/simulate.h"

#include "discrete/discretize.h"
#include "discrete/weights.h"
#include "network/diagnose.h"
#include "response/outcome.h"
#include "simulation/control.h"
#include "simulation/lower.h"
#include "simulation/settle.h"
#include "simulation/stepping.h"

#include <math.h>

/* Up to this many equations times steps, a fixed step's error is measured against half that step; beyond, against
 * twice. */
static const double CHEAP_WORK = 3e5;

/* Samples are kept up to this share of the time at which a run fails, since it is singular there. */
static const double BEFORE_FAILURE = 0.999;

/* A network of more signals than this is not surveyed merely to choose the spacing of its samples. */
enum { SURVEY_LIMIT = 1000 };

typedef struct Job {
    Experiment experiment;
    Rig *rig;
    Timeline timeline;
    double *values; /* each output's in turn, `stride` apart */
    size_t stride;
    Reduced reduced; /* for a fixed step */
    size_t steps;
    double error;
} Job;

/* Drops the times from a failure on. What is left is reported in rising order. */
static void cut_short(Job *job, double until, const char *why, bilin_response *response) {
    Scope *scope = job->experiment.algebra->scope;
    job->timeline.count = count_until(job->timeline.times, job->timeline.count, until);
    job->timeline.places = NULL;
    if (job->timeline.count == 0)
        scope_fail(scope, BILIN_FAILED, "%s", why);
    response->failure = response->failure != NULL ? response->failure : result_text(scope, why);
}

static const char *solve_controlled(Job *job, bilin_response *response) {
    const double tolerance = tolerance_of(job->experiment.request);
    Solution solution = rig_solve(job->rig, job->timeline.times, job->timeline.count, tolerance);
    while (solution.outputs == NULL) {
        cut_short(job, BEFORE_FAILURE * fmin(solution.until, job->timeline.times[job->timeline.count - 1]) - 1e-300,
                  solution.why, response);
        solution = rig_solve(job->rig, job->timeline.times, job->timeline.count, tolerance);
    }
    for (size_t o = 0; o < job->experiment.output_count; o++) {
        const Trajectory *output = &solution.outputs[o];
        for (size_t i = 0; i < job->timeline.count; i++)
            job->values[o * job->stride + i] = trajectory_value(output, job->timeline.times[i]);
        job->error = fmax(job->error, output->error == 0 ? 0 : output->error / output->peak);
    }
    response->work = solution.work;
    return solution.method;
}

/* Halving a step removes at least half of the error, so twice the difference bounds it; from twice the step, once. */
static void estimate_error(void *data) {
    Job *job = data;
    bilin_sampling other = job->experiment.request->sampling;
    const bool halve = (double)job->steps * (double)job->reduced.network->equations.count < CHEAP_WORK ||
                       job->rig->runner.longest_step > 0;
    other.step *= halve ? 0.5 : 2;
    const Recording recording =
        run_steps(&job->experiment, job->reduced, &other, halve ? 2 * job->steps : job->steps / 2 + 1);
    for (size_t o = 0; o < job->experiment.output_count; o++) {
        double difference = 0, peak = 0;
        for (size_t i = 0; i < job->timeline.count; i++)
            difference = fmax(difference, fabs(job->values[o * job->stride + i] -
                                               run_value(&recording.runs[o], job->timeline.times[i])));
        for (size_t n = 0; n < recording.runs[o].steps; n++)
            peak = fmax(peak, fabs(run_value(&recording.runs[o], ((double)n + 0.5) * other.step)));
        job->error = fmax(job->error, difference == 0 ? 0 : (halve ? 2 : 1) * difference / peak);
    }
}

static const char *solve_fixed(Job *job, bilin_response *response) {
    Algebra *algebra = job->experiment.algebra;
    const bilin_sampling *sampling = &job->experiment.request->sampling;
    const double end = job->timeline.times[job->timeline.count - 1], last = ceil(end / sampling->step * (1 - 1e-12));
    check_steps(algebra->scope, last);
    rig_reach(job->rig, end);
    job->steps = (size_t)last + 1;
    job->reduced = job->rig->delayed || method_of(algebra->scope, sampling->method)->rational_only
                       ? network_reduce(algebra, open_delays(algebra, job->experiment.original, sampling), true)
                       : job->rig->stepped;
    const Recording recording = run_steps(&job->experiment, job->reduced, sampling, job->steps);
    if (recording.until <= last * sampling->step * (1 + 1e-12))
        cut_short(job, (recording.until - sampling->step) * (1 + 1e-12), recording.why, response);
    for (size_t o = 0; o < job->experiment.output_count; o++)
        for (size_t i = 0; i < job->timeline.count; i++)
            job->values[o * job->stride + i] = run_value(&recording.runs[o], job->timeline.times[i]);
    response->work = recording.work;
    if (scope_attempt(algebra->scope, estimate_error, job) != BILIN_OK)
        job->error = NAN;
    return sampling_text(algebra->scope, sampling, job->rig->delayed);
}

/* A state that starts elsewhere than at 0, though none was given, would otherwise surprise. */
static void note_jumped_states(const Job *job) {
    Scope *scope = job->experiment.algebra->scope;
    const Network *network = job->experiment.original;
    const Mark mark = scope_mark(scope);
    const Reduced reduced = job->rig->stepped;
    const Instant *start = instant_start(scope, network, reduced, NULL, experiment_sources(&job->experiment),
                                         1 / job->rig->runner.fastest, BILIN_NEWTON);
    for (const Equation *e = network->equations.items;
         e < network->equations.items + network->equations.count && !start->improper; e++) {
        const double value = e->kind == EQUATION_STATE
                                 ? image_value(reduced.images[e->terms[0].signal], start->solver->workshop.values, 1)
                                 : 0;
        const double rate = e->kind == EQUATION_STATE
                                ? image_value(reduced.images[e->terms[1].signal], start->solver->workshop.values, 1)
                                : 0;
        if (e->kind == EQUATION_STATE && !network->signals.items[e->terms[0].signal].given &&
            fabs(value - e->constant) > 100 * start->length * fabs(rate) + 1e-12)
            scope_note(scope, "the equations make %s jump to %g at t = 0", signal_label(network, e->terms[0].signal),
                       value);
    }
    scope_release(scope, mark);
}

/* It finds the metrics, the horizon, and the spacing that shows a step response's detail. */
static bool needs_survey(const Job *job) {
    const bilin_response_request *request = job->experiment.request;
    bilin_response_request timing = *request; /* as if the clock were the only input */
    timing.input.expression = job->experiment.clock == NULL || job->experiment.clock->waveform != NULL ? "" : NULL;
    const bool step = request->stimulus == BILIN_STEP, small = job->rig->stepped.network->signals.count <= SURVEY_LIMIT;
    return (step && !request->without_metrics) ||
           (timeline_needs_survey(&timing) && (request->horizon == 0 || (step && small)));
}

void simulate_network(Algebra *algebra, const Network *network, const char *from, const char *to,
                      const bilin_response_request *request, bilin_response *response) {
    Scope *scope = algebra->scope;
    check_request(scope, request);
    const Reduced checked = network_reduce_checked(algebra, network);
    Job job = {.experiment = experiment_new(algebra, network, request, from, to)};
    const size_t outputs = job.experiment.output_count;
    job.rig = rig_new(&job.experiment, checked);
    if (network->implicit)
        note_jumped_states(&job);
    bilin_metrics *metrics = NEW(scope, bilin_metrics, outputs);
    for (size_t o = 0; o < outputs; o++)
        metrics[o] = no_metrics();
    const Survey survey = needs_survey(&job) ? survey_rig(job.rig, metrics) : (Survey){no_metrics(), 0, INFINITY};
    job.timeline = timeline_of(scope, request, job.experiment.clock, &survey);
    job.stride = job.timeline.count;
    check_steps(scope, (double)job.stride * (double)outputs / 4);
    job.values = NEW(scope, double, outputs *job.stride);

    *response = (bilin_response){request->stimulus, .step = request->sampling.step};
    const char *method = request->sampling.step > 0 ? solve_fixed(&job, response) : solve_controlled(&job, response);
    scope->quiet += response->failure != NULL;
    conclude(scope, request, method, job.rig->delayed, job.error, response);
    scope->quiet -= response->failure != NULL;
    publish_times(scope, request, &job.timeline, job.experiment.clock, response);
    bilin_output *published = result_copy(scope, NULL, outputs, sizeof *published);
    for (size_t o = 0; o < outputs; o++)
        published[o] = (bilin_output){result_text(scope, job.experiment.outputs[o].name),
                                      publish_values(scope, &job.timeline, job.values + o * job.stride),
                                      request->stimulus == BILIN_STEP ? metrics[o] : no_metrics()};
    response->output_count = outputs;
    response->outputs = published;
}
