#include "response/simulate.h"

#include "base/text.h"
#include "discrete/discretize.h"
#include "discrete/weights.h"
#include "model/atom.h"
#include "response/continuous.h"
#include "response/fixed.h"
#include "response/outcome.h"
#include "response/trajectory.h"

#include <math.h>

/* A fixed step's error is measured against a response this accurate, at no more than so many of its times. */
static const double REFERENCE_TOLERANCE = 1e-6, REFERENCE_EFFORT = 1.0 / 32;
enum { REFERENCE_POINTS = 20000 };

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

static Answer answer_at(const Job *job, const double *times, size_t count, double tolerance, double effort) {
    return solve_continuous((Question){job->algebra, job->form, job->drive, times, count, tolerance, effort});
}

static void run_controlled(Job *job) {
    const Answer answer = answer_at(job, job->timeline.times, job->timeline.count, tolerance_of(job->request), 1);
    job->values = answer.values;
    job->error = answer.error;
    job->peak = answer.peak;
    job->method =
        text_format(job->algebra->scope, "%s%s", answer.method, form_is_delayed(job->form) ? ", delays shifted" : "");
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
    const Start start = request->discrete || pulse ? (Start){0} : start_of(algebra, block, &request->sampling, steps);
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
    const double last = ceil(job->timeline.times[job->timeline.count - 1] / sampling->step * (1 - SAME_INSTANT));
    check_steps(scope, last);
    job->values = NEW(scope, double, job->timeline.count);
    if (method->family == FAMILY_RUNGE_KUTTA) {
        run_runge_kutta(job, method, (size_t)last + 1);
        return;
    }
    const double *samples = run_samples(job, method, (size_t)last + 1);
    for (size_t n = 0; n <= (size_t)last; n++)
        if (!isfinite(samples[n]))
            fail_overflow(scope, (job->drive != NULL ? job->drive->start : 0) + (double)n * sampling->step);
    for (size_t i = 0; i < job->timeline.count; i++) {
        const double position = job->timeline.times[i] / sampling->step, whole = floor(position * (1 + SAME_INSTANT));
        const size_t n = (size_t)whole;
        const bool between = position - whole > SAME_INSTANT * position && whole < last;
        job->values[i] = between ? samples[n] + (position - whole) * (samples[n + 1] - samples[n]) : samples[n];
    }
}

/* Measures a fixed step's error against the error-controlled response, and adds that one's own. */
static void measure_error(void *data) {
    Job *job = data;
    Scope *scope = job->algebra->scope;
    const size_t stride = job->timeline.count / REFERENCE_POINTS + 1;
    size_t *indices = NEW(scope, size_t, 2 * REFERENCE_POINTS + 1), count = 0;
    double *times = NEW(scope, double, 2 * REFERENCE_POINTS + 1);
    for (size_t i = 0; i < job->timeline.count; i++)
        if (i % stride == 0 || i < REFERENCE_POINTS / 8 || i + 1 == job->timeline.count) {
            indices[count] = i;
            times[count++] = job->timeline.times[i];
        }
    const Answer exact = answer_at(job, times, count, REFERENCE_TOLERANCE, REFERENCE_EFFORT);
    double difference = 0;
    for (size_t k = 0; k < count; k++)
        if (isfinite(exact.values[k]))
            difference = fmax(difference, fabs(job->values[indices[k]] - exact.values[k]));
    job->error = exact.error + difference;
    job->peak = exact.peak;
}

static void solve(Job *job, bilin_response *response) {
    Scope *scope = job->algebra->scope;
    const bilin_response_request *request = job->request;
    const bool delayed = form_is_delayed(job->form), fixed = request->sampling.step > 0;
    if (fixed) {
        run_fixed(job);
        if (scope_attempt(scope, measure_error, job) != BILIN_OK)
            job->error = NAN;
        job->method = sampling_text(scope, &request->sampling, delayed);
    } else {
        run_controlled(job);
    }
    for (size_t i = 0; i < job->timeline.count; i++)
        if (!isfinite(job->values[i]) && job->timeline.times[i] > job->form->delay * (1 + SAME_INSTANT))
            fail_overflow(scope, job->timeline.times[i]);
    conclude(scope, request, job->method, delayed, job->error == 0 ? 0 : job->error / job->peak, response);
}

/* Only a step has metrics to miss. An impulse response that is all impulses, or starts at infinity, has no peak to be
 * measured against, and looks to the horizon of the step response. */
static Survey survey_for(const Job *job) {
    Algebra *algebra = job->algebra;
    if (job->request->stimulus == BILIN_STEP && (!job->request->without_metrics || timeline_needs_survey(job->request)))
        return survey_step(algebra, job->form);
    if (!timeline_needs_survey(job->request))
        return (Survey){no_metrics(), 0, INFINITY};
    const bool zero = form_is_zero(job->form), unbounded = !form_is_rational(job->form) && form_growth(job->form) > 0;
    algebra->scope->quiet++;
    Survey survey = survey_step(algebra, job->form);
    if (zero || unbounded) {
        const Survey step = survey_step(algebra, visible_part(algebra, job->block->form));
        survey = zero || step.horizon < survey.horizon ? step : survey;
    }
    algebra->scope->quiet--;
    return survey;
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
    const Survey survey = survey_for(&job);
    job.timeline = timeline_of(scope, request, job.drive, &survey);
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
