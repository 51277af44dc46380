/* Responses of texts, through the public interface. They are freed with the scope. */
#ifndef RESPONSE_SIMULATED_H
#define RESPONSE_SIMULATED_H

#include "bilin/response.h"
#include "support/trial.h"

static inline const bilin_response *response_of(Scope *scope, const char *text, bilin_response_request request) {
    bilin_report report = {0};
    bilin_response *response = NULL;
    if (bilin_simulate(trial_model(scope, text), &request, &response, &report) != BILIN_OK)
        fail_msg("%s: %s", text, report.error);
    return trial_keep(scope, response);
}

/* The largest error against a closed form, as a share of that form's largest value at the same times. */
static inline double error_of(const bilin_response *response, double (*exact)(double t)) {
    double error = 0, peak = 0;
    for (size_t i = 0; i < response->count; i++) {
        const double wanted = exact(response->t[i]), miss = fabs(response->outputs[0].values[i] - wanted);
        error = isnan(miss) ? INFINITY : fmax(error, miss);
        peak = fmax(peak, fabs(wanted));
    }
    return error / peak;
}

/* The step response of 1/(s + 1). */
static inline double lag(double t) {
    return t > 0 ? -expm1(-t) : 0;
}

#endif
