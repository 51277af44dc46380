/* Runs the commands that the README and each page of the manual show, in order. A command is a line of a code block
 * that starts with "$ ", "bilin " or "build/bilin ". */
#include "support/command.h"

#include <glob.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_COMMAND = 2048 };

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Building and installing have tests of their own, and a synopsis cannot be run. */
static bool is_left_out(const char *command) {
    static const char *const starts[] = {"make", "sudo ", "apt", "git ", "cd ", "man ", ".ci/"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (starts_with(command, starts[i]))
            return true;
    return strstr(command, "pkg-config") || strstr(command, " MODEL") || strstr(command, " COMMAND");
}

static const char *command_in(const char *line, bool fenced) {
    if (!fenced && !starts_with(line, "    "))
        return NULL;
    line += strspn(line, " ");
    const bool prompted = starts_with(line, "$ ");
    line += prompted ? strlen("$ ") : 0;
    line += starts_with(line, "build/bilin ") ? strlen("build/") : 0;
    return (prompted || starts_with(line, "bilin ")) && !is_left_out(line) ? line : NULL;
}

/* Reads a line, with those that backslashes join to it. */
static bool read_line(FILE *page, char line[LONGEST_COMMAND]) {
    size_t length = 0;
    while (fgets(line + length, (int)(LONGEST_COMMAND - length), page)) {
        length = strlen(line);
        if (length < 2 || strcmp(line + length - 2, "\\\n") != 0)
            break;
    }
    return length > 0;
}

static void run_command(const char *command) {
    char line[2 * LONGEST_COMMAND];
    snprintf(line, sizeof line, "{ %s\n}%s", command, strstr(command, "bilin stability") ? " || test $? = 1" : "");
    command_run(0, line);
}

static size_t run_page(const char *path) {
    FILE *page = fopen(path, "r");
    assert_non_null(page);
    size_t count = 0;
    bool fenced = false;
    for (char line[LONGEST_COMMAND]; read_line(page, line);) {
        fenced ^= starts_with(line, "```");
        const char *command = command_in(line, fenced);
        if (command != NULL) {
            run_command(command);
            count++;
        }
    }
    fclose(page);
    return count;
}

static void every_command_that_is_shown_runs(void **state) {
    (void)state;
    glob_t pages;
    assert_int_equal(glob("docs/*.md", 0, NULL, &pages), 0);
    size_t count = run_page("README.md");
    for (size_t i = 0; i < pages.gl_pathc; i++)
        count += run_page(pages.gl_pathv[i]);
    globfree(&pages);
    assert_true(count >= 40);
    command_says(command_run(0, "test -s oven.o && test -s smith.c && cat c.tf").out, "A fit of order 6 to C");
}

static void every_link_leads_to_a_file(void **state) {
    (void)state;
    const char *line = "cd \"$1\"; for page in README.md docs/*.md; do "
                       "grep -oE '[]][(][A-Za-z0-9_./-]+[.](md|png|tf|h)[#)]' $page | tr -d ']()#' | "
                       "while read -r link; do test -e $(dirname $page)/$link || echo $page $link; done; done";
    assert_string_equal(command_run(0, line).out, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_command_that_is_shown_runs),
                                       cmocka_unit_test(every_link_leads_to_a_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
