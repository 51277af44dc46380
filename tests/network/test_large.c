#include "../simulation/running.h"

#include <string.h>

enum { SECTIONS = 10000 };

/* 1 ohm and 1 F in all. */
static const char *ladder_text(Scope *scope) {
    Text text = {.scope = scope};
    text_add(&text, "input u; use electrical; part G = ground() at gnd; part V = voltage(u) at n0, gnd\n");
    for (int n = 1; n <= SECTIONS; n++)
        text_add(&text, "part R%d = resistor(1/%d) at n%d, n%d; part C%d = capacitor(1/%d) at n%d, gnd\n", n, SECTIONS,
                 n - 1, n, n, SECTIONS, n);
    text_add(&text, "output n%d.v", SECTIONS);
    return text_string(&text);
}

/* The step response at the open end, as a sum over the modes. */
static double ladder_end(double t) {
    double sum = 1;
    for (int k = 1; k < 2 * SECTIONS; k += 2) {
        const double angle = M_PI * k / (2 * SECTIONS + 1), rate = pow(2 * SECTIONS * sin(angle / 2), 2);
        sum -= 2.0 / (2 * SECTIONS + 1) * sin(SECTIONS * angle) / tan(angle / 2) * exp(-rate * t);
    }
    return sum;
}

static void a_long_ladder_has_metrics_and_keeps_its_variable_steps(Algebra *algebra) {
    const double at[] = {0.05, 0.3, 1};
    const bilin_response *response =
        run_model(algebra->scope, ladder_text(algebra->scope), (bilin_response_request){.at = at, .at_count = 3});
    assert_non_null(strstr(response->summary, "bdf"));
    assert_true(error_of(response, ladder_end) <= response->error_estimate && response->error_estimate <= 1e-4);
    trial_near("the final value", response->outputs[0].metrics.final, 1, 1e-6);
    trial_near("the value once settled", ladder_end(response->outputs[0].metrics.settling_time), 0.98, 1e-5);
}

static void metrics_can_be_done_without(Algebra *algebra) {
    const double at[] = {1};
    const bilin_response *response =
        run_model(algebra->scope, "input u; var x; x' = u - x; output x",
                  (bilin_response_request){.at = at, .at_count = 1, .without_metrics = true});
    trial_near("x", response->outputs[0].values[0], 1 - exp(-1), 1e-4);
    assert_true(isnan(response->outputs[0].metrics.final));
}

static const bilin_response *run_bdf(Scope *scope, const char *text, double horizon, double tolerance) {
    const bilin_response *response = run_model(scope, text,
                                               (bilin_response_request){BILIN_INPUT, .sampling = {.method = BILIN_BDF},
                                                                        .tolerance = tolerance, .horizon = horizon});
    assert_null(response->failure);
    assert_false(response->tolerance_missed);
    return response;
}

static double joined_capacitors(double t) {
    return 1 - exp(-t / 2);
}

/* Beside the strap's conductance, the capacitors and the other resistor are less than rounding. */
static void a_tiny_resistor_swamps_nothing(Algebra *algebra) {
    const bilin_response *response =
        run_bdf(algebra->scope,
                "use electrical; part G = ground() at gnd; part V = voltage(1) at a, gnd\n"
                "part R = resistor(1e6) at a, b; part S = resistor(1e-12) at b, c\n"
                "part B = capacitor(1e-6) at b, gnd; part C = capacitor(1e-6) at c, gnd; output c.v",
                10, 1e-7);
    assert_true(error_of(response, joined_capacitors) < 1e-7);
}

static double charging(double t) {
    return 1 - exp(-t / 3);
}

/* At the start the state is 0, and far less than the rounding of the diode's large current. */
static void a_large_current_elsewhere_does_not_stop_the_start(Algebra *algebra) {
    const bilin_response *response =
        run_bdf(algebra->scope,
                "use electrical; part G = ground() at gnd; part V = voltage(1) at a, gnd\n"
                "part S = resistor(1e-4) at a, d; part D = diode(1e-9, 0.03) at d, gnd\n"
                "part R = resistor(0.3) at a, b; part C = capacitor(1) at b, c; part Q = resistor(2.7) at c, gnd\n"
                "output C.v",
                10, 1e-7);
    assert_true(error_of(response, charging) < 1e-7);
}

/* The capacitor's voltage is made to be 1 - cos t, so that the diode passes sin t + 2. */
static double diode_current(double t) {
    return 2 + sin(t);
}

static void a_diodes_current_is_followed_to_a_tight_tolerance(Algebra *algebra) {
    const bilin_response *response =
        run_bdf(algebra->scope,
                "use electrical; part G = ground() at gnd; part D = diode(1e-12, 0.026) at a, b\n"
                "part V = voltage(1 - cos(t) + 0.026*log(1 + (2 + sin(t))/1e-12)) at a, gnd\n"
                "part C = capacitor(1) at b, gnd; part L = current(2) at gnd, b; output D.p.i",
                20, 1e-8);
    assert_true(error_of(response, diode_current) < 1e-8);
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(a_long_ladder_has_metrics_and_keeps_its_variable_steps),
                                       TRIAL(metrics_can_be_done_without), TRIAL(a_tiny_resistor_swamps_nothing),
                                       TRIAL(a_large_current_elsewhere_does_not_stop_the_start),
                                       TRIAL(a_diodes_current_is_followed_to_a_tight_tolerance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
