#include "response/stream.h"

#include "discrete/discretize.h"
#include "discrete/recursion.h"
#include "model/atom.h"
#include "response/outcome.h"

#include <float.h>
#include <math.h>

/* A sample is on a step if it is this near it: in steps, and relative to a clock that may read far from 0. */
static const double ON_GRID = 1e-9, SAME_CLOCK = 4 * DBL_EPSILON;

/* The start is corrected for this many steps. */
static const size_t CORRECTED_STEPS = (size_t)1 << 40;

/* The twin shifts its delays, so that a stand-in's error shows too, unless one is more half steps than this. */
static const double TWIN_DELAY_LIMIT = 1e7;

/* With more samples than this to a step, the twin misses some of them too. */
static const double DENSE = 2.5;

static Stepper stepper_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, bool corrected) {
    Algebra unmerged = algebra_start(algebra->scope, algebra);
    unmerged.merge_limit = 0;
    const Form *discrete = discretize(&unmerged, block, sampling);
    if (!form_is_finite(algebra->scope, discrete))
        return (Stepper){0};
    warn_of_discretization(&unmerged, block->form, discrete, sampling);
    Stepper stepper = {.chain = chain_of(algebra->scope, discrete, sampling->step)};
    if (corrected) {
        stepper.start = start_of(algebra, block, sampling, CORRECTED_STEPS);
        stepper.corrected = start_length(&stepper.start);
    }
    return stepper;
}

typedef struct TwinJob {
    Algebra *algebra;
    const Block *block;
    bilin_stream *stream;
} TwinJob;

static void add_twin(void *data) {
    const TwinJob *job = data;
    Scope *scope = job->algebra->scope;
    bilin_sampling half = job->stream->request.sampling;
    half.step /= 2;
    double *delays = NULL;
    const size_t count = form_delays(scope, job->block->form, &delays);
    if (count > 0 && delays[count - 1] <= TWIN_DELAY_LIMIT * half.step) {
        half.delay = BILIN_DELAY_SHIFT;
        half.delay_order = 0;
    }
    scope->quiet++;
    const Stepper stepper = stepper_of(job->algebra, job->block, &half, true);
    if (stepper.chain != NULL) {
        job->stream->twin = NEW(scope, Twin, 1);
        job->stream->twin->stepper = stepper;
    }
}

bool stream_start(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_stream *stream) {
    Scope *scope = algebra->scope;
    check_sampling(scope, &request->sampling);
    if (method_of(scope, request->sampling.method)->family == FAMILY_RUNGE_KUTTA)
        return false;
    *stream = (bilin_stream){*request, form_is_delayed(block->form),
                             .model = stepper_of(algebra, block, &request->sampling, !request->discrete)};
    if (stream->model.chain != NULL && !request->discrete)
        scope_attempt(scope, add_twin, &(TwinJob){algebra, block, stream});
    return stream->model.chain != NULL;
}

static double take_step(Stepper *stepper, double input) {
    const size_t n = stepper->taken++;
    if (n >= stepper->corrected)
        return chain_step(stepper->chain, input);
    stepper->first = n == 0 ? input : stepper->first;
    return chain_step(stepper->chain, input + stepper->first * start_input(&stepper->start, n)) +
           stepper->first * start_output(&stepper->start, n);
}

static void catch_up(Twin *twin) {
    double *samples = twin->inputs;
    size_t n = 0;
    for (; n < twin->waiting && twin->stepper.taken < twin->stepper.corrected; n++)
        samples[n] = take_step(&twin->stepper, samples[n]);
    chain_run(twin->stepper.chain, samples + n, twin->waiting - n, samples + n);
    for (n = 0; n < twin->waiting; n += 2) {
        const double size = fabs(twin->expected[n / 2]), difference = fabs(samples[n] - twin->expected[n / 2]);
        twin->difference = difference <= twin->difference ? twin->difference
                           : isnan(difference)            ? INFINITY
                                                          : difference;
        twin->peak = size > twin->peak ? size : twin->peak;
    }
    twin->waiting = 0;
}

