/* The example models and the demo. */
#include "support/command.h"

#include <glob.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_LINE = 512 };

/* Runs what follows `mark` on each line of the file that starts with it, and returns how many there were. */
static size_t run_marked_lines(const char *path, const char *mark) {
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    size_t count = 0;
    for (char line[LONGEST_LINE]; fgets(line, sizeof line, file);) {
        if (strncmp(line, mark, strlen(mark)) != 0)
            continue;
        command_run(0, line + strlen(mark));
        count++;
    }
    fclose(file);
    return count;
}

static void for_each_example(void (*visit)(const char *path)) {
    glob_t found;
    assert_int_equal(glob("transfer-functions/*.tf", 0, NULL, &found), 0);
    assert_true(found.gl_pathc >= 12);
    for (size_t index = 0; index < found.gl_pathc; index++)
        visit(found.gl_pathv[index]);
    globfree(&found);
}

static void try_its_commands(const char *path) {
    if (run_marked_lines(path, "# Try: ") == 0)
        fail_msg("%s has no command to try", path);
}

static void answer_with_no_flags(const char *path) {
    static const char *const commands[] = {"show", "step", "bode", "stability", "nyquist", "margins"};
    for (size_t index = 0; index < sizeof commands / sizeof commands[0]; index++) {
        char line[LONGEST_LINE];
        snprintf(line, sizeof line, "bilin %s %s", commands[index], path);
        assert_true(command_run(0, line).out_size > 0);
    }
}

static void every_example_has_commands_that_run(void **state) {
    (void)state;
    for_each_example(try_its_commands);
}

static void every_example_is_stable_and_needs_no_flags(void **state) {
    (void)state;
    for_each_example(answer_with_no_flags);
}

static void the_demo_tells_the_two_delay_models_apart(void **state) {
    (void)state;
    const char *text = command_run(0, "PLOTS=. plots/demo.sh").out;
    assert_int_equal(command_count(text, "verdict            stable\n"), 2);
    assert_int_equal(command_count(text, "verdict            unstable\n"), 1);
    command_run(0, "grep -q IHDR demo-step.png && grep -q IHDR demo-nyquist.png");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_example_has_commands_that_run),
        cmocka_unit_test(every_example_is_stable_and_needs_no_flags),
        cmocka_unit_test(the_demo_tells_the_two_delay_models_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
