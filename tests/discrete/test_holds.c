#include "discrete/sampled.h"

enum { COUNT = 30 };

/* The inverse transform of 1/((s + 1)^order s^integrals), by its power series. */
static long double lag_response(int order, int integrals, long double t) {
    if (t < 0)
        return 0;
    const int power = order + integrals - 1;
    long double sum = 0, term = powl(t, power) / tgammal(power + 1);
    for (int k = 0; k < 80; k++) {
        sum += term;
        term *= -t * (order + k) / ((long double)(k + 1) * (power + k + 1));
    }
    return sum;
}

/* A hold's weights are differences of the samples of a step or a ramp response. */
static double held_weight(bilin_method method, int order, long double t, long double step) {
    if (method == BILIN_IMPULSE_INVARIANT)
        return (double)(step * lag_response(order, 0, t));
    if (method == BILIN_ZOH)
        return (double)(lag_response(order, 1, t) - lag_response(order, 1, t - step));
    return (
        double)((lag_response(order, 2, t + step) - 2 * lag_response(order, 2, t) + lag_response(order, 2, t - step)) /
                step);
}

static void holds_sample_the_continuous_response(Algebra *algebra) {
    static const bilin_method METHODS[] = {BILIN_ZOH, BILIN_FOH, BILIN_IMPULSE_INVARIANT};
    Random random = {7};
    for (int trial = 0; trial < 150; trial++) {
        const int order = random_whole(&random, 1, 8);
        const bilin_sampling sampling = {random_size(&random, 1e-7, 0.2), .method = METHODS[trial % 3]};
        const double delay = trial % 2 ? random_between(&random, 0, 4) * sampling.step : 0;
        const char *text = text_format(algebra->scope, "exp(-%.17g*s)/(s + 1)^%d", delay, order);
        double wanted[COUNT];
        for (int n = 0; n < COUNT; n++)
            wanted[n] = held_weight(sampling.method, order, (long double)n * sampling.step - delay, sampling.step);
        assert_series(text_format(algebra->scope, "%s, trial %d", text, trial),
                      weights_of(algebra->scope, text, sampling, COUNT), wanted, COUNT, 1e-9);
    }
}

/* The sampling zeros of a chain of integrators are those of an Eulerian polynomial, at any step. */
static void integrators_get_eulerian_numbers(Algebra *algebra) {
    static const double EULERIAN[] = {0, 1, 247, 4293, 15619, 15619, 4293, 247, 1};
    for (int decade = -9; decade <= 3; decade += 3) {
        const bilin_sampling sampling = {pow(10, decade), .method = BILIN_ZOH};
        const bilin_ratio *ratio = coefficients_of(algebra->scope, "40320/s^8", sampling, BILIN_FORM_TF, 0)->ratios;
        assert_int_equal(ratio->b_count, COUNT_OF(EULERIAN));
        for (size_t n = 0; n < COUNT_OF(EULERIAN); n++)
            trial_near("40320/s^8", ratio->b[n] / pow(sampling.step, 8), EULERIAN[n], 1e-9 * EULERIAN[n]);
    }
}

static void poles_forty_decades_apart_are_all_held(Algebra *algebra) {
    const char *text = "0";
    double wanted[COUNT] = {0};
    for (int decade = -20; decade <= 20; decade += 4) {
        const double rate = pow(10, decade);
        text = text_format(algebra->scope, "%s + %g/(s + %g)", text, fmax(1, rate), rate);
        for (int n = 1; n < COUNT; n++)
            wanted[n] -= fmax(1, rate) / rate * expm1(-rate / 2) * exp(-rate * (n - 1) / 2);
    }
    assert_series(text, weights_of(algebra->scope, text, (bilin_sampling){0.5, .method = BILIN_ZOH}, COUNT), wanted,
                  COUNT, 1e-11);
}

static void matched_keeps_the_roots_and_the_low_asymptote(Algebra *algebra) {
    const double h = 0.1;
    const bilin_coefficients *model = coefficients_of(algebra->scope, "(s + 3)/(s*(s + 1)^2)",
                                                      (bilin_sampling){h, .method = BILIN_MATCHED}, BILIN_FORM_ZPK, 0);
    assert_int_equal(model->zero_count, 2);
    assert_int_equal(model->pole_count, 3);
    trial_near("a zero", model->zeros[0].re, exp(-3 * h), 1e-14);
    trial_near("the zero from infinity", model->zeros[1].re, -1, 1e-14);
    trial_near("a pole", model->poles[2].re, exp(-h), 1e-14);
    trial_near("the gain", model->gain, 3 * h * pow(expm1(-h), 2) / (2 * -expm1(-3 * h)), 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(holds_sample_the_continuous_response),
        TRIAL(integrators_get_eulerian_numbers),
        TRIAL(poles_forty_decades_apart_are_all_held),
        TRIAL(matched_keeps_the_roots_and_the_low_asymptote),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