static void take_half_step(Twin *twin, double input) {
    if (twin == NULL)
        return;
    twin->inputs[twin->waiting++] = input;
    if (twin->waiting == COUNT_OF(twin->inputs))
        catch_up(twin);
}

/* Returns false if the output has overflowed. */
static bool take_whole_step(bilin_stream *stream, double now, double input, bilin_sink *sink, void *user) {
    const double output = take_step(&stream->model, input);
    if (!isfinite(output))
        return false;
    if (stream->twin != NULL)
        stream->twin->expected[stream->twin->waiting / 2] = output;
    take_half_step(stream->twin, input);
    sink(user, now, output);
    return true;
}

static double slack_at(const bilin_stream *stream, double t) {
    return ON_GRID * stream->request.sampling.step + SAME_CLOCK * (fabs(t) + fabs(stream->origin));
}

static bool is_past_horizon(const bilin_stream *stream, double t) {
    const double horizon = stream->request.horizon;
    return horizon != 0 && t > horizon + slack_at(stream, horizon);
}

/* Takes the half steps before `end`, with the input on a straight line to a value at t. */
static double run_until(bilin_stream *stream, double end, double t, double value, bilin_sink *sink, void *user) {
    const double step = stream->request.sampling.step;
    for (;; stream->ticks++) {
        const double now = stream->origin + (double)stream->ticks * (step / 2), since = now - stream->last_time;
        if (!(now < end) || is_past_horizon(stream, now))
            return NAN;
        const double input =
            stream->last_value +
            (since > ON_GRID * step ? (value - stream->last_value) * since / (t - stream->last_time) : 0);
        if (stream->ticks % 2 == 1)
            take_half_step(stream->twin, input);
        else if (!take_whole_step(stream, now, input, sink, user))
            return now;
    }
}

static double push_untimed(bilin_stream *stream, double value, bilin_sink *sink, void *user) {
    const double now = stream->origin + (double)stream->model.taken * stream->request.sampling.step;
    if (is_past_horizon(stream, now))
        return NAN;
    if (stream->ticks % 2 == 1)
        take_half_step(stream->twin, (stream->last_value + value) / 2);
    stream->ticks = 2 * stream->model.taken + 1;
    stream->last_time = now;
    stream->last_value = value;
    return take_whole_step(stream, now, value, sink, user) ? NAN : now;
}

double stream_push(bilin_stream *stream, double t, double value, bilin_sink *sink, void *user) {
    const bool first = stream->pushed++ == 0;
    if (isnan(t))
        return push_untimed(stream, value, sink, user);
    stream->origin = first ? t : stream->origin;
    /* A step at t itself waits for the next sample, which may be a jump at the same time. */
    const double overflow = run_until(stream, t - slack_at(stream, t), t, value, sink, user);
    stream->last_time = t;
    stream->last_value = value;
    return overflow;
}

double stream_drain(bilin_stream *stream, bilin_sink *sink, void *user) {
    const double end =
        stream->request.horizon != 0 ? INFINITY : stream->last_time + slack_at(stream, stream->last_time);
    const double overflow = stream->pushed > 0 ? run_until(stream, end, INFINITY, stream->last_value, sink, user) : NAN;
    if (stream->twin != NULL)
        catch_up(stream->twin);
    return overflow;
}

void stream_summarize(Scope *scope, const bilin_stream *stream) {
    const Twin *twin = stream->twin;
    if (twin == NULL)
        return;
    /* Halving the step removes at least half the error of a method of order 1 or more. */
    const double error = twin->difference > 0 ? 2 * twin->difference / twin->peak : 0;
    scope_note(scope, "%s; error about %.1e of the peak",
               sampling_text(scope, &stream->request.sampling, stream->delayed), error);
    advise_on_error(scope, &stream->request, stream->delayed, error);
    const double spacing = (stream->last_time - stream->origin) / (double)stream->pushed;
    if (stream->pushed > 2 * DENSE && DENSE * spacing < stream->request.sampling.step)
        scope_note(scope, "the table has several rows to a step: those between steps are skipped, and are not in the "
                          "estimate; a smaller --dt takes them in");
}
