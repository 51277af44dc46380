/* step, impulse and sim, alone and overlaid. */
#include "support/command.h"

#include <math.h>
#include <string.h>

static void step_gives_csv_and_says_what_it_picked(void **state) {
    (void)state;
    const Transcript run = command_run(0, "bilin step '1/(s+1)' --at 0.5,2");
    assert_memory_equal(run.out, "t,y\n0.5,", 8);
    command_near(command_cell(run.out, 2, 1), 1 - exp(-2), 1e-4);
    assert_int_equal(command_count(run.err, "\n"), 1);
}

static void step_gives_metrics(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin step '3/(s^2+s+1)' --json").out;
    command_near(command_json(json, "final", 0), 3, 1e-12);
    command_near(command_json(json, "overshoot", 0), 100 * exp(-M_PI / sqrt(3)), 0.02);
    command_near(command_json(json, "peak_time", 0), 2 * M_PI / sqrt(3), 0.01);
    assert_true(command_json(json, "error_estimate", 0) <= 1e-4);
    assert_true(isnan(command_json(command_run(0, "bilin step '1/(s-1)' --json").out, "final", 0)));
}

static void impulse_and_formula_inputs(void **state) {
    (void)state;
    command_near(command_cell(command_run(0, "bilin impulse '1/(s+2)' --at 1").out, 1, 1), exp(-2), 1e-4);
    command_near(command_cell(command_run(0, "bilin sim 1/s --input 'u=cos(t)' --at 2").out, 1, 1), sin(2), 1e-4);
    command_refuses("bilin sim 1/s", "--input");
}

static void an_overflow_is_status_3(void **state) {
    (void)state;
    command_says(command_run(3, "bilin step '1/(s-10)' --dt 0.01 --time 1000").err, "error: ");
}

static void lists_overlay_every_combination(void **state) {
    (void)state;
    const char *csv = command_run(0, "bilin step 'K*G' --set K=1,2 --set 'G=tf([1], [1, 0]),5/s' --at 1 -o - | "
                                     "sed 's/\".*\"/label/'")
                          .out;
    const double slopes[] = {1, 5, 2, 10};
    assert_memory_equal(csv, "curve,t,y\n", 10);
    assert_int_equal(command_count(csv, "\n"), 5);
    for (size_t index = 0; index < 4; index++)
        command_near(command_cell(csv, index + 1, 2), slopes[index], 1e-3);
}

/* At a step of 1 and with all ones for input, the lag is y[n] = (2 + y[n-1])/3 from 1/3 by Tustin's method, and
 * y[n] = (1 + y[n-1])/2 from 1/2 by backward Euler. */
static void the_continuous_curve_joins_a_list_once(void **state) {
    (void)state;
    const char *csv =
        command_run(0, "bilin step '1/(s+1)' --dt continuous,1 --method tustin,backward-euler --discrete --at 1 | "
                       "sed 's/, / /'")
            .out;
    assert_int_equal(command_count(csv, "\n"), 4);
    command_says(csv, "\ncontinuous,1,0.632");
    command_near(command_cell(csv, 2, 2), 7.0 / 9, 1e-12);
    command_near(command_cell(csv, 3, 2), 0.75, 1e-12);
}

static void with_takes_a_model_or_an_expression_over_the_first(void **state) {
    (void)state;
    const char *line =
        "echo K/s >other.tf; bilin step 'P = 2/s; K*P' --set K=3 --with 4/s --with P --with other.tf --at 1";
    const char *csv = command_run(0, line).out;
    const double slopes[] = {6, 4, 2, 3};
    for (size_t index = 0; index < 4; index++)
        command_near(command_cell(csv, index + 1, 2), slopes[index], 1e-3);
}

static void overlaid_curves_share_the_longest_horizon(void **state) {
    (void)state;
    const char *line = "bilin step '1/(T*s+1)' --set T=1,20 | awk -F, '{end[$1] = $2} END {print end[\"T=1\"] \",\" "
                       "end[\"T=20\"]}'";
    const char *ends = command_run(0, line).out;
    assert_true(command_cell(ends, 0, 1) > 20 * log(50));
    command_near(command_cell(ends, 0, 0), command_cell(ends, 0, 1), 1e-9);
}

static void an_unstable_curve_does_not_stretch_the_horizon(void **state) {
    (void)state;
    const char *last = command_run(0, "bilin step '1/(s+a)' --set a=1,-0.001 | tail -n 1").out;
    command_says(last, "a=-0.001,");
    assert_in_range(command_cell(last, 0, 1), 4, 20);
}

