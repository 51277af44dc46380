#include "running.h"

#include <string.h>

#define GROUNDED "use electrical; part G = ground() at gnd; "

static double logistic(double t) {
    return 1 / (1 + 99 * exp(-t));
}

static double stiff_pair(double t) {
    return 2 - 2 * exp(-t) - 0.1 * exp(-1e6 * t);
}

static void lumped_equations_take_variable_steps(Algebra *algebra) {
    for (int digits = 4; digits <= 8; digits += 2) {
        expect_within(algebra->scope, "var x = 0.01, g; 0 = x' - x*g; g + x = 1; output x", NULL, 12, pow(10, -digits),
                      logistic);
        const bilin_response *stiff =
            expect_within(algebra->scope, "var a = -0.1, b = 0.1; a' + b' = 4 - a - b; a' - b' = 1e6*(b - a); output a",
                          NULL, 1000, pow(10, -digits), stiff_pair);
        assert_non_null(strstr(stiff->summary, "bdf"));
        assert_in_range(stiff->work.steps, 50, 1500);
    }
}

/* Gear's first four equations part into z' = z^2 - beta z, from z = -1, under an orthogonal change of variables. */
static double gear_first(double t) {
    const double betas[] = {1000, 800, -10, 0.001};
    double sum = 0;
    for (int k = 0; k < 4; k++)
        sum += (k == 0 ? -0.5 : 0.5) * betas[k] / (1 - (1 + betas[k]) * exp(betas[k] * t));
    return sum;
}

static void gears_test_takes_hundreds_of_steps(Algebra *algebra) {
    bilin_source *source = NULL;
    bilin_model *model = NULL;
    bilin_response *response = NULL;
    assert_int_equal(bilin_source_read("transfer-functions/networks/gear.tf", &source, NULL), BILIN_OK);
    assert_int_equal(bilin_model_build(trial_keep(algebra->scope, source), NULL, &model, NULL), BILIN_OK);
    const double at[] = {0.001, 0.01, 0.3, 1, 30, 1000};
    assert_int_equal(bilin_simulate(trial_keep(algebra->scope, model),
                                    &(bilin_response_request){BILIN_INPUT, .at = at, .at_count = 6}, &response, NULL),
                     BILIN_OK);
    assert_true(error_of(trial_keep(algebra->scope, response), gear_first) < 1e-4);
    assert_in_range(response->work.steps, 100, 999);
}

static double twice_cosine(double t) {
    return 2 * cos(t);
}

static double divided_sine(double t) {
    return 0.75 * sin(t);
}

static void circuits_of_index_two_work_by_every_method(Algebra *algebra) {
    const char *across = GROUNDED "part V = voltage(sin(t)) at a, gnd; part C = capacitor(2) at a, gnd; output C.p.i";
    const char *series = GROUNDED
        "part V = voltage(sin(t)) at a, gnd; part K = inductor(1) at a, b; part L = inductor(3) at b, gnd; output b.v";
    expect_within(algebra->scope, across, NULL, 7, 1e-5, twice_cosine);
    expect_within(algebra->scope, series, NULL, 7, 1e-5, divided_sine);
    for (bilin_method method = BILIN_TUSTIN; method <= BILIN_LOBATTO4; method++) {
        const double at[] = {0, 1, 3};
        const bilin_response_request request = {BILIN_INPUT, .sampling = {0.01, method}, .at = at, .at_count = 3};
        const double bound = method == BILIN_BACKWARD_EULER ? 1e-2 : 1e-4;
        trial_near(bilin_method_describe(method)->name,
                   error_of(run_model(algebra->scope, across, request), twice_cosine), 0, bound);
        trial_near(bilin_method_describe(method)->name,
                   error_of(run_model(algebra->scope, series, request), divided_sine), 0, bound);
    }
}

/* A capacitor that discharges through a diode: exp(-v/Vt) - 1 decays at the rate Is/(C Vt). */
static double through_a_diode(double t) {
    return -0.026 * log(exp(-0.7 / 0.026 - t * 1e-6 / 0.026) - expm1(-t * 1e-6 / 0.026));
}

static double warburg_charge(double t) {
    return 2 * (1 - exp(t) * erfc(sqrt(t)));
}

static double delayed_decay(double t) {
    return t < 1 ? 1 : t < 2 ? 2 - t : (t - 2) * (t - 4) / 2;
}

static void equations_mix_with_diodes_impedances_and_delays(Algebra *algebra) {
    expect_within(algebra->scope,
                  GROUNDED
                  "part C = capacitor(1e-6, 0.7) at a, gnd; part D = diode(1e-12, 0.026) at a, gnd; output a.v",
                  NULL, 1e-3, 1e-5, through_a_diode);
    expect_within(algebra->scope,
                  GROUNDED "part V = voltage(2) at a, gnd; part R = resistor(1) at a, b; part W = impedance(1/sqrt(s)) "
                           "at b, gnd; output b.v",
                  NULL, 9, 1e-6, warburg_charge);
    expect_within(algebra->scope, "var x = 1; x' = -(delay(1)*x); output x", NULL, 3, 1e-6, delayed_decay);
}

/* The third node of a long ladder of unit parts rises at the rate 3 exp(-2t) I_3(2t)/t. */
static double ladder_node(double t) {
    double sum = 0;
    for (int n = 0; n < 2000; n++) {
        const double u = t * (n + 0.5) / 2000;
        for (int k = 0; k < 30; k++)
            sum += 3 * exp(-2 * u + (2 * k + 2) * log(u) - lgamma(k + 1) - lgamma(k + 4)) * t / 2000;
    }
    return sum;
}

static void a_long_ladder_goes_through_the_sparse_solver(Algebra *algebra) {
    Text text = {.scope = algebra->scope};
    text_add(&text, GROUNDED "part V = voltage(1) at n0, gnd; output n3.v\n");
    for (int n = 1; n <= 200; n++)
        text_add(&text, "part R%d = resistor(1) at n%d, n%d; part C%d = capacitor(1) at n%d, gnd\n", n, n - 1, n, n, n);
    const double at[] = {1, 4};
    for (int fixed = 0; fixed < 2; fixed++) {
        const bilin_response *response =
            run_model(algebra->scope, text_string(&text),
                      (bilin_response_request){BILIN_INPUT, .sampling = {0.02 * fixed}, .at = at, .at_count = 2});
        assert_true(error_of(response, ladder_node) < 1e-4);
        assert_true(!fixed || response->work.factorizations == 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(lumped_equations_take_variable_steps), TRIAL(gears_test_takes_hundreds_of_steps),
        TRIAL(circuits_of_index_two_work_by_every_method), TRIAL(equations_mix_with_diodes_impedances_and_delays),
        TRIAL(a_long_ladder_goes_through_the_sparse_solver)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
