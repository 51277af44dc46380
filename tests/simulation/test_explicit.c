/* Explicit steps: their corners, their hand-over to BDF, and the error control that both share. */
#include "running.h"

#include <string.h>

static const double TOLERANCES[] = {1e-4, 1e-7, 1e-10};

static void expect_method(const bilin_response *response, const char *method) {
    if (strncmp(response->summary, method, strlen(method)) != 0)
        fail_msg("wanted %s, and ran %s", method, response->summary);
}

static void expect_explicit(Scope *scope, const char *text, const char *input, double horizon,
                            double (*exact)(double t)) {
    for (size_t k = 0; k < COUNT_OF(TOLERANCES); k++)
        expect_method(expect_within(scope, text, input, horizon, TOLERANCES[k], exact), "dop853");
}

static double saturated(double t) {
    return t < 2 ? t : 3 - exp(2 - t);
}

static double rectified(double t) {
    return 2 * floor(t / M_PI) + 1 - cos(fmod(t, M_PI));
}

static double dead(double t) {
    return pow(fmax(0, t - 2), 2) / 2;
}

static double stairs(double t) {
    return floor(t) * (t - (floor(t) + 1) / 2);
}

static double triangle(double t) {
    return acos(cos(10 * t)) / 10;
}

static void steps_to_kinks_and_jumps(Algebra *algebra) {
    expect_explicit(algebra->scope, "input r; y = 1/s*sat(r - y, -1, 1)", "3", 10, saturated);
    expect_explicit(algebra->scope, "input r; y = 1/s*min(r - y, 1)", "3", 10, saturated);
    expect_explicit(algebra->scope, "input r; y = 1/s*abs(r)", "sin(t)", 50, rectified);
    expect_explicit(algebra->scope, "input r; y = 1/s*r", "abs(sin(t))", 50, rectified);
    expect_explicit(algebra->scope, "input r; y = -1/s*deadzone(r, 2)", "-t", 7, dead);
    expect_explicit(algebra->scope, "var y; y' = floor(t)", NULL, 7, stairs);
    expect_explicit(algebra->scope, "var y; y' = ceil(t) - 1", NULL, 7, stairs);
    expect_explicit(algebra->scope, "var y; y' = round(t - 0.5)", NULL, 7, stairs);
    expect_explicit(algebra->scope, "var y; y' = sign(sin(10*t))", NULL, 100, triangle);
}

/* The time for which sin(t) has been above 0.9999. */
static double grazed(double t) {
    const double half = acos(0.9999), since = fmod(t, 2 * M_PI) - (M_PI / 2 - half);
    return 2 * half * floor(t / (2 * M_PI)) + fmin(fmax(since, 0), 2 * half);
}

static void finds_a_brief_crossing(Algebra *algebra) {
    expect_explicit(algebra->scope, "var y; y' = step(sin(t) - 0.9999)", NULL, 100, grazed);
}

static double swing(double t) {
    return 1e-12 * sin(100 * t);
}

static double halved(double t) {
    return 1 - exp(-t / 2);
}

static void takes_unlike_scales_and_linear_loops(Algebra *algebra) {
    expect_explicit(algebra->scope, "var x, v, z = 1e6; x' = 100*(v + 1e-12); v' = -100*x; z' = 0; output x", NULL, 1,
                    swing);
    expect_explicit(algebra->scope, "var x, a, b; x' = a; a + b + x = 1; 3*a - b + x = 1; output x", NULL, 10, halved);
}

static double tracked(double t) {
    return cos(t) - exp(-1e6 * t);
}

static void leaves_stiff_equations_to_bdf(Algebra *algebra) {
    const bilin_response *response =
        expect_within(algebra->scope, "var y; y' = 1e6*(cos(t) - y) - sin(t)", NULL, 10, 1e-4, tracked);
    expect_method(response, "bdf");
    assert_in_range(response->work.steps, 1, 1000);
}

static double bell(double t) {
    return (1 + erf(30 * (t - 11.3))) * sqrt(M_PI) / 60;
}

static void misses_no_smooth_pulse(Algebra *algebra) {
    const char *const text = "input r; y = 1/s*r; z = tanh(y); output y, z", *const pulse = "exp(-(30*(t - 11.3))^2)";
    expect_explicit(algebra->scope, text, pulse, 20, bell);
    const bilin_response *forced = run_model(
        algebra->scope, text,
        (bilin_response_request){BILIN_INPUT, {.expression = pulse}, .horizon = 20, .sampling.method = BILIN_BDF});
    expect_method(forced, "bdf");
    assert_true(error_of(forced, bell) < 1e-4);
}

static void bdf_misses_no_pulse_or_crest_in_the_equations(Algebra *algebra) {
    const char *const pulse = "var y, z = 1; y' = exp(-(30*(t - 11.3))^2); z' = -1e6*z; output y",
                      *const crests = "var y, z = 1; y' = step(sin(t) - 0.9999); z' = -1e6*z; output y";
    expect_method(expect_within(algebra->scope, pulse, NULL, 20, 1e-4, bell), "bdf");
    expect_method(expect_within(algebra->scope, crests, NULL, 100, 1e-4, grazed), "bdf");
}

/* Each sample takes a hundredth off the error, and the output is straight between them. */
static double held(double t) {
    const double samples = floor(100 * t);
    return 1 - pow(0.99, samples) * (1 - (t - samples / 100));
}

static void runs_thousands_of_samples(Algebra *algebra) {
    expect_within(algebra->scope, "input r; y = 1/s*sat(sampled(1, 0.01)*(r - y), -2, 2)", "1", 30, 1e-4, held);
}

static void owns_up_to_chaos(Algebra *algebra) {
    const bilin_response *response = run_model(
        algebra->scope, "var x = 1, y = 1, z = 1; x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z; output x",
        (bilin_response_request){BILIN_INPUT, .horizon = 80});
    expect_method(response, "dop853");
    assert_true(response->tolerance_missed);
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(steps_to_kinks_and_jumps),
                                       TRIAL(finds_a_brief_crossing),
                                       TRIAL(takes_unlike_scales_and_linear_loops),
                                       TRIAL(leaves_stiff_equations_to_bdf),
                                       TRIAL(misses_no_smooth_pulse),
                                       TRIAL(bdf_misses_no_pulse_or_crest_in_the_equations),
                                       TRIAL(runs_thousands_of_samples),
                                       TRIAL(owns_up_to_chaos)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
