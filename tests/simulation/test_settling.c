/* Models that seem to be at rest and are not, and states that are slight beside others. */
#include "simulation/running.h"

#include <string.h>

static bilin_metrics metrics_of(Scope *scope, const char *text) {
    return run_model(scope, text, (bilin_response_request){BILIN_STEP, .horizon = 1})->outputs[0].metrics;
}

static void awaits_a_late_switch(Algebra *algebra) {
    const bilin_metrics metrics = metrics_of(algebra->scope, "input r; y = 1/(s+1)*(sat(r, -2, 2) + step(t - 5000))");
    assert_true(fabs(metrics.final - 2) < 1e-6);
    assert_true(fabs(metrics.settling_time - 5000 - log(25)) < 0.01);
}

static void gives_a_slow_drift_no_final_value(Algebra *algebra) {
    assert_true(
        isnan(metrics_of(algebra->scope, "input r; var x, z; x' = r - x; z' = 1e-7*x; y = x + z; output y").final));
}

/* The logistic curve is within 2 % of the final value once z = 0.96. */
static void leaves_an_unstable_equilibrium(Algebra *algebra) {
    const bilin_metrics metrics =
        metrics_of(algebra->scope, "input r; var x, z = 1e-9; x' = r - x; z' = 0.01*z*(1 - z); y = x + z; output y");
    assert_true(fabs(metrics.final - 2) < 1e-6);
    assert_true(fabs(metrics.settling_time - 100 * log(24e9)) < 1);
}

static void shows_a_small_change_to_its_end(Algebra *algebra) {
    const bilin_response *response =
        run_model(algebra->scope, "input u; var T = 350; T' = (350 + u - T)/500", (bilin_response_request){BILIN_STEP});
    assert_true(fabs(response->outputs[0].metrics.final - 351) < 1e-6);
    assert_in_range((uintmax_t)response->t[response->count - 1], 2000, 5000);
}

static void says_how_to_let_a_tank_empty(Algebra *algebra) {
    const bilin_response *response =
        run_model(algebra->scope, "var h = 1; h' = -0.5*sqrt(h)", (bilin_response_request){BILIN_INPUT, .horizon = 6});
    assert_non_null(strstr(response->failure, "sqrt(max(x, 0))"));
}

static double slight_swing(double t) {
    return 1e-12 * cos(t);
}

static void follows_a_slight_state_in_stiff_equations(Algebra *algebra) {
    expect_within(algebra->scope, "var x = 1e-12, v, z = 1e9, w = 1; x' = v; v' = -x; z' = 0; w' = -1e6*w; output x",
                  NULL, 100, 1e-4, slight_swing);
}

/* A damping ratio of 0.2. */
static void measures_a_slight_state(Algebra *algebra) {
    const bilin_metrics metrics = metrics_of(
        algebra->scope, "input r; var x, v, z = 1e9; x' = v; v' = 1e-12*tanh(50*r) - 0.4*v - x; z' = 0; output x");
    assert_true(fabs(metrics.overshoot - 100 * exp(-0.2 * M_PI / sqrt(0.96))) < 0.01);
}

static double lag(double t) {
    return 1 - exp(-t);
}

/* d is the integral of rounding alone. */
static void is_not_held_up_by_a_state_of_rounding(Algebra *algebra) {
    expect_within(algebra->scope,
                  "var x, d, w = 1; x' = 1 - x; d' = sin(x)^2 + cos(x)^2 - 1 - d; w' = -1e6*w; output x", NULL, 10,
                  1e-6, lag);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(awaits_a_late_switch),           TRIAL(shows_a_small_change_to_its_end),
        TRIAL(says_how_to_let_a_tank_empty),   TRIAL(gives_a_slow_drift_no_final_value),
        TRIAL(leaves_an_unstable_equilibrium), TRIAL(follows_a_slight_state_in_stiff_equations),
        TRIAL(measures_a_slight_state),        TRIAL(is_not_held_up_by_a_state_of_rounding)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
