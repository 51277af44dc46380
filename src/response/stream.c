#include "response/stream.h"

#include "discrete/discretize.h"
#include "discrete/recursion.h"
#include "model/atom.h"
#include "response/outcome.h"

#include <math.h>

/* A sample this near a step, in steps, is on it. */
static const double ON_GRID = 1e-9;

/* The start is corrected for this many steps. */
static const size_t CORRECTED_STEPS = (size_t)1 << 40;

static Stepper stepper_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, bool corrected) {
    Algebra unmerged = algebra_start(algebra->scope, algebra);
    unmerged.merge_limit = 0;
    const Form *discrete = discretize(&unmerged, block, sampling);
    if (!form_is_finite(algebra->scope, discrete))
        return (Stepper){0};
    warn_of_discretization(&unmerged, block->form, discrete, sampling);
    return (Stepper){chain_of(algebra->scope, discrete, sampling->step),
                     corrected ? start_of(algebra, block->form, sampling, CORRECTED_STEPS) : (Start){0}, 0, 0};
}

bool stream_start(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_stream *stream) {
    Scope *scope = algebra->scope;
    check_sampling(scope, &request->sampling);
    if (method_of(scope, request->sampling.method)->family == FAMILY_RUNGE_KUTTA)
        return false;
    *stream = (bilin_stream){*request, form_is_delayed(block->form),
                             .model = stepper_of(algebra, block, &request->sampling, !request->discrete)};
    if (stream->model.chain != NULL && !request->discrete) {
        bilin_sampling half = request->sampling;
        half.step /= 2;
        scope->quiet++;
        stream->twin = stepper_of(algebra, block, &half, true);
        scope->quiet--;
    }
    return stream->model.chain != NULL;
}

static double take_step(Stepper *stepper, double input) {
    const size_t n = stepper->taken++;
    stepper->first = n == 0 ? input : stepper->first;
    return chain_step(stepper->chain, input + stepper->first * start_input(&stepper->start, n)) +
           stepper->first * start_output(&stepper->start, n);
}

static double next_time(const bilin_stream *stream) {
    return stream->origin + (double)stream->model.taken * stream->request.sampling.step;
}

/* Takes the steps before a time, with the input on a straight line to a value then. */
static double run_until(bilin_stream *stream, double end, double t, double value, bilin_sink *sink, void *user) {
    const double horizon = stream->request.horizon, step = stream->request.sampling.step;
    while (next_time(stream) < end && (horizon == 0 || next_time(stream) <= horizon + ON_GRID * step)) {
        const double now = next_time(stream), since = now - stream->last_time;
        const double input =
            stream->last_value +
            (since > ON_GRID * step ? (value - stream->last_value) * since / (t - stream->last_time) : 0);
        const double output = take_step(&stream->model, input);
        if (!isfinite(output))
            return now;
        if (stream->twin.chain != NULL) {
            if (stream->twin.taken > 0)
                take_step(&stream->twin, (stream->held + input) / 2);
            stream->difference = fmax(stream->difference, fabs(take_step(&stream->twin, input) - output));
        }
        stream->held = input;
        stream->peak = fmax(stream->peak, fabs(output));
        sink(user, now, output);
    }
    return NAN;
}

double stream_push(bilin_stream *stream, double t, double value, bilin_sink *sink, void *user) {
    const double step = stream->request.sampling.step;
    if (stream->pushed++ == 0 || isnan(t)) {
        stream->origin = isnan(t) ? 0 : t;
        stream->last_time = next_time(stream);
        stream->last_value = value;
    }
    if (isnan(t))
        return run_until(stream, stream->last_time + step / 2, INFINITY, value, sink, user);
    /* A step at t itself waits for the next sample, which may be a jump at the same time. */
    const double overflow = run_until(stream, t - ON_GRID * step, t, value, sink, user);
    stream->last_time = t;
    stream->last_value = value;
    return overflow;
}

double stream_drain(bilin_stream *stream, bilin_sink *sink, void *user) {
    const double end =
        stream->request.horizon != 0 ? INFINITY : stream->last_time + 1e3 * ON_GRID * stream->request.sampling.step;
    return stream->pushed > 0 ? run_until(stream, end, INFINITY, stream->last_value, sink, user) : NAN;
}

void stream_summarize(Scope *scope, const bilin_stream *stream) {
    if (stream->twin.chain == NULL)
        return;
    /* Halving the step removes at least half the error of a method of order 1 or more. */
    const double error = stream->difference > 0 ? 2 * stream->difference / stream->peak : 0;
    scope_note(scope, "%s; error about %.1e of the peak",
               sampling_text(scope, &stream->request.sampling, stream->delayed), error);
    advise_on_error(scope, &stream->request, stream->delayed, error);
}
