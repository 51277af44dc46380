/* Running a model's text through the public API, against a function of time. */
#ifndef TESTS_SIMULATION_RUNNING_H
#define TESTS_SIMULATION_RUNNING_H

#include "bilin/bilin.h"
#include "support/trial.h"

static inline const bilin_response *run_model(Scope *scope, const char *text, bilin_response_request request) {
    bilin_response *response = NULL;
    bilin_report report = {0};
    if (bilin_simulate(trial_model(scope, text), &request, &response, &report) != BILIN_OK)
        fail_msg("%s\n%s", text, report.error);
    return trial_keep(scope, response);
}

/* The first output's largest error, relative to its peak. A time at which `exact` is NaN is passed over. */
static inline double error_of(const bilin_response *response, double (*exact)(double t)) {
    double error = 0, peak = 0;
    for (size_t n = 0; n < response->count; n++) {
        const double wanted = exact(response->t[n]), miss = fabs(response->outputs[0].values[n] - wanted);
        error = isnan(wanted) || miss <= error ? error : isnan(miss) ? INFINITY : miss;
        peak = fmax(peak, fabs(wanted));
    }
    return error / peak;
}

/* Under error control, the tolerance is met, and the estimate is at least a third of the error. `input` may be NULL. */
static inline const bilin_response *expect_within(Scope *scope, const char *text, const char *input, double horizon,
                                                  double tolerance, double (*exact)(double t)) {
    const bilin_response *response = run_model(
        scope, text,
        (bilin_response_request){BILIN_INPUT, {.expression = input}, .tolerance = tolerance, .horizon = horizon});
    const double error = error_of(response, exact);
    if (response->failure != NULL || response->tolerance_missed ||
        !(error <= tolerance && error <= 3 * response->error_estimate + 1e-12))
        fail_msg("%s\nis off by %g at a tolerance of %g: %s", text, error, tolerance, response->summary);
    return response;
}

#endif
