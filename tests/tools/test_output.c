/* Where results go, and what happens when they cannot get there. */
#include "support/command.h"

#include <string.h>

static void a_file_gets_what_a_pipe_would(void **state) {
    (void)state;
    const Transcript run =
        command_run(0, "bilin step '1/(s+1)' >piped; bilin step '1/(s+1)' -o named; cmp piped named");
    assert_string_equal(run.out, "");
}

static void a_failed_run_leaves_the_old_file(void **state) {
    (void)state;
    command_run(0, "mkdir kept; echo good >kept/y.csv; seq 5000 >u.txt");
    command_run(3, "bilin sim '1/(s-10)' --input u.txt --dt 0.1 -o kept/y.csv");
    command_run(2, "bilin step '1/(s+' -o kept/y.csv");
    command_refuses("ulimit -f 2; bilin sim '1/(s+1)' --input u.txt --dt 0.1 -o kept/y.csv", "cannot write kept/y.csv");
    assert_string_equal(command_run(0, "ls -A kept; cat kept/y.csv").out, "y.csv\ngood\n");
}

static void an_interrupted_run_leaves_the_old_file(void **state) {
    (void)state;
    const char *line = "mkdir stopped; echo good >stopped/y.csv; mkfifo feed; "
                       "bilin sim '1/(s+1)' --input feed --dt 0.1 -o stopped/y.csv & "
                       "exec 9>feed; kill $!; wait $!; echo $?; ls -A stopped; cat stopped/y.csv";
    assert_string_equal(command_run(0, line).out, "143\ny.csv\ngood\n");
}

static void a_replaced_file_keeps_its_mode_and_links(void **state) {
    (void)state;
    const char *line = "echo old >real; chmod 640 real; ln -s real link; bilin step 1/s --at 1 -o link; "
                       "stat -c %a real; readlink link; head -n 1 real";
    assert_string_equal(command_run(0, line).out, "640\nreal\nt,y\n");
}

static void failed_writes_are_errors(void **state) {
    (void)state;
    command_refuses("bilin show 1/s >/dev/full", "No space left");
    command_refuses("bilin step '1/(s+1)' -o /dev/full", "No space left");
    command_refuses("bilin step '1/(s+1)' -o nowhere/y.csv", "nowhere/y.csv");
    command_refuses("bilin step '1/(s+1)' --plot nowhere/y.png", "nowhere/y.png");
}

static void a_closed_pipe_ends_the_command_quietly(void **state) {
    (void)state;
    const Transcript run = command_run(0, "yes 1 | bilin sim 1/s --input - --dt 1 --discrete | head -n 2");
    assert_string_equal(run.out, "t,y\n0,0.5\n");
    assert_null(strstr(run.err, "error"));
}

static void labels_stay_text(void **state) {
    (void)state;
    command_says(command_run(0, "bilin step 1/s --with '-tf([1], [1, 0])' --at 1").out, "\n\"'-tf([1], [1, 0])\",1,");
    const char *line = "name=$(printf 'a\"b\\\\\\377.tf'); echo 2/s >\"$name\"; bilin step 1/s --with \"$name\" --json";
    command_says(command_run(0, line).out, "\"label\": \"a\\\"b\\\\\\ufffd.tf\"");
}

static void times_are_tidy(void **state) {
    (void)state;
    const char *line = "bilin step 1/s --dt 0.1 --time 0.7 | cut -d, -f1 | xargs";
    assert_string_equal(command_run(0, line).out, "t 0 0.1 0.2 0.3 0.4 0.5 0.6 0.7\n");
    line = "printf 't,u\\n-0.3,1\\n0.1,1\\n' | bilin sim 1/s --input - --dt 0.1 | cut -d, -f1 | xargs";
    assert_string_equal(command_run(0, line).out, "t -0.3 -0.2 -0.1 0 0.1\n");
}

static void a_terminal_gets_a_picture_and_figures(void **state) {
    (void)state;
    const char *screen = command_run_on_terminal(0, "bilin step '2/(s+1)'").out;
    assert_in_range(command_count(screen, "\n"), 20, 30);
    command_says(screen, "final value        2\r\n");
    command_says(screen, "rise time          2.19");
    assert_null(strstr(screen, "t,y"));
    command_says(command_run_on_terminal(0, "bilin step '2/(s+1)' -o -").out, "t,y");
    command_says(command_run_on_terminal(0, "bilin bode '1/(s+1)' --at 1").out, " -45\r\n");
}

static void without_gnuplot_a_terminal_still_gets_the_figures(void **state) {
    (void)state;
    const char *screen = command_run_on_terminal(0, "PATH=${PATH%%:*} bilin step '2/(s+1)'").out;
    command_says(screen, "gnuplot");
    command_says(screen, "rise time");
    command_refuses("PATH=${PATH%%:*} bilin step '2/(s+1)' --plot y.png", "gnuplot");
}

static void progress_is_for_terminals_alone(void **state) {
    (void)state;
    const char *line = "bilin sweep 'feedback(K/(s+1)^3)' --vary K=1:10:50";
    assert_null(strchr(command_run(0, line).err, '\r'));
    command_says(command_run_on_terminal(0, line).out, "% of 50 points");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_gets_what_a_pipe_would),
        cmocka_unit_test(a_failed_run_leaves_the_old_file),
        cmocka_unit_test(an_interrupted_run_leaves_the_old_file),
        cmocka_unit_test(a_replaced_file_keeps_its_mode_and_links),
        cmocka_unit_test(failed_writes_are_errors),
        cmocka_unit_test(a_closed_pipe_ends_the_command_quietly),
        cmocka_unit_test(labels_stay_text),
        cmocka_unit_test(times_are_tidy),
        cmocka_unit_test(a_terminal_gets_a_picture_and_figures),
        cmocka_unit_test(without_gnuplot_a_terminal_still_gets_the_figures),
        cmocka_unit_test(progress_is_for_terminals_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
