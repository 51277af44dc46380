/* The entry points of bilin/response.h. */
#include "api/handles.h"
#include "base/argument.h"
#include "response/simulate.h"
#include "response/stream.h"
#include "response/trajectory.h"
#include "simulation/simulate.h"

#include <math.h>

static bilin_response *response_of(Scope *scope, const bilin_model *model, const bilin_response_request *request) {
    Algebra algebra = model_algebra(scope, model);
    bilin_response *response = result_start(scope, sizeof *response);
    const bilin_response_request asked = request != NULL ? *request : (bilin_response_request){0};
    if (model->network != NULL)
        simulate_network(&algebra, model->network, model->from, model->to, &asked, response);
    else if (asked.stimulus == BILIN_INPUT &&
             (asked.more_input_count > 0 || (asked.input.expression == NULL && asked.input.values == NULL)))
        scope_fail(
            scope, BILIN_BAD_INPUT,
            "a transfer function needs just one --input: an expression in t such as 'sin(2*t)', a table file, or -");
    else if (asked.sampling.method == BILIN_BDF)
        simulate_network(&algebra, network_of_form(&algebra, model->block->form), NULL, NULL, &asked, response);
    else
        simulate(&algebra, model->block, &asked, response);
    return response;
}

bilin_status bilin_simulate(const bilin_model *model, const bilin_response_request *request, bilin_response **response,
                            bilin_report *report) {
    Scope scope;
    *response = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *response = response_of(&scope, model, request);
    return scope_close(&scope);
}

static bilin_stream *stream_of(Scope *scope, const bilin_model *model, const bilin_response_request *request) {
    Algebra algebra = model_algebra(scope, model);
    check_not_null(scope, request, "request");
    bilin_stream made;
    if (model->network != NULL || !stream_start(&algebra, model->block, request, &made))
        scope_fail(
            scope, BILIN_FAILED,
            "only a transfer function that is a finite recursion at a fixed step can stream; use bilin_simulate");
    bilin_stream *stream = result_start(scope, sizeof *stream);
    *stream = made;
    result_keep_all(scope);
    return stream;
}

bilin_status bilin_stream_create(const bilin_model *model, const bilin_response_request *request, bilin_stream **stream,
                                 bilin_report *report) {
    Scope scope;
    *stream = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *stream = stream_of(&scope, model, request);
    return scope_close(&scope);
}

/* A scope is opened only to fail, since a push has to be cheap. `overflow` is NaN for a bad sample. */
static bilin_status fail_push(const bilin_stream *stream, double overflow, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0) {
        if (!isnan(overflow))
            fail_overflow(&scope, overflow);
        scope_fail(&scope, BILIN_BAD_INPUT, "sample %zu of the input is not finite, or is earlier than the one before",
                   stream->pushed + 1);
    }
    return scope_close(&scope);
}

bilin_status bilin_stream_push(bilin_stream *stream, double t, double value, bilin_sink *sink, void *user,
                               bilin_report *report) {
    if (!isfinite(value) || isinf(t) || (stream->pushed > 0 && t < stream->last_time))
        return fail_push(stream, NAN, report);
    const double overflow = stream_push(stream, t, value, sink, user);
    return isnan(overflow) ? BILIN_OK : fail_push(stream, overflow, report);
}

static void finish(Scope *scope, bilin_stream *stream, bilin_sink *sink, void *user) {
    const double overflow = stream_drain(stream, sink, user);
    if (!isnan(overflow))
        fail_overflow(scope, overflow);
    stream_summarize(scope, stream);
}

bilin_status bilin_stream_finish(bilin_stream *stream, bilin_sink *sink, void *user, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        finish(&scope, stream, sink, user);
    return scope_close(&scope);
}
