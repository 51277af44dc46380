#include "response/simulate.h"

#include "base/text.h"
#include "discrete/discretize.h"
#include "discrete/weights.h"
#include "model/atom.h"
#include "response/fixed.h"
#include "response/outcome.h"
#include "response/trajectory.h"

#include <math.h>

/* A fixed step's error is measured against a response this accurate, at no more than so many of its times. */
static const double REFERENCE_TOLERANCE = 1e-6, REFERENCE_EFFORT = 1.0 / 32;
enum { REFERENCE_POINTS = 20000 };

/* A time this near a sample or the end of a delay, relatively, is on it. */
static const double SAME_TIME = 1e-12;

typedef struct Job {
    Algebra *algebra;
    const Block *block;
    const bilin_response_request *request;
    const Form *form; /* without hidden modes; for an impulse, what has the impulse response as its step response */
    Drive *drive;
    Timeline timeline;
    double *values;
    double error, peak;
    const char *method;
} Job;

/* Makes every root free to cancel: what the input cannot reach or the output cannot see is not in a response. */
static const Form *visible_part(Algebra *algebra, const Form *form) {
    Rational rational = form->rational;
    Root *roots = scope_copy(algebra->scope, rational.roots, rational.count, sizeof(Root));
    for (Root *root = roots; root < roots + rational.count; root++) {
        root->branch = true;
        if (root->power < 0 && creal(root->at) > 0 && rational_power_at(rational, root->at, 1) > 0)
            scope_warn(algebra->scope, "the unstable mode at s = %s is cancelled, and hidden from this response",
                       text_root(algebra->scope, root->at));
    }
    rational.roots = roots;
    return form_is_zero(form) ? form_constant(algebra, 0)
                              : form_with_rational(algebra, form, rational_reduce(algebra->scope, rational));
}

/* The form whose step response is wanted, less the impulses in it, which no sample can show. */
static const Form *stepped_form(Algebra *algebra, const Form *form, bilin_stimulus stimulus) {
    const Asymptote far = form_asymptote(algebra, form);
    const bool impulse = stimulus == BILIN_IMPULSE;
    if (stimulus != BILIN_INPUT && far.power >= (impulse ? 0 : 1) && is_whole(far.power))
        scope_note(algebra->scope, "the response holds impulses, since the model %s; they are left out",
                   far.power > 0 ? "differentiates its input" : "passes its input straight through");
    if (!impulse)
        return form;
    if (far.power == 0 && far.echoes != NULL)
        form = form_add(algebra, form, form_scale(algebra, far.echoes, -1));
    return visible_part(algebra, form_multiply(algebra, form, form_s(algebra)));
}

static bool follow_table(Job *job, const Form *form, const double *times, size_t count, double tolerance,
                         double *values) {
    if (job->drive == NULL || job->drive->waveform != NULL || !form_is_rational(form) ||
        rational_degree(form->rational) > 0)
        return false;
    const Fractions fractions = rational_fractions(job->algebra->scope, form->rational);
    job->error = modes_follow_table(&fractions, job->drive, times, count, values);
    job->peak = 0;
    for (size_t i = 0; i < count; i++)
        job->peak = fmax(job->peak, fabs(values[i]));
    job->method = "exact, by partial fractions over each segment of the table";
    return job->error <= tolerance * job->peak || isinf(job->peak);
}

