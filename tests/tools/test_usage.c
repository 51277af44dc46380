/* The command line: help, models, flags and their values. */
#include "support/command.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SCREEN_COLUMNS = 80, SCREEN_ROWS = 25 };

static void expect_one_screen_with_examples(const char *line) {
    const char *help = command_run(0, line).out;
    assert_in_range(command_count(help, "\n"), 5, SCREEN_ROWS);
    for (const char *row = help; *row; row += strcspn(row, "\n") + 1)
        if (strcspn(row, "\n") > SCREEN_COLUMNS)
            fail_msg("too wide: %.100s", row);
    command_says(help, "\nExamples:\n");
    assert_null(strstr(strstr(help, "\nExamples:\n"), "\n\n"));
}

static void every_help_fits_a_screen_and_its_examples_run(void **state) {
    (void)state;
    expect_one_screen_with_examples("bilin --help");
    char names[512];
    snprintf(names, sizeof names, "%s", command_run(0, "bilin -h | awk '/^  / && $1 != \"bilin\" {print $1}'").out);
    assert_true(command_count(names, "\n") >= 12);
    for (const char *name = strtok(names, "\n"); name; name = strtok(NULL, "\n")) {
        char line[128];
        snprintf(line, sizeof line, "bilin %s --help", name);
        expect_one_screen_with_examples(line);
        snprintf(line, sizeof line, "bilin help %s | sed '1,/^Examples:/d' | sh -e", name);
        assert_true(command_run(0, line).out_size > 0);
    }
}

static void version_and_bare_command(void **state) {
    (void)state;
    command_says(command_run(0, "bilin --version").out, "bilin 0.");
    command_refuses("bilin", "usage: bilin COMMAND");
    command_refuses("bilin step", "needs a model");
}

static void misspellings_get_suggestions(void **state) {
    (void)state;
    command_refuses("bilin nyqist 1/s", "did you mean nyquist?");
    command_refuses("bilin step 1/s --tiem 3", "did you mean --time?");
    command_refuses("bilin step 1/s -dt 3", "did you mean --dt?");
    command_refuses("bilin c2d 1/s --dt 1 --method tustn", "did you mean tustin?");
}

static void flags_that_do_not_apply_are_refused(void **state) {
    (void)state;
    command_refuses("bilin show 1/s --dt 0.1", "--dt does not apply to show");
    command_refuses("bilin stability 1/s --method zoh", "--method needs --dt");
    command_refuses("bilin step 1/s --discrete", "--discrete needs --dt");
    command_refuses("bilin c2d 1/s --dt 1 --form sos --terms 4", "--terms");
    command_refuses("bilin c2d 1/s --dt 1 --method zoh --prewarp 1", "--prewarp");
    command_refuses("bilin c2d 1/s --dt 1,2", "takes one value");
    command_refuses("bilin stability K/s --set K=1,2", "takes one value");
    command_refuses("bilin c2d 1/s --dt 1 --dt 2", "twice");
    command_refuses("bilin methods 1/s", "takes no model");
    command_refuses("bilin show 1 / s", "quotes");
}

static void a_bad_value_names_its_flag(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"c2d 1/s", "--dt"},
        {"c2d 1/s --dt 0", "--dt"},
        {"c2d 1/s --dt -1", "--dt"},
        {"c2d 1/s --dt nan", "--dt"},
        {"c2d 1/s --dt 1/s", "--dt"},
        {"c2d 1/s --dt --json", "--dt"},
        {"c2d 1/s --dt 1 --json=yes", "--json"},
        {"c2d 1/s --dt 1 --terms 2.5", "--terms"},
        {"c2d 1/s --dt 1 --form fir", "--form"},
        {"c2d 1/s --dt 1 --delay pade", "--delay"},
        {"c2d 1/s --dt 1 --delay shift:2", "--delay"},
        {"step 1/s --at 1,,2", "--at"},
        {"step 1/s --tol 2", "--tol"},
        {"step K/s --set K", "--set"},
        {"step K/s --set K=1,T=2", "--set"},
        {"bode 1/s --band 10:1", "--band"},
        {"bode 1/s --at 5furlongs", "--at"},
        {"roots 1/s --count 0", "--count"},
        {"sweep K/s --vary K=1:2", "--vary"},
        {"sweep K/s --vary K=0:2:5:log", "--vary"},
        {"sweep K/s --vary K=1:2:5 --shard 3/2", "--shard"},
    };
    for (size_t index = 0; index < sizeof cases / sizeof cases[0]; index++) {
        char line[128];
        snprintf(line, sizeof line, "bilin %s", cases[index][0]);
        command_refuses(line, cases[index][1]);
    }
}

static void a_model_is_text_a_file_or_standard_input(void **state) {
    (void)state;
    static const char *const lines[] = {
        "bilin show '-0.1/(s+0.05)' --json",
        "bilin show --json -- '-0.1/(s+0.05)'",
        "bilin show '-omega/(s+0.05)' --set=omega=0.1 --json",
        "echo '-0.1/(s+0.05)' | bilin show - --json",
        "echo 'G = -0.1/(s+0.05)' >lag.tf; bilin show lag.tf --json",
        "bilin show 'G = 0.1/(s+0.05)' --of -G --json",
        "bilin show '-2/(20.s+1) # as in lag.tf' --json",
    };
    for (size_t index = 0; index < sizeof lines / sizeof lines[0]; index++)
        command_near(command_json(command_run(0, lines[index]).out, "dc_gain", 0), -2, 1e-14);
}

static void a_missing_file_is_not_read_as_a_formula(void **state) {
    (void)state;
    command_refuses("bilin show plant.tf", "No such file");
    command_refuses("bilin show 'models/pump (2).tf'", "No such file");
    command_refuses("bilin sim 1/s --input run4.csv", "No such file");
    command_refuses("bilin sim - --input -", "only once");
}

static void values_take_units_and_arithmetic(void **state) {
    (void)state;
    const char *json = command_run(0, "bilin bode 1/s --at '50Hz,2kHz,3 rad/s,2*pi' --json").out;
    const double wanted[] = {100 * M_PI, 4000 * M_PI, 3, 2 * M_PI};
    for (size_t index = 0; index < 4; index++)
        command_near(command_json(json, "w", index), wanted[index], 1e-11);
    command_near(command_json(command_run(0, "bilin c2d 1/s --dt=5ms --json").out, "dt", 0), 0.005, 0);
    command_near(command_json(command_run(0, "bilin c2d 1/s --dt 1/48000 --json").out, "dt", 0), 1.0 / 48000, 1e-20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_help_fits_a_screen_and_its_examples_run),
        cmocka_unit_test(version_and_bare_command),
        cmocka_unit_test(misspellings_get_suggestions),
        cmocka_unit_test(flags_that_do_not_apply_are_refused),
        cmocka_unit_test(a_bad_value_names_its_flag),
        cmocka_unit_test(a_model_is_text_a_file_or_standard_input),
        cmocka_unit_test(a_missing_file_is_not_read_as_a_formula),
        cmocka_unit_test(values_take_units_and_arithmetic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
