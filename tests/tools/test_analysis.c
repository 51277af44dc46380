/* bode, nyquist, margins, stability, roots and sweep. */
#include "support/command.h"

#include <math.h>

static void bode_gives_the_response(void **state) {
    (void)state;
    const char *csv = command_run(0, "bilin bode 'exp(-s)/(s+1)' --at 1,10").out;
    command_says(csv, "w,re,im,db,phase\n");
    command_near(command_cell(csv, 1, 3), -10 * log10(2), 1e-10);
    command_near(command_cell(csv, 2, 4), -(10 + atan(10)) * 180 / M_PI, 1e-8);
    command_near(command_cell(command_run(0, "bilin bode 1/s --band 1Hz:1kHz").out, 1, 0), 2 * M_PI, 1e-12);
}

static void bode_with_a_step_reports_the_discrete_and_draws_both(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin bode 1/s --dt 2 --at 0.5,1 --json --plot both.gp").out;
    command_near(command_json(json, "im", 1), -1 / tan(1), 1e-12);
    command_run(0, "grep -q continuous both.gp && grep -q tustin both.gp");
}

/* A Butterworth filter is 3 dB down at its corner. */
static void bode_answers_in_the_unit_that_was_asked(void **state) {
    (void)state;
    const char *screen =
        command_run_on_terminal(0, "bilin bode 'x = s/(2pi*750); 1/(x^2+sqrt(2)x+1)' --band 1Hz:20kHz").out;
    command_says(screen, "Frequency (Hz)");
    command_says(screen, "750 Hz, 3 dB below");
    command_says(command_run_on_terminal(0, "bilin bode '1/(s+2)'").out, " 2 rad/s, 3 dB below");
    assert_int_equal(command_count(command_run_on_terminal(0, "bilin bode '1/(s^2+s)'").out, "bandwidth"), 0);
    command_run(0, "bilin bode 1/s --dt 1ms --band 1Hz:500Hz --plot hz.gp && grep -q '500 Hz' hz.gp");
}

static void nyquist_counts_anticlockwise_turns_as_negative(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin nyquist '2/(s-1)' --json").out;
    command_says(json, "\"encirclements\": -1,");
    command_says(json, "\"open_loop_unstable\": 1,");
    command_says(json, "\"closed_loop_unstable\": 0,");
    command_says(command_run(0, "bilin nyquist '9/(s+1)^3'").out, "N = 2");
    command_near(command_cell(command_run(0, "bilin nyquist '2/(s-1)' -o -").out, 1, 1), -2, 1e-3);
}

static void a_feedback_call_is_opened_unless_it_is_the_loop(void **state) {
    (void)state;
    const Transcript run = command_run(0, "bilin margins 'feedback(2/(s+1)^3)' --json");
    command_near(command_json(run.out, "gain_margin", 0), 4, 1e-9);
    command_says(run.err, "note: ");
    const char *json = command_run(0, "bilin margins 'feedback(2/(s+1)^3)' --as-loop --json").out;
    command_near(command_json(json, "gain_margin", 0), 3, 1e-9);
    assert_int_equal(command_count(command_run(0, "bilin nyquist 'feedback(K/s)' --set K=1,2").err, "note: "), 1);
}

static void margins_of_an_integrator_with_a_delay(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin margins 'exp(-s)/s' --json").out;
    command_near(command_json(json, "gain_crossovers", 0), 1, 1e-9);
    command_near(command_json(json, "phase_margins", 0), 90 - 180 / M_PI, 1e-7);
    command_near(command_json(json, "phase_crossovers", 0), M_PI / 2, 1e-9);
    command_near(command_json(json, "delay_margin", 0), M_PI / 2 - 1, 1e-9);
    command_near(command_json(json, "gain_range", 1), M_PI / 2, 1e-9);
    command_says(command_run(0, "bilin margins 'exp(-s)/s'").out, "1.5708 (3.922 dB) at 1.5708 rad/s");
}

static void margins_that_do_not_exist_are_null(void **state) {
    (void)state;
    command_says(command_run(0, "bilin margins '2*exp(-s)/s' --json").out, "\"gain_range\": null");
    const char *json = command_run(0, "bilin margins 1/s --json").out;
    command_says(json, "\"gain_margin\": null");
    command_says(json, "\"gain_range\": [0, null]");
}

static void stability_puts_its_verdict_in_the_status(void **state) {
    (void)state;
    command_says(command_run(0, "bilin stability '1/(s+1)'").out, " stable\n");
    command_says(command_run(1, "bilin stability 1/s").out, " marginal\n");
    command_says(command_run(1, "bilin stability 'feedback(2*exp(-s))' --json").out, "\"unstable_roots\": null");
    const Transcript run = command_run(1, "bilin stability 'feedback(10/s)' --dt 0.5 --method zoh --json");
    command_near(command_json(run.out, "spectral_radius", 0), 4, 1e-12);
    command_says(command_run(0, "bilin stability 'feedback(10/s)' --dt 0.5 2>&1").out, "sampled");
}

