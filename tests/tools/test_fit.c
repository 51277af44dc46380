/* The fit command: its text, its tables and its statuses. */
#include "support/command.h"

#include <math.h>
#include <stdio.h>

enum { LINE_SIZE = 1024 };

static void a_fit_is_a_model_that_other_commands_read(void **state) {
    (void)state;
    command_says(command_run(0, "bilin fit 'exp(-sqrt(s))'").out, "from 0.01 to 100 rad/s");
    const char *json = command_run(0, "bilin fit 'exp(-sqrt(s))' | bilin bode - --at 2 --json").out;
    command_near(command_json(json, "re", 0), exp(-1) * cos(1), 1e-4);
    command_near(command_json(json, "im", 0), -exp(-1) * sin(1), 1e-4);
    command_says(command_run(0, "echo '2/(s+1)' | bilin fit -").out, "2\n    / (s + 1)\n");
}

static void a_missed_tolerance_ends_with_3(void **state) {
    (void)state;
    const Transcript missed = command_run(3, "bilin fit 'exp(-s)' --band 1:1e4 --json");
    command_says(missed.err, "the best error reached is");
    assert_true(command_json(missed.out, "max_error", 0) > 0.5);
    command_refuses("bilin fit 'exp(-s)/s^3' --order 2", "--order must be at least");
    command_refuses("bilin fit 'exp(-s)' --order 201", "limit");
    command_refuses("bilin fit 'exp(-s)' --tol 2", "between 0 and 1");
    command_refuses("bilin fit 'exp(s)'", "not causal");
}

/* Writes 6/((s + 1)(s + 2)(s + 3)) by awk, which has its w, gain g and phase p, wrapped. */
static const char *with_table(const char *header, const char *cells, const char *command) {
    static char line[LINE_SIZE];
    snprintf(line, sizeof line,
             "awk 'BEGIN { print \"%s\"; pi = atan2(0, -1); for (w = 0.1; w < 50; w *= 1.2) { "
             "x = 6 - 6*w*w; y = 11*w - w*w*w; g = 6/sqrt(x*x + y*y); p = atan2(-y, x); "
             "printf \"%%.15g,%%.15g,%%.15g\\n\", %s } }' | %s",
             header, cells, command);
    return line;
}

static void tables_are_read_in_the_units_that_they_name(void **state) {
    (void)state;
    static const char *const tables[][2] = {
        {"w,re,im", "w, g*cos(p), g*sin(p)"},
        {"Imag,Real,Frequency (rad/s)", "g*sin(p), g*cos(p), w"},
        {"Freq [Hz],Gain (dB),Phase (deg)", "w/2/pi, 20*log(g)/log(10), p*180/pi"},
        {"f_kHz,|H|,phase_rad", "w/2000/pi, g, p"},
        {"frequency/mHz,magnitudeDb,angle", "w*500/pi, 20*log(g)/log(10), p*180/pi"},
        {"Frequency,Magnitude,Phase\\nMHz,V/V,deg", "w/2e6/pi, g, p*180/pi"},
        {"freq/Hz,Re(Z)/Ohm,-Im(Z)/Ohm", "w/2/pi, g*cos(p), -g*sin(p)"},
        {"Freq (Hz),Z\\047 (Ohm),-Z\\047\\047 (Ohm)", "w/2/pi, g*cos(p), -g*sin(p)"},
        {"Freq (Hz),Zreal,Zimag", "w/2/pi, g*cos(p), g*sin(p)"},
        {"Freq (Hz),Zmod,\u2212Phase (deg)", "w/2/pi, g, -p*180/pi"},
    };
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        const char *json = command_run(0, with_table(tables[i][0], tables[i][1], "bilin fit - --json")).out;
        command_near(command_json(json, "order", 0), 3, 0);
        command_near(command_json(json, "gain", 0), 6, 1e-6);
        for (size_t k = 0; k < 3; k++)
            command_near(command_json(json, "poles", 2 * k), -1 - (double)k, 1e-6);
    }
}

static void an_ambiguous_header_is_refused(void **state) {
    (void)state;
    command_refuses(with_table("frequency,re,im", "w, g, p", "bilin fit -"), "add (Hz)");
    command_refuses(with_table("f (mhz),re,im", "w, g, p", "bilin fit -"), "add (Hz)");
    command_refuses(with_table("Hz,dB,phase", "w, g, p", "bilin fit -"), "(deg) or (rad)");
    command_refuses(with_table("Hz,gain,deg", "w, log(g), p", "bilin fit -"), "add (dB)");
    command_refuses(with_table("Hz,re 1,re 2", "w, g, p", "bilin fit -"), "keep one response");
    command_refuses(with_table("", "w, g, p", "bilin fit -"), "names no column as the frequency");
    command_refuses(with_table("w,re,im", "w, g, p", "bilin fit - --band 100:200"), "0 frequencies");
    command_refuses(with_table("w,re,im", "w, g, p", "bilin fit - --set K=1"), "is a table");
}

static void the_plot_shows_both_responses_and_the_error(void **state) {
    (void)state;
    const char *script = command_run(0, "bilin fit '1/sqrt(s+1)' --order 3 --plot fit.gp >fit.tf && cat fit.gp").out;
    command_says(script, "fit of order 3");
    command_says(script, "Error / largest gain");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fit_is_a_model_that_other_commands_read),   cmocka_unit_test(a_missed_tolerance_ends_with_3),
        cmocka_unit_test(tables_are_read_in_the_units_that_they_name), cmocka_unit_test(an_ambiguous_header_is_refused),
        cmocka_unit_test(the_plot_shows_both_responses_and_the_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
