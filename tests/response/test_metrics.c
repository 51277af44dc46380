#include "response/simulated.h"

#include <gsl/gsl_cdf.h>

static bilin_metrics metrics_of(Algebra *algebra, const char *text) {
    return response_of(algebra->scope, text, (bilin_response_request){0})->outputs[0].metrics;
}

static void assert_close(const char *what, double got, double wanted) {
    trial_near(what, got, wanted, 1e-4 * fabs(wanted));
}

static void a_second_order_peak_has_its_closed_form(Algebra *algebra) {
    Random random = {8};
    for (int trial = 0; trial < 20; trial++) {
        const double damping = random_size(&random, 1e-9, 0.9), rate = random_size(&random, 1e-6, 1e6);
        const double gain = random_between(&random, -3, 3), delay = trial % 2 ? 5 / rate : 0;
        const double turning = sqrt(1 - damping * damping), overshoot = exp(-M_PI * damping / turning);
        const char *text = text_format(algebra->scope, "%.17g*exp(-%.17g*s)/((s/%.17g)^2 + %.17g*s + 1)", gain, delay,
                                       rate, 2 * damping / rate);
        const bilin_metrics metrics = metrics_of(algebra, text);
        assert_close(text, metrics.final, gain);
        assert_close(text, metrics.overshoot, 100 * overshoot);
        assert_close(text, metrics.peak, gain * (1 + overshoot));
        assert_close(text, metrics.peak_time, delay + M_PI / (rate * turning));
        trial_near(text, metrics.settling_time, delay - log(0.02 * turning) / (damping * rate),
                   M_PI / (rate * turning) + 1e-6 * metrics.settling_time);
    }
}

static void lags_rise_as_the_gamma_distribution(Algebra *algebra) {
    for (int order = 1; order <= 64; order *= 4) {
        const char *text = text_format(algebra->scope, "-2/(s + 1)^%d", order);
        const bilin_metrics metrics = metrics_of(algebra, text);
        assert_close(text, metrics.rise_time, gsl_cdf_gamma_Pinv(0.9, order, 1) - gsl_cdf_gamma_Pinv(0.1, order, 1));
        assert_close(text, metrics.settling_time, gsl_cdf_gamma_Pinv(0.98, order, 1));
        assert_true(metrics.overshoot == 0 && metrics.undershoot == 0 && isnan(metrics.peak_time));
    }
}

/* erfc(1/(2 sqrt(t))) reaches a share at 1/(2 z^2), where z cuts off half of that from the normal distribution. */
static double rod_reaches(double share) {
    return 0.5 / pow(gsl_cdf_ugaussian_Qinv(share / 2), 2);
}

static void slow_tails_are_followed(Algebra *algebra) {
    const bilin_metrics rod = metrics_of(algebra, "exp(-sqrt(s))");
    assert_close("a rod's rise", rod.rise_time, rod_reaches(0.9) - rod_reaches(0.1));
    assert_close("a rod's settling", rod.settling_time, rod_reaches(0.98));
    assert_close("a pole that a zero nearly cancels",
                 metrics_of(algebra, "0.95/(s + 1) + 0.05/(1000*s + 1)").settling_time, 1000 * log(2.5));
}

static void undershoot_and_a_final_value_of_zero(Algebra *algebra) {
    assert_close("undershoot", metrics_of(algebra, "-2*(1 - s)/(s + 1)^2").undershoot, 100 * (2 * exp(-0.5) - 1));
    const bilin_metrics bump = metrics_of(algebra, "s/(s + 1)^2");
    assert_close("the peak", bump.peak, exp(-1));
    assert_close("its time", bump.peak_time, 1);
    assert_true(bump.final == 0 && isnan(bump.rise_time) && isnan(bump.overshoot));
}

/* The response is 1/1.9 (1 - (-0.9)^(n+1)) from t = n on. */
static void a_staircase_peaks_and_settles_on_its_jumps(Algebra *algebra) {
    const bilin_metrics metrics = metrics_of(algebra, "1/(1 + 0.9*exp(-s))");
    assert_close("overshoot", metrics.overshoot, 90);
    assert_close("settling", metrics.settling_time, ceil(log(0.02) / log(0.9)) - 1);
    assert_true(metrics.peak_time == 0);
}

/* The loop's poles solve p + K exp(-p) = 0, and the residue of its step response at one is -1/(1 + p). */
static void a_loop_at_the_edge_settles_by_its_last_pair(Algebra *algebra) {
    double complex pole = M_PI_2 * I;
    for (int n = 0; n < 8; n++)
        pole -= (pole + 1.57 * cexp(-pole)) / (1 - 1.57 * cexp(-pole));
    trial_near("settling", metrics_of(algebra, "feedback(1.57*exp(-s)/s)").settling_time,
               log(0.01 * cabs(1 + pole)) / creal(pole), 2.5);
}

static void what_never_settles_has_no_metrics(Algebra *algebra) {
    static const char *const MODELS[] = {"1/(s - 1)", "1/s", "1/(s^2 + 1)", "tanh(s)", "feedback(pi/2*exp(-s)/s)"};
    for (size_t i = 0; i < COUNT_OF(MODELS); i++) {
        const bilin_metrics metrics = metrics_of(algebra, MODELS[i]);
        assert_true(isnan(metrics.final) && isnan(metrics.settling_time) && isnan(metrics.overshoot));
    }
}

static void metrics_do_not_depend_on_the_grid(Algebra *algebra) {
    const bilin_response_request coarse = {.sampling = {.step = 0.7}, .horizon = 2};
    assert_close("the rise", response_of(algebra->scope, "exp(-3*s)/(s + 1)", coarse)->outputs[0].metrics.rise_time,
                 log(9));
}

static void a_chosen_grid_shows_the_response(Algebra *algebra) {
    const bilin_response *ringing = response_of(algebra->scope, "1/(s^2 + 1e-6*s + 1)", (bilin_response_request){0});
    assert_true(ringing->t[1] < 0.5 && ringing->t[ringing->count - 1] > 10 * M_PI);
    const bilin_response *flat_start =
        response_of(algebra->scope, "1/cosh(sqrt(s))", (bilin_response_request){.stimulus = BILIN_IMPULSE});
    assert_in_range(flat_start->count, 500, 3000);
    trial_near("the horizon", flat_start->t[flat_start->count - 1], 3, 1);
}

/* Past its front, a line of low loss gives exp(-a t/2) (a/2) I1(x)/r, where x = a r/2 and r^2 = t^2 - 1. */
static void a_line_of_low_loss_has_an_impulse_response(Algebra *algebra) {
    const double t = 1.01, a = 0.1, x = a * sqrt(t * t - 1) / 2;
    const bilin_response_request request = {BILIN_IMPULSE, .at = &t, .at_count = 1};
    assert_close("after the front",
                 response_of(algebra->scope, "1/cosh(sqrt(s*(s + 0.1)))", request)->outputs[0].values[0],
                 exp(-a * t / 2) * a * a / 4 * (1 + x * x / 8));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_second_order_peak_has_its_closed_form),
        TRIAL(lags_rise_as_the_gamma_distribution),
        TRIAL(slow_tails_are_followed),
        TRIAL(undershoot_and_a_final_value_of_zero),
        TRIAL(a_staircase_peaks_and_settles_on_its_jumps),
        TRIAL(a_loop_at_the_edge_settles_by_its_last_pair),
        TRIAL(what_never_settles_has_no_metrics),
        TRIAL(metrics_do_not_depend_on_the_grid),
        TRIAL(a_chosen_grid_shows_the_response),
        TRIAL(a_line_of_low_loss_has_an_impulse_response),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