static void overlaid_json_lists_every_curve(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin step 'K/s' --set K=1,2 --at 1 --json").out;
    command_near(command_json(json, "y", 0), 1, 1e-4);
    command_says(json, "\"curves\": [{\"label\": \"K=1\"");
    command_near(command_json(strstr(json, "\"K=2\""), "y", 0), 2, 2e-4);
}

/* The trapezoid rule integrates a ramp exactly. */
static void a_table_gives_the_same_streamed_or_whole(void **state) {
    (void)state;
    command_run(0, "printf 't,other,u\\n0,9,0\\n1.5,9,1.5\\n4,9,4\\n' >ramp.csv");
    const char *csv = command_run(0, "bilin sim 1/s --input ramp.csv --column u --dt 1").out;
    assert_int_equal(command_count(csv, "\n"), 6);
    for (size_t t = 0; t <= 4; t++)
        command_near(command_cell(csv, t + 1, 1), (double)(t * t) / 2, 1e-12);
    const char *json = command_run(0, "bilin sim 1/s --input - --column u --dt 1 --json <ramp.csv").out;
    for (size_t t = 0; t <= 4; t++)
        command_near(command_json(json, "y", t), (double)(t * t) / 2, 1e-12);
}

static void a_model_that_cannot_stream_still_reads_a_pipe(void **state) {
    (void)state;
    const char *csv = command_run(0, "printf '1\\n0\\n0\\n' | bilin sim '1/sqrt(s)' --input - --dt 2 --discrete").out;
    command_near(command_cell(csv, 3, 1), 0.5, 1e-12);
    command_refuses("seq 3 | bilin sim 1/s --input -", "--dt");
}

/* The input stays open until its first answers have come out at the other end. */
static void answers_come_before_the_input_ends(void **state) {
    (void)state;
    const char *line = "mkfifo answered; { seq 400; timeout 60 cat answered; } | "
                       "bilin sim 1 --input - --dt 1 --discrete | { head -n 2; timeout 5 sh -c 'echo >answered'; }";
    assert_string_equal(command_run(0, line).out, "t,y\n0,1\n");
}

static double sample(Transcript run, size_t index) {
    double value;
    assert_true((index + 1) * sizeof value <= run.out_size);
    memcpy(&value, run.out + index * sizeof value, sizeof value);
    return value;
}

static void raw_samples_go_through_every_path(void **state) {
    (void)state;
    command_run(0, "bilin sim 1 --input t --dt 1 --time 40000 --discrete --raw >ramp.raw");
    static const char *const lines[] = {
        "bilin sim 1/s --dt 1 --raw --discrete --input ramp.raw",
        "dd bs=1001 status=none <ramp.raw | bilin sim 1/s --dt 1 --raw --discrete",
        "bilin sim 1/s --dt 1 --raw <ramp.raw",
        "bilin sim 1/s --dt 1 --raw --plot raw.gp <ramp.raw",
    };
    for (size_t index = 0; index < sizeof lines / sizeof lines[0]; index++) {
        const Transcript run = command_run(0, lines[index]);
        assert_int_equal(run.out_size, 40001 * sizeof(double));
        command_near(sample(run, 3), 4.5, 1e-9);
        command_near(sample(run, 40000), 8e8, 1e-2);
    }
    command_says(command_run(3, "bilin sim '1/(s-1)' --dt 1 --raw --discrete <ramp.raw").err, "overflows at t = ");
}

static void bad_raw_input_is_refused(void **state) {
    (void)state;
    command_refuses("printf abc | bilin sim 1/s --dt 1 --raw --discrete", "part of a sample");
    command_refuses("bilin sim 1/s --dt 1 --raw --discrete", "empty");
    command_refuses("head -c 8 /dev/zero | tr '\\0' '\\377' | bilin sim 1/s --dt 1 --raw", "sample 1 ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(step_gives_csv_and_says_what_it_picked),
        cmocka_unit_test(step_gives_metrics),
        cmocka_unit_test(impulse_and_formula_inputs),
        cmocka_unit_test(an_overflow_is_status_3),
        cmocka_unit_test(lists_overlay_every_combination),
        cmocka_unit_test(the_continuous_curve_joins_a_list_once),
        cmocka_unit_test(with_takes_a_model_or_an_expression_over_the_first),
        cmocka_unit_test(overlaid_curves_share_the_longest_horizon),
        cmocka_unit_test(an_unstable_curve_does_not_stretch_the_horizon),
        cmocka_unit_test(overlaid_json_lists_every_curve),
        cmocka_unit_test(a_table_gives_the_same_streamed_or_whole),
        cmocka_unit_test(a_model_that_cannot_stream_still_reads_a_pipe),
        cmocka_unit_test(answers_come_before_the_input_ends),
        cmocka_unit_test(raw_samples_go_through_every_path),
        cmocka_unit_test(bad_raw_input_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
