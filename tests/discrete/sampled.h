/* Discrete models of texts, through the public interface. Results are freed with the scope. */
#ifndef DISCRETE_SAMPLED_H
#define DISCRETE_SAMPLED_H

#include "bilin/discrete.h"
#include "support/trial.h"

static inline const bilin_coefficients *coefficients_of(Scope *scope, const char *text, bilin_sampling sampling,
                                                        bilin_form form, size_t terms) {
    bilin_report report = {0};
    bilin_coefficients *coefficients = NULL;
    if (bilin_discretize(trial_model(scope, text), &sampling, form, terms, &coefficients, &report) != BILIN_OK)
        fail_msg("%s, method %d, step %.17g: %s", text, sampling.method, sampling.step, report.error);
    return trial_keep(scope, coefficients);
}

static inline const double *weights_of(Scope *scope, const char *text, bilin_sampling sampling, size_t count) {
    return coefficients_of(scope, text, sampling, BILIN_FORM_WEIGHTS, count)->weights;
}

/* Fails unless two series agree to a share of the largest that is wanted. */
static inline void assert_series(const char *what, const double *got, const double *wanted, size_t count,
                                 double share) {
    double largest = 0;
    for (size_t n = 0; n < count; n++)
        largest = fmax(largest, fabs(wanted[n]));
    for (size_t n = 0; n < count; n++)
        if (!(fabs(got[n] - wanted[n]) <= share * largest))
            fail_msg("%s: number %zu is %.17g, not %.17g", what, n, got[n], wanted[n]);
}

/* A stable, strictly proper model of real poles and pairs, with sizes from `low` to `high`. */
static inline const char *random_stable(Scope *scope, Random *random, int factors, double low, double high) {
    const char *text = text_format(scope, "(s + %.17g)/(s + 1)", random_between(random, -2, 2));
    for (int k = 0; k < factors; k++) {
        const double size = random_size(random, low, high), damping = random_size(random, 0.02, 0.9);
        text = random_chance(random, 0.5)
                   ? text_format(scope, "%s*%.17g/(s + %.17g)", text, size, size)
                   : text_format(scope, "%s/((s/%.17g)^2 + %.17g*s + 1)", text, size, 2 * damping / size);
    }
    return text;
}

#endif
