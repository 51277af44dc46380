#include "response/outcome.h"

#include "base/text.h"
#include "discrete/discretize.h"

#include <math.h>

static const double DEFAULT_TOLERANCE = 1e-4;

/* Past this, and the tolerance, a fixed step's error gets advice. */
static const double LARGE_ERROR = 1e-3;

double tolerance_of(const bilin_response_request *request) {
    return request->tolerance > 0 ? request->tolerance : DEFAULT_TOLERANCE;
}

const char *sampling_text(Scope *scope, const bilin_sampling *sampling, bool delayed) {
    const char *delays =
        !delayed                  ? ""
        : shifts_delays(sampling) ? ", delays shifted"
        : sampling->delay_order == 0
            ? ", Laguerre delays"
            : text_format(scope, ", %s delays of order %d", sampling->delay == BILIN_DELAY_PADE ? "Pade" : "Laguerre",
                          sampling->delay_order);
    return text_format(scope, "%s, step %g s%s", method_of(scope, sampling->method)->info.name, sampling->step, delays);
}

void advise_on_error(Scope *scope, const bilin_response_request *request, bool delayed, double error) {
    if (request->discrete || !(error > (request->tolerance > 0 ? request->tolerance : LARGE_ERROR)))
        return;
    const bilin_sampling *sampling = &request->sampling;
    scope_note(
        scope,
        "at this step the response is off by about %.2g of its peak; %s, or leave out --dt to have the error "
        "controlled",
        error,
        delayed && !shifts_delays(sampling)
            ? "try --delay shift with a step that divides the delays, since a rational or Laguerre delay smears fronts"
        : sampling->method != BILIN_RADAU5 ? "try a smaller --dt, or --method radau5"
                                           : "try a smaller --dt");
}

void check_request(Scope *scope, const bilin_response_request *request) {
    const bilin_sampling *sampling = &request->sampling;
    if (sampling->step != 0)
        check_sampling(scope, sampling);
    else if (request->discrete)
        scope_fail(scope, BILIN_BAD_INPUT, "the discrete model's response needs a step (--dt)");
    if (!(request->tolerance >= 0 && request->tolerance < 1))
        scope_fail(scope, BILIN_BAD_INPUT, "the tolerance (--tol) must be between 0 and 1");
    if ((size_t)request->stimulus > BILIN_INPUT)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no stimulus number %d", (int)request->stimulus);
}

void conclude(Scope *scope, const bilin_response_request *request, const char *method, bool delayed, double error,
              bilin_response *response) {
    const bool fixed = request->sampling.step > 0;
    const double tolerance = tolerance_of(request);
    response->error_estimate = error;
    response->tolerance_missed = !fixed && !(response->error_estimate <= tolerance);
    response->summary =
        result_text(scope, isfinite(response->error_estimate) ? text_format(scope, "%s; error about %.1e of the peak",
                                                                            method, response->error_estimate)
                                                              : text_format(scope, "%s; error unknown", method));
    if (response->tolerance_missed)
        scope_warn(
            scope,
            "the tolerance of %g could not be met: the error is about %.1e of the peak; a shorter --time may help",
            tolerance, response->error_estimate);
    if (fixed)
        advise_on_error(scope, request, delayed, response->error_estimate);
}

const double *publish_values(Scope *scope, const Timeline *timeline, const double *values) {
    double *placed = result_copy(scope, NULL, timeline->count, sizeof(double));
    for (size_t i = 0; i < timeline->count; i++)
        placed[timeline->places != NULL ? timeline->places[i] : i] = values[i] + 0.0;
    return placed;
}

void publish_times(Scope *scope, const bilin_response_request *request, const Timeline *timeline, const Drive *drive,
                   bilin_response *response) {
    double *values = NEW(scope, double, timeline->count);
    for (size_t i = 0; i < timeline->count; i++)
        values[i] = timeline->places != NULL ? request->at[timeline->places[i]]
                                             : timeline->times[i] + (drive != NULL ? drive->start : 0);
    response->count = timeline->count;
    response->t = publish_values(scope, timeline, values);
    for (size_t i = 0; i < timeline->count && drive != NULL; i++)
        values[i] = drive_value(drive, timeline->times[i], false);
    response->input = drive != NULL ? publish_values(scope, timeline, values) : NULL;
}
