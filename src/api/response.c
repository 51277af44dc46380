/* The entry points of bilin/response.h. */
#include "api/handles.h"
#include "response/simulate.h"
#include "response/stream.h"
#include "response/trajectory.h"

#include <math.h>

static bilin_response *response_of(Scope *scope, const bilin_model *model, const bilin_response_request *request) {
    Algebra algebra = algebra_start(scope, &model->algebra);
    bilin_response *response = result_start(scope, sizeof *response);
    simulate(&algebra, model->block, request != NULL ? request : &(bilin_response_request){0}, response);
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
    Algebra algebra = algebra_start(scope, &model->algebra);
    bilin_stream made;
    if (!stream_start(&algebra, model->block, request, &made))
        return NULL;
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
