/* show, c2d and methods. */
#include "support/command.h"

#include <math.h>

static void show_gives_roots_and_fractions(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin show '(s^2+2)/(s+1)^2' --json").out;
    command_says(json, "\"rational\": true");
    command_near(command_json(json, "poles", 2), -1, 1e-12);
    command_near(fabs(command_json(json, "zeros", 1)), sqrt(2), 1e-12);
    command_near(command_json(json, "polynomial", 0), 1, 1e-12);

    const char *text = command_run(0, "bilin show '(s^2+2)/(s+1)^2'").out;
    command_says(text, "-1  (2 times)");
    command_says(text, "0 +/- 1.41421j");
    command_says(text, "-2/(s + 1)\n");
    command_says(text, "3/(s + 1)^2\n");
}

static void show_gives_delays_and_null_for_an_infinite_gain(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin show 'exp(-2*s)/s' --json").out;
    command_says(json, "\"rational\": false");
    command_says(json, "\"dc_gain\": null");
    command_near(command_json(json, "delays", 0), 2, 0);
}

/* At a step of 2, s = (1 - q)/(1 + q), so 1/(s + 3) is (1 + q)/(4 + 2q). */
static void c2d_writes_a_difference_equation(void **state) {
    (void)state;
    command_says(command_run(0, "bilin c2d '1/(s+3)' --dt 2").out,
                 "y[n] = 0.25*u[n]\n     + 0.25*u[n-1]\n     - 0.5*y[n-1];\n");
}

/* A held integrator in a loop is y[n] = y[n-1] + h (u[n-1] - y[n-1]). */
static void c2d_of_a_sampled_loop_takes_its_period(void **state) {
    (void)state;
    const char *listing = command_run(0, "bilin c2d 'feedback(sampled(1, 0.25)/s)'").out;
    command_says(listing, "exact at its samples, dt = 0.25\n// b = [0, 0.25]\n// a = [1, -0.75]");
    command_says(command_run(0, "bilin c2d 'sampled(1/s, 1)' --method zoh").err, "do nothing here");
}

/* The residues of 1/(s^2 + s + 1) are -+j/sqrt(3). */
static void show_leaves_rounding_out_of_residues(void **state) {
    (void)state;
    command_says(command_run(0, "bilin show '1/(s^2+s+1)'").out, " -0.57735j/(s + 0.5 - 0.866025j)");
    command_says(command_run(0, "bilin show '1/(2.2e-8s^2+2e-4s+1)'").out, " -4564.35j/(s + 4545.45 - 4979.3j)");
}

static void c2d_writes_every_form_as_json(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin c2d '1/(s+3)' --dt 2 --json --form tf").out;
    command_near(command_json(json, "b", 1), 0.25, 1e-15);
    command_near(command_json(json, "a", 1), 0.5, 1e-15);

    json = command_run(0, "bilin c2d '1/(s+3)' --dt 2 --json --form sos").out;
    const double row[] = {0.25, 0.25, 0, 1, 0.5, 0};
    for (size_t index = 0; index < 6; index++)
        command_near(command_json(json, "sos", index), row[index], 1e-15);

    json = command_run(0, "bilin c2d '1/(s+3)' --dt 2 --json --form zpk").out;
    command_near(command_json(json, "zeros", 0), -1, 1e-15);
    command_near(command_json(json, "poles", 0), -0.5, 1e-15);
    command_near(command_json(json, "gain", 0), 0.25, 1e-15);

    json = command_run(0, "bilin c2d '1/(s+3)' --dt 2 --json --form ss").out;
    command_near(command_json(json, "A", 0), -0.5, 1e-15);
    command_near(command_json(json, "B", 0) * command_json(json, "C", 0), 0.125, 1e-15);
    command_near(command_json(json, "D", 0), 0.25, 1e-15);

    command_says(command_run(0, "bilin c2d '1/(s+3)' --dt 2 --json --form parallel").out, "\"terms\": [{\"b\": [");
}

static void printed_sections_are_c_and_hold_the_model(void **state) {
    (void)state;
    const char *line = "{ bilin c2d '5/((s+1)(s+2)(s^2+s+1))' --dt 0.1 --form sos; echo '#include <stdio.h>\n"
                       "int main(void) { double gain = 1; for (int k = 0; k < 2; k++) "
                       "gain *= (sos[k][0] + sos[k][1] + sos[k][2])/(sos[k][3] + sos[k][4] + sos[k][5]); "
                       "printf(\"%.17g\", gain); }'; } | cc -x c - -o gain && ./gain";
    command_near(command_cell(command_run(0, line).out, 0, 0), 2.5, 1e-11);
}

static void weights_are_csv(void **state) {
    (void)state;
    const char *csv = command_run(0, "bilin c2d '1/sqrt(s)' --dt 2 --terms 5").out;
    const double weights[] = {1, 1, 0.5, 0.5, 0.375};
    assert_int_equal(command_count(csv, "\n"), 6);
    for (size_t index = 0; index < 5; index++)
        command_near(command_cell(csv, index + 1, 1), weights[index], 1e-12);
}

static void warnings_go_to_standard_error(void **state) {
    (void)state;
    const Transcript run = command_run(0, "bilin c2d '1+1/s+s' --dt 0.1");
    command_says(run.err, "warning: ");
    assert_int_equal(command_count(run.out, "warning"), 0);
}

static void methods_are_listed(void **state) {
    (void)state;
    command_says(command_run(0, "bilin methods").out, "backward-euler");
    command_says(command_run(0, "bilin methods --json").out, "{\"name\": \"radau5\", \"order\": 5, ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(show_gives_roots_and_fractions),
        cmocka_unit_test(show_gives_delays_and_null_for_an_infinite_gain),
        cmocka_unit_test(c2d_writes_a_difference_equation),
        cmocka_unit_test(c2d_of_a_sampled_loop_takes_its_period),
        cmocka_unit_test(show_leaves_rounding_out_of_residues),
        cmocka_unit_test(c2d_writes_every_form_as_json),
        cmocka_unit_test(printed_sections_are_c_and_hold_the_model),
        cmocka_unit_test(weights_are_csv),
        cmocka_unit_test(warnings_go_to_standard_error),
        cmocka_unit_test(methods_are_listed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
