/* Faults while the command draws or writes, and odd names in what it writes. */
#include "support/command.h"

#include <stdio.h>
#include <string.h>

#define OLD_FILES "rm -rf kept; mkdir -p kept fake; echo good | tee kept/y.svg kept/y.gp >kept/y.csv; "
#define FAKE_GNUPLOT(script) "printf '#!/bin/sh\\n%s\\n' '" script "' >fake/gnuplot; chmod +x fake/gnuplot; "

static void assert_old_files_alone(void) {
    assert_string_equal(command_run(0, "ls -A kept; cat kept/*").out, "y.csv\ny.gp\ny.svg\ngood\ngood\ngood\n");
}

static void every_command_reports_a_full_disk(void **state) {
    (void)state;
    static const char *const commands[] = {"--help",
                                           "--version",
                                           "methods",
                                           "c2d 1/s --dt 1",
                                           "bode 1/s",
                                           "margins 1/s --json",
                                           "stability '1/(s-1)'",
                                           "sweep '1/(s+K)' --vary K=1:2:3",
                                           "explain 'input u; y = 1/s*u' --dot",
                                           "fit '1/(s+1)'",
                                           "export 1/s --dt 1",
                                           "sim 1/s --dt 1 --raw --input zeros"};
    command_run(0, "head -c 800 /dev/zero >zeros");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        char line[128];
        snprintf(line, sizeof line, "bilin %s >/dev/full", commands[i]);
        command_refuses(line, "No space left");
    }
}

static void a_picture_that_does_not_fit_leaves_the_old_one(void **state) {
    (void)state;
    command_refuses(OLD_FILES "ulimit -f 2; bilin step '1/(s+1)' --plot kept/y.gp -o kept/y.csv", "kept/y.gp");
    assert_old_files_alone();
    command_refuses("ln -s /dev/full full.svg; bilin step '1/(s+1)' --plot full.svg -o kept/y.csv", "No space left");
    assert_old_files_alone();
}

static void a_failing_gnuplot_leaves_the_picture_and_the_data(void **state) {
    (void)state;
    command_refuses(OLD_FILES FAKE_GNUPLOT("echo half; echo no fonts >&2; exit 1") //
                    "PATH=fake:$PATH bilin step '1/(s+1)' --plot kept/y.svg -o kept/y.csv",
                    "no fonts");
    assert_old_files_alone();
}

/* The stand-in for gnuplot interrupts the command that started it. */
static void an_interrupt_while_drawing_leaves_the_old_files(void **state) {
    (void)state;
    const char *line = OLD_FILES FAKE_GNUPLOT("echo half; kill -INT $PPID") //
        "PATH=fake:$PATH env --default-signal=INT bilin step '1/(s+1)' --plot kept/y.svg -o kept/y.csv; echo $?";
    assert_string_equal(command_run(0, line).out, "130\n");
    assert_old_files_alone();
}

static void a_closed_pipe_ends_an_endless_run_where_its_signal_is_ignored(void **state) {
    (void)state;
    const Transcript run = command_run(0, "ulimit -t 30; yes 1 | (trap '' PIPE; bilin sim 1/s --input - --dt 1; "
                                          "echo status $? >&2) | head -n 1");
    command_says(run.err, "Broken pipe");
    command_says(run.err, "status 2");
}

/* These names are keywords of DOT. */
static void names_stay_text_in_dot(void **state) {
    (void)state;
    const char *line = "name='a\"];b.tf'; echo 'input strict; subgraph = 1/s*(strict - subgraph)' >\"$name\"; "
                       "bilin explain \"$name\" --dot";
    const char *dot = command_run(0, line).out;
    assert_int_equal(command_count(dot, "label=\"strict\"]"), 1);
    assert_int_equal(command_count(dot, "strict"), 1);
    assert_int_equal(command_count(dot, "label=\"subgraph\"]"), 1);
    assert_null(strstr(dot, "a\"]"));
}

static void a_files_name_stays_text_in_a_fit(void **state) {
    (void)state;
    const char *line = "name=$(printf 'a\\nK = 2\\r+1.tf'); echo '3/(s+1)' >\"$name\"; "
                       "bilin fit \"$name\" | bilin show - --json";
    command_near(command_json(command_run(0, line).out, "dc_gain", 0), 3, 1e-6);
    command_refuses("bilin fit a*K*.tf | bilin show - --of K", "unknown name K");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_reports_a_full_disk),
        cmocka_unit_test(a_picture_that_does_not_fit_leaves_the_old_one),
        cmocka_unit_test(a_failing_gnuplot_leaves_the_picture_and_the_data),
        cmocka_unit_test(an_interrupt_while_drawing_leaves_the_old_files),
        cmocka_unit_test(a_closed_pipe_ends_an_endless_run_where_its_signal_is_ignored),
        cmocka_unit_test(names_stay_text_in_dot),
        cmocka_unit_test(a_files_name_stays_text_in_a_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