/* The continuous response at rising times, with its error. The model's leading delay just moves the clock. */
static void solve_continuous(Job *job, const double *reported, size_t count, double tolerance, double effort,
                             double *values) {
    Scope *scope = job->algebra->scope;
    const Form *form = form_with_delay(job->algebra, job->form, 0);
    double *times = NEW(scope, double, count);
    for (size_t i = 0; i < count; i++)
        times[i] = fabs(reported[i] - job->form->delay) <= SAME_TIME * reported[i] ? 0 : reported[i] - job->form->delay;
    if (follow_table(job, form, times, count, tolerance, values))
        return;
    const Problem problem = problem_new(job->algebra, form, job->drive, times[count - 1] > 0 ? times[count - 1] : 1);
    const Trajectory trajectory = trajectory_for(&problem, times, count, tolerance, effort);
    job->error = trajectory.error;
    job->peak = trajectory.peak;
    for (size_t i = 0; i < count; i++) {
        values[i] = trajectory_value(&trajectory, times[i]);
        job->peak = isfinite(values[i]) ? fmax(job->peak, fabs(values[i])) : job->peak;
    }
    const Rung *rungs = trajectory.rungs.items;
    const char *delays = form_is_delayed(job->form) ? ", delays shifted" : "";
    job->method = trajectory.rungs.count == 0
                      ? text_format(scope, "exact, by partial fractions%s", delays)
                      : text_format(scope, "radau5, steps from %.3g to %.3g s%s", rungs[0].run.step,
                                    rungs[trajectory.rungs.count - 1].run.step, delays);
}

static void run_runge_kutta(Job *job, const Method *method, size_t steps) {
    const bilin_sampling *sampling = &job->request->sampling;
    const Form *form = approximate_delays(job->algebra, job->form, sampling);
    const Problem problem = problem_new(job->algebra, form, job->drive, (double)steps * sampling->step);
    if (problem.growth * (double)steps * sampling->step > 700 && problem.growth * sampling->step < 1)
        fail_overflow(job->algebra->scope, 700 / problem.growth);
    const Run run =
        run_method(&problem, (RunPlan){&method->tableau, sampling->step, steps, shifts_delays(sampling), 4});
    for (size_t i = 0; i < job->timeline.count; i++)
        job->values[i] = run_value(&run, job->timeline.times[i]);
}

static double *run_samples(Job *job, const Method *method, size_t steps) {
    Algebra *algebra = job->algebra;
    const bilin_response_request *request = job->request;
    const double step = request->sampling.step;
    const bool pulse = request->stimulus == BILIN_IMPULSE && (request->discrete || method->rational_only);
    const bool derived = request->stimulus == BILIN_IMPULSE && !pulse;
    const Block *block = derived ? block_leaf(algebra, job->form) : job->block;
    const Start start =
        request->discrete || pulse ? (Start){0} : start_of(algebra, block->form, &request->sampling, steps);
    Algebra unmerged = algebra_start(algebra->scope, algebra);
    unmerged.merge_limit = 0;
    const Form *discrete = discretize(&unmerged, block, &request->sampling);
    warn_of_discretization(&unmerged, block->form, discrete, &request->sampling);
    double *samples = NEW(algebra->scope, double, steps);
    const double first = job->drive != NULL ? drive_value(job->drive, 0, false) : 1;
    for (size_t n = 0; n < steps; n++)
        samples[n] = pulse ? (n == 0) / step
                           : (job->drive != NULL ? drive_value(job->drive, (double)n * step, false) : 1) +
                                 first * start_input(&start, n);
    run_discrete(algebra->scope, discrete, step, samples, steps);
    for (size_t n = 0; n < steps; n++)
        samples[n] += first * start_output(&start, n);
    return samples;
}

static void run_fixed(Job *job) {
    Scope *scope = job->algebra->scope;
    const bilin_sampling *sampling = &job->request->sampling;
    const Method *method = method_of(scope, sampling->method);
    const double last = ceil(job->timeline.times[job->timeline.count - 1] / sampling->step * (1 - SAME_TIME));
    check_steps(scope, last);
    if (method->family == FAMILY_RUNGE_KUTTA) {
        run_runge_kutta(job, method, (size_t)last + 1);
        return;
    }
    const double *samples = run_samples(job, method, (size_t)last + 1);
    for (size_t n = 0; n <= (size_t)last; n++)
        if (!isfinite(samples[n]))
            fail_overflow(scope, (job->drive != NULL ? job->drive->start : 0) + (double)n * sampling->step);
    for (size_t i = 0; i < job->timeline.count; i++) {
        const double position = job->timeline.times[i] / sampling->step, whole = floor(position * (1 + SAME_TIME));
        const size_t n = (size_t)whole;
        const bool between = position - whole > SAME_TIME * position && whole < last;
        job->values[i] = between ? samples[n] + (position - whole) * (samples[n + 1] - samples[n]) : samples[n];
    }
}

