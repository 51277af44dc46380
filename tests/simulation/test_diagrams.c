#include "running.h"

#include <string.h>

static double saturated_integrator(double t) {
    return t < 2 ? t : 3 - exp(2 - t);
}

static double square(double t) {
    return t * t;
}

/* y' = 1 - y(t - 1) behind the delay, by the method of steps. */
static double delayed_integrator(double t) {
    double sum = 0;
    for (int k = 1; k < t; k++)
        sum -= pow(k - t, k) / tgamma(k + 1);
    return sum;
}

static double halving_echo(double t) {
    return (1 - pow(-0.5, floor(t + 1e-9) + 1)) / 1.5;
}

static double half_order_lag(double t) {
    return 1 - exp(t) * erfc(sqrt(t));
}

static void nonlinear_loops_meet_their_tolerance(Algebra *algebra) {
    for (int digits = 4; digits <= 7; digits += 3) {
        expect_within(algebra->scope, "input r; y = 1/s*sat(r - y, -1, 1)", "3", 8, pow(10, -digits),
                      saturated_integrator);
        expect_within(algebra->scope, "input r; y = r - y^3", "t^2 + t^6", 1.5, pow(10, -digits), square);
        expect_within(algebra->scope, "input r; y = 1/sqrt(s)*(r - y^3)", "8/(3*sqrt(pi))*t^1.5 + t^6", 1.5,
                      pow(10, -digits), square);
    }
}

static void delayed_and_fractional_loops_meet_their_tolerance(Algebra *algebra) {
    for (int digits = 4; digits <= 7; digits += 3) {
        expect_within(algebra->scope, "input r; y = exp(-s)/s*(r - y)", "1", 9, pow(10, -digits), delayed_integrator);
        expect_within(algebra->scope, "input r; y = feedback(exp(-s)/s)*r", "1", 9, pow(10, -digits),
                      delayed_integrator);
        expect_within(algebra->scope, "input r; y = r - 0.5*delay(1)*y", "1", 6, pow(10, -digits), halving_echo);
        expect_within(algebra->scope, "input r; y = 1/sqrt(s)*(r - y)", "1", 20, pow(10, -digits), half_order_lag);
    }
}

static double delayed_relay(double t) { /* a triangle wave between -1 and 1 */
    return t < 1 ? 0 : 1 - fabs(fmod(t, 4) - 2);
}

static double relay_swing(double t) { /* x'' = -sign(x) from x = 1/2 */
    const double since = t - 2 * rint(t / 2);
    return (fmod(rint(t / 2), 2) == 0 ? 0.5 : -0.5) * (1 - since * since);
}

static double sliding(double t) {
    return fmin(t, 0.5);
}

static double pulse_into_a_lag(double t) {
    return t < 1 ? 0 : t < 1.01 ? 100 * -expm1(1 - t) : 100 * (exp(1.01 - t) - exp(1 - t));
}

static void switches_are_followed(Algebra *algebra) {
    expect_within(algebra->scope, "input r; y = exp(-s)/s*(2*step(-y) - r)", "1", 6, 1e-3, delayed_relay);
    expect_within(algebra->scope, "var x = 0.5; x'' = -sign(x); output x", NULL, 9, 1e-6, relay_swing);
    expect_within(algebra->scope, "input r; y = 1/s*sign(r - y)", "0.5", 2, 1e-2, sliding);
    expect_within(algebra->scope, "y = 100/(s+1)*(step(t - 1) - step(t - 1.01))", NULL, 50, 1e-6, pulse_into_a_lag);
    expect_within(algebra->scope, "input r; y = 100/(s+1)*r", "step(t - 1) - step(t - 1.01)", 50, 1e-6,
                  pulse_into_a_lag);
}

/* A gain of 2, sampled every 0.3 s, around an integrator: the error falls to 0.4 of itself along each straight line. */
static double digital_loop(double t) {
    const double samples = floor(t / 0.3);
    return 1 - pow(0.4, samples) * (1 - 2 * (t - 0.3 * samples));
}

static void a_sampled_loop_is_exact_between_its_samples(Algebra *algebra) {
    const char *text = "feedback(sampled(2, 0.3)/s)";
    expect_within(algebra->scope, text, "1", 3, 1e-7, digital_loop);
    assert_true(error_of(run_model(algebra->scope, text, (bilin_response_request){.sampling = {0.1}, .horizon = 3}),
                         digital_loop) < 1e-12);
}

