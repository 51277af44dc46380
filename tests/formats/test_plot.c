/* Pictures of results that are filled in here. An SVG file shows what gnuplot really wrote. */
#include "bilin/plot.h"

#include "base/scope.h"
#include "support/command.h"
#include "support/scratch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { POINTS = 400 };

static bilin_report report;
static const bilin_canvas svg = {.path = "p.svg", .title = "G"};

/* The step response of 1/(s^2 + s + 1), times `gain`. */
static bilin_status plot_step(const bilin_canvas *canvas, double gain) {
    double t[POINTS], y[POINTS];
    const double w = sqrt(0.75);
    for (int i = 0; i < POINTS; i++) {
        t[i] = 0.03 * i;
        y[i] = gain * (1 - exp(-t[i] / 2) * (cos(w * t[i]) + sin(w * t[i]) / (2 * w)));
    }
    const bilin_output output = {"y", y, {gain, 1.6376, 8.0763, 16.303, 0, 1.16303 * fabs(gain), 3.6276, 0.4882}};
    const bilin_response response = {.count = POINTS, .t = t, .output_count = 1, .outputs = &output};
    return bilin_plot_responses((const bilin_response *[]){&response}, NULL, 1, canvas, &report);
}

static void shows(bilin_status status, const char *const *words) {
    if (status != BILIN_OK)
        fail_msg("%s", report.error);
    const char *picture = scratch_read("p.svg");
    for (; *words != NULL; words++)
        if (strstr(picture, *words) == NULL)
            fail_msg("the picture does not say %s", *words);
}
#define SHOWS(status, ...) shows(status, (const char *const[]){__VA_ARGS__, NULL})

static void each_ending_gives_its_format(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"p.png", "\x89PNG"}, {"p.SVG", "<svg"}, {"p.pdf", "%PDF"}, {"p.gp", "<< END"}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_int_equal(plot_step(&(bilin_canvas){.path = files[i][0]}, 1), BILIN_OK);
        command_says(scratch_read(files[i][0]), files[i][1]);
    }
    assert_int_equal(system("gnuplot -e 'set terminal svg' p.gp > p.svg"), 0);
    SHOWS(BILIN_OK, "Step response");
    assert_int_equal(plot_step(&(bilin_canvas){.path = "p.jpg"}, 1), BILIN_BAD_INPUT);
    command_says(report.error, "p.jpg");
}

static void a_terminal_picture_fits_its_terminal(void **state) {
    (void)state;
    FILE *terminal = fopen("screen", "w");
    assert_int_equal(plot_step(&(bilin_canvas){.terminal = terminal, .columns = 60, .rows = 20}, 1), BILIN_OK);
    fclose(terminal);
    const char *screen = scratch_read("screen");
    command_says(screen, "Time (s)");
    command_says(screen, "*****");
    assert_in_range(command_count(screen, "\n"), 18, 20);
    for (; *screen != '\0'; screen = strchr(screen, '\n') + 1)
        assert_in_range(strcspn(screen, "\n"), 1, 60);
}

static void step_metrics_are_marked_at_any_scale(void **state) {
    (void)state;
    SHOWS(plot_step(&svg, 1), "Step response: G", "Time (s)", "rise time 1.64 s", "settling time 8.08 s",
          "overshoot 16.3 %", "peak 1.163 at 3.63 s", "final value 1 ± 2 %");
    SHOWS(plot_step(&(bilin_canvas){.path = "p.svg", .time_unit = "min"}, 1), "Time (min)", "rise time 1.64 min");
    SHOWS(plot_step(&(bilin_canvas){.path = "p.svg", .time_unit = "`id` 'd_1'"}, 1), "Time (`id` 'd_1')",
          "settling time 8.08 `id` 'd_1'");
    SHOWS(plot_step(&svg, -2), "peak −2.326 at 3.63 s", "final value −2");
    SHOWS(plot_step(&svg, 1e300), "final value 1e300");
    SHOWS(plot_step(&svg, 1e-200), "final value 1e−200");
    SHOWS(plot_step(&svg, 0), "final value 0");
    SHOWS(plot_step(&svg, NAN), "Time (s)");
}

static void names_stay_text(void **state) {
    (void)state;
    const char *path = "|touch it's `x` @y\n.svg";
    const bilin_canvas canvas = {.path = path, .title = "`touch ran` @m \"a_b^2\" 'c' \\n %s\r\n<\xB5>"};
    assert_int_equal(plot_step(&canvas, 1), BILIN_OK);
    command_says(scratch_read(path), "`touch ran` @m \"a_b^2\" 'c' \\n %s &lt;µ>");
    assert_int_equal(access("ran", F_OK), -1);
}

static bilin_status plot_with_gnuplot(const char *script) {
    const char *usual = getenv("PATH");
    char *path = strdup(usual != NULL ? usual : "");
    remove("gnuplot");
    if (script != NULL) {
        scratch_write_text("gnuplot", script);
        chmod("gnuplot", 0700);
    }
    setenv("PATH", ".", 1);
    const bilin_status status = plot_step(&svg, 1);
    setenv("PATH", path, 1);
    free(path);
    return status;
}

static void a_faulty_gnuplot_leaves_the_old_picture(void **state) {
    (void)state;
    static const char *const faults[][2] = {
        {NULL, "gnuplot was not found"},
        {"#!/bin/sh\necho half; echo no such terminal >&2; exit 1", "no such terminal"},
        {"#!/bin/sh\necho half; kill -9 $$", "signal 9"},
        {"#!/bin/sh\n", "drew nothing"}};
    scratch_write_text("p.svg", "old");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        assert_int_equal(plot_with_gnuplot(faults[i][0]), BILIN_IO);
        command_says(report.error, faults[i][1]);
        assert_string_equal(scratch_read("p.svg"), "old");
    }
}