/* Measures a fixed step's error against the error-controlled response, and adds that one's own. */
static void measure_error(void *data) {
    Job *job = data;
    Scope *scope = job->algebra->scope;
    const size_t stride = job->timeline.count / REFERENCE_POINTS + 1;
    size_t *indices = NEW(scope, size_t, 2 * REFERENCE_POINTS + 1), count = 0;
    double *times = NEW(scope, double, 2 * (2 * REFERENCE_POINTS + 1)), *exact = times + 2 * REFERENCE_POINTS + 1;
    for (size_t i = 0; i < job->timeline.count; i++)
        if (i % stride == 0 || i < REFERENCE_POINTS / 8 || i + 1 == job->timeline.count) {
            indices[count] = i;
            times[count++] = job->timeline.times[i];
        }
    solve_continuous(job, times, count, REFERENCE_TOLERANCE, REFERENCE_EFFORT, exact);
    double difference = 0;
    for (size_t k = 0; k < count; k++)
        difference = isfinite(exact[k]) ? fmax(difference, fabs(job->values[indices[k]] - exact[k])) : difference;
    job->error += difference;
}

static void solve(Job *job, bilin_response *response) {
    Scope *scope = job->algebra->scope;
    const bilin_response_request *request = job->request;
    const double tolerance = tolerance_of(request);
    const bool delayed = form_is_delayed(job->form), fixed = request->sampling.step > 0;
    if (fixed) {
        run_fixed(job);
        if (scope_attempt(scope, measure_error, job) != BILIN_OK)
            job->error = NAN;
        job->method = sampling_text(scope, &request->sampling, delayed);
    } else {
        solve_continuous(job, job->timeline.times, job->timeline.count, tolerance, 1, job->values);
    }
    for (size_t i = 0; i < job->timeline.count; i++)
        if (!isfinite(job->values[i]) && job->timeline.times[i] > job->form->delay * (1 + SAME_TIME))
            fail_overflow(scope, job->timeline.times[i]);
    conclude(scope, request, job->method, delayed, job->error == 0 ? 0 : job->error / job->peak, response);
}

void simulate(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_response *response) {
    Scope *scope = algebra->scope;
    check_request(scope, request);
    check_causal(scope, block->form);
    Job job = {algebra, block, request, .drive = NULL};
    scope->quiet += request->discrete;
    job.form = stepped_form(algebra, visible_part(algebra, block->form), request->stimulus);
    scope->quiet -= request->discrete;
    if (request->stimulus == BILIN_INPUT)
        job.drive = drive_new(scope, &request->input, request->sampling.step);
    Survey survey = {no_metrics(), 0, INFINITY};
    if (request->stimulus == BILIN_STEP || timeline_needs_survey(request))
        survey = survey_step(algebra, job.form);
    job.timeline = timeline_of(scope, request, job.drive, &survey);
    job.values = NEW(scope, double, job.timeline.count);
    if (job.drive != NULL)
        drive_find_breaks(job.drive, job.timeline.times[job.timeline.count - 1]);
    *response = (bilin_response){request->stimulus, .step = request->sampling.step};
    solve(&job, response);
    publish_times(scope, request, &job.timeline, job.drive, response);
    const bilin_output output = {"y", publish_values(scope, &job.timeline, job.values),
                                 request->stimulus == BILIN_STEP ? survey.metrics : no_metrics()};
    response->output_count = 1;
    response->outputs = result_copy(scope, &output, 1, sizeof output);
}