static double lag_loop(double t) {
    return (1 - exp(-2 * t)) / 2;
}

static void each_method_keeps_its_order_through_the_jump(Algebra *algebra) {
    for (bilin_method method = BILIN_TUSTIN; method <= BILIN_LOBATTO4; method++) {
        const double at[] = {0.4};
        double errors[2];
        for (int k = 0; k < 2; k++)
            errors[k] = error_of(
                run_model(algebra->scope, "input r; y = 1/(s+1)*sat(r - y, -5, 5)",
                          (bilin_response_request){.sampling = {0.025 / (k + 1), method}, .at = at, .at_count = 1}),
                lag_loop);
        trial_near(bilin_method_describe(method)->name, log2(errors[0] / errors[1]),
                   bilin_method_describe(method)->order, 0.15);
    }
}

static double lag_impulse(double t) {
    return exp(-2 * t);
}

static void metrics_and_impulses_are_those_of_the_closed_loop(Algebra *algebra) {
    const char *text = "input r; e = r - y; y = 1/(s+1)*e; output y, e";
    const bilin_response *step = run_model(algebra->scope, text, (bilin_response_request){0});
    trial_near("final", step->outputs[0].metrics.final, 0.5, 1e-12);
    trial_near("rise", step->outputs[0].metrics.rise_time, log(9) / 2, 1e-4);
    trial_near("settling", step->outputs[1].metrics.settling_time, log(50) / 2, 1e-3);
    assert_true(error_of(run_model(algebra->scope, text, (bilin_response_request){.stimulus = BILIN_IMPULSE}),
                         lag_impulse) < 1e-4);
    assert_true(isnan(run_model(algebra->scope, "input r; y = 1/(s-2)*(r - y)", (bilin_response_request){0})
                          ->outputs[0]
                          .metrics.final));
}

static double lower_root(double t) {
    return 0.5 - sqrt(0.25 - t);
}

static void the_samples_before_a_lost_solution_are_kept(Algebra *algebra) {
    for (int fixed = 0; fixed < 2; fixed++) {
        const bilin_response *response =
            run_model(algebra->scope, "y = y^2 + t",
                      (bilin_response_request){BILIN_INPUT, .sampling = {fixed * 0.008}, .horizon = 2});
        assert_non_null(strstr(response->failure, "loop through y has no solution at t = 0.25"));
        trial_near("last time", response->t[response->count - 1], 0.245, 0.005);
        assert_true(error_of(response, lower_root) < 1e-4);
    }
}

/* A ramp is clipped, delayed and integrated. Where the clipping starts just after a point of a grid, that grid and its
 * halves all make one error, and every estimate here would be low. A few still are: see docs/diagrams.md. */
static void a_kink_beside_a_grid_point_is_counted(Algebra *algebra) {
    const double end = 4, tolerance = 1e-7;
    int low_estimates = 0;
    for (int k = 1; k < 16; k++) {
        const double limit = k / 8.0 + 2e-4, wanted = 3 * limit - limit * limit / 2;
        char text[100];
        snprintf(text, sizeof text, "input r; y = exp(-s)/s*min(1/s*r, %.17g)", limit);
        const bilin_response *response =
            run_model(algebra->scope, text,
                      (bilin_response_request){
                          BILIN_INPUT, {.expression = "1"}, .tolerance = tolerance, .at = &end, .at_count = 1});
        const double error = fabs(response->outputs[0].values[0] / wanted - 1);
        if (!(error <= tolerance))
            fail_msg("%s\nis off by %g: %s", text, error, response->summary);
        low_estimates += error > 3 * response->error_estimate;
    }
    assert_in_range(low_estimates, 0, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(nonlinear_loops_meet_their_tolerance),
                                       TRIAL(delayed_and_fractional_loops_meet_their_tolerance),
                                       TRIAL(switches_are_followed),
                                       TRIAL(a_kink_beside_a_grid_point_is_counted),
                                       TRIAL(a_sampled_loop_is_exact_between_its_samples),
                                       TRIAL(each_method_keeps_its_order_through_the_jump),
                                       TRIAL(metrics_and_impulses_are_those_of_the_closed_loop),
                                       TRIAL(the_samples_before_a_lost_solution_are_kept)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