static void several_curves_get_a_legend(void **state) {
    (void)state;
    const double t[] = {0, 1e-3, 2e-3}, values[] = {1e-3, INFINITY, 2e-3};
    const bilin_output outputs[] = {{.name = "speed", .values = values}, {.name = "current", .values = t}};
    const bilin_response response = {BILIN_INPUT, 3, t, values, 2, .outputs = outputs};
    const bilin_response *const both[] = {&response, &response};
    SHOWS(bilin_plot_responses(both, NULL, 1, &svg, &report), ">speed<", ">current<", ">input<", "Time (ms)");
    SHOWS(bilin_plot_responses(both, (const char *[]){"K=1", "K=2"}, 2, &svg, &report), "K=1: speed", "K=2: current");
    assert_int_equal(bilin_plot_responses(both, NULL, 0, &svg, &report), BILIN_BAD_INPUT);
}

static void bode_marks_the_nyquist_frequency(void **state) {
    (void)state;
    const double w[] = {0, 1, 10, 31}, db[] = {INFINITY, 0, -20, -30}, phase[] = {-90, -90, -90, -90};
    const bilin_bode continuous = {.count = 4, .w = w, .db = db, .phase = phase};
    bilin_bode discrete = continuous;
    discrete.step = 0.1;
    SHOWS(bilin_plot_bode((const bilin_bode *[]){&continuous, &discrete}, (const char *[]){"1/s", "tustin"}, 2, &svg,
                          &report),
          "Magnitude (dB)", "Phase (degrees)", "Frequency (rad/s)", "31.42 rad/s", ">tustin<");
}

static void nyquist_states_its_counts_and_margins(void **state) {
    (void)state;
    const double w[] = {0, 1e-4, 1, 1e4}, magnitude[] = {INFINITY, 1e4, 1, 1e-4}, phase[] = {0, -90, -90, -90};
    const bilin_margins margins = {.gain_margin = INFINITY, .phase_margin = 90, .phase_margin_w = 1};
    bilin_nyquist curve = {.count = 4, .w = w, .magnitude = magnitude, .phase = phase, .margins = &margins};
    const bilin_nyquist *const curves[] = {&curve, &curve};
    SHOWS(bilin_plot_nyquist(curves, NULL, 1, &svg, &report), "N = 0", "P = 0", "is stable", "phase margin 90°", ">∞<",
          ">10⁴<");
    curve.verdict = BILIN_UNSTABLE;
    curve.closed_loop_unstable = BILIN_COUNT_INFINITE;
    SHOWS(bilin_plot_nyquist(curves, NULL, 2, &svg, &report), "model 2 (N = ?, P = 0, Z = ∞: unstable)");
}

static void poles_are_named(void **state) {
    (void)state;
    const bilin_complex poles[] = {{-1, 2}, {-1, -2}, {-3, 0}, {-3, 0}, {-1e9, 0}};
    SHOWS(bilin_plot_roots(&(bilin_roots){5, poles, false, true}, &svg, &report), "−1 ± 2j", "−3 (×2)", "logarithmic");
    SHOWS(bilin_plot_roots(&(bilin_roots){2, poles, true, false}, &svg, &report), "unit circle", "ruled out");
    SHOWS(bilin_plot_roots(&(bilin_roots){0, NULL, false, true}, &svg, &report), "No pole");
}

static void a_sweep_gives_counts_a_chart_or_a_locus(void **state) {
    (void)state;
    bilin_sweep_point points[] = {{{1, 1}, BILIN_STABLE, 0, 0, NULL},
                                  {{1, 2}, BILIN_UNSTABLE, 2, 0, NULL},
                                  {{4, 1}, BILIN_UNSTABLE, BILIN_COUNT_INFINITE, 0, NULL},
                                  {{4, 2}, BILIN_UNDECIDED, BILIN_COUNT_UNKNOWN, 0, NULL}};
    bilin_sweep sweep = {
        {{"K_p", 1, 4, 2, false}, {"dt", 1, 2, 2, true}}, 2, false, 4, points, 1, (const double[]){1, 1.5}};
    SHOWS(bilin_plot_sweep(&sweep, &svg, &report), "Stability chart", ">K_p<", "dt (s)", ">stable<", "2 unstable roots",
          "infinitely many", "undecided");
    sweep.axis_count = 1;
    for (int i = 0; i < 4; i++)
        points[i].values[0] = 1 + i;
    SHOWS(bilin_plot_sweep(&sweep, &svg, &report), "stable for K_p from 1 to 1.5", ">∞<", "undecided");
    points[0].root_count = 1;
    points[0].roots = &(bilin_complex){-1, 0};
    SHOWS(bilin_plot_sweep(&sweep, &svg, &report), "Root locus", "K_p = 1", "K_p = 4");
}

static void the_methods_picture_names_every_method(void **state) {
    (void)state;
    assert_int_equal(bilin_plot_methods(&svg, &report), BILIN_OK);
    for (int method = 0; method < BILIN_METHOD_COUNT; method++)
        SHOWS(BILIN_OK, bilin_method_describe((bilin_method)method)->name);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_ending_gives_its_format),
        cmocka_unit_test(a_terminal_picture_fits_its_terminal),
        cmocka_unit_test(step_metrics_are_marked_at_any_scale),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(a_faulty_gnuplot_leaves_the_old_picture),
        cmocka_unit_test(several_curves_get_a_legend),
        cmocka_unit_test(bode_marks_the_nyquist_frequency),
        cmocka_unit_test(nyquist_states_its_counts_and_margins),
        cmocka_unit_test(poles_are_named),
        cmocka_unit_test(a_sweep_gives_counts_a_chart_or_a_locus),
        cmocka_unit_test(the_methods_picture_names_every_method),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