static void roots_come_rightmost_first(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin roots '1/cosh(sqrt(s))' --count 2 --json").out;
    command_near(command_json(json, "roots", 0), -M_PI * M_PI / 4, 1e-8);
    command_near(command_json(json, "roots", 2), -9 * M_PI * M_PI / 4, 1e-8);
    command_says(command_run(0, "bilin roots '1/(s^2+2s+5)'").out, "-1 +/- 2j\n");
}

static void sweep_refines_the_stable_range(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin sweep 'feedback(K/(s+1)^3)' --vary K=-3:10:12 --json").out;
    command_near(command_json(json, "stable_ranges", 0), -1, 1e-6);
    command_near(command_json(json, "stable_ranges", 1), 8, 1e-6);
    assert_int_equal(command_count(json, "\"verdict\""), 12);
    json = command_run(0, "bilin sweep 'feedback(10/s)' --method zoh --vary dt=10ms:1:9:log --json").out;
    command_near(command_json(json, "stable_ranges", 1), 0.2, 1e-6);
}

static void a_chart_varies_its_last_parameter_fastest(void **state) {
    (void)state;
    assert_string_equal(command_run(0, "bilin sweep '1/(s+a-b)' --vary a=1:3:2 --vary b=0:2:2").out,
                        "a,b,verdict,unstable_roots\n1,0,stable,0\n1,2,unstable,1\n3,0,stable,0\n3,2,stable,0\n");
}

static void shards_join_into_the_whole(void **state) {
    (void)state;
    const char *line = "run() { bilin sweep 'feedback(K*delay(T)/s)' --vary K=1:3:5 --vary T=0.1:2:7 \"$@\"; }; "
                       "for i in 1 2 3; do run --shard $i/3 -o part$i.csv; done; "
                       "awk 'NR == 1 || FNR > 1' part?.csv >joined.csv; run | cmp - joined.csv && wc -l <joined.csv";
    assert_string_equal(command_run(0, line).out, "36\n");
}

static void a_locus_has_a_row_for_each_root(void **state) {
    (void)state;
    const char *csv = command_run(0, "bilin sweep 'feedback(K/(s*(s+2)))' --vary K=2:5:2 --locus").out;
    assert_int_equal(command_count(csv, "\n"), 5);
    command_near(command_cell(csv, 4, 3), -1, 1e-9);
    command_near(fabs(command_cell(csv, 4, 4)), 2, 1e-9);
}

static void questions_put_as_a_book_puts_them_are_redirected(void **state) {
    (void)state;
    command_says(command_run(0, "bilin stability 's^4+2s^3+3s^2+4s+5'").err, "give 1/(p)");
    command_says(command_run(0, "bilin roots 's + 2exp(-s)'").err, "give 1/(p)");
    assert_int_equal(command_count(command_run(0, "bilin sweep 's^3+s^2+s+K' --vary K=1:2:9").err, "give 1/(p)"), 1);
    assert_string_equal(command_run(0, "bilin stability '2exp(-s)'").err, "");
    command_says(command_run(0, "bilin sweep 'K/(s^2+s)' --vary K=1:2:3 --locus").err, "give feedback(L)");
}

static void units_and_the_ends_of_bands_are_exact(void **state) {
    (void)state;
    command_near(command_cell(command_run(0, "bilin bode '1/(s+1)' --at 0").out, 1, 4), 0, 0);
    const char *csv = command_run(0, "bilin step 1/s --at 2min,1.5h").out;
    command_near(command_cell(csv, 1, 1), 120, 1e-9);
    command_near(command_cell(csv, 2, 1), 5400, 1e-9);
    const char *line =
        "printf 'Hz,re,im\\n1,1,0\\n10,1,0\\n100,1,0\\n10000,1,0\\n' | bilin fit - --band 1Hz:10kHz --json";
    command_near(command_json(command_run(0, line).out, "band", 1), 2e4 * M_PI, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bode_gives_the_response),
        cmocka_unit_test(bode_answers_in_the_unit_that_was_asked),
        cmocka_unit_test(bode_with_a_step_reports_the_discrete_and_draws_both),
        cmocka_unit_test(nyquist_counts_anticlockwise_turns_as_negative),
        cmocka_unit_test(a_feedback_call_is_opened_unless_it_is_the_loop),
        cmocka_unit_test(margins_of_an_integrator_with_a_delay),
        cmocka_unit_test(margins_that_do_not_exist_are_null),
        cmocka_unit_test(stability_puts_its_verdict_in_the_status),
        cmocka_unit_test(roots_come_rightmost_first),
        cmocka_unit_test(sweep_refines_the_stable_range),
        cmocka_unit_test(a_chart_varies_its_last_parameter_fastest),
        cmocka_unit_test(shards_join_into_the_whole),
        cmocka_unit_test(a_locus_has_a_row_for_each_root),
        cmocka_unit_test(questions_put_as_a_book_puts_them_are_redirected),
        cmocka_unit_test(units_and_the_ends_of_bands_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
