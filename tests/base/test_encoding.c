#include "base/encoding.h"

#include "support/command.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static bilin_report report;

/* Reads a file whole, and compares it with `wanted` if that succeeds. */
static bilin_status read_whole(const char *path, size_t limit, const char *wanted) {
    Scope scope;
    if (SCOPE_ENTER(&scope, &report) == 0)
        assert_string_equal(text_read_file(&scope, path, limit), wanted);
    return scope_close(&scope);
}

static void reads_as(const char *bytes, size_t size, const char *wanted) {
    scratch_write("f", bytes, size);
    assert_int_equal(read_whole("f", SIZE_MAX, wanted), BILIN_OK);
}

static void is_binary(const char *bytes, size_t size, const char *place) {
    scratch_write("f", bytes, size);
    assert_int_equal(read_whole("f", SIZE_MAX, "no text"), BILIN_BAD_INPUT);
    command_says(report.error, place);
    command_says(report.error, "binary");
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    reads_as(BYTES("1 \xC2\xB5\xE2\x82\xAC\n"), "1 µ€\n");
    reads_as(BYTES("\xEF\xBB\xBF"
                   "1 \xC2\xB5\xE2\x82\xAC\n"),
             "1 µ€\n");
    reads_as(BYTES("1 \xB5\x80\n"), "1 µ€\n");
    reads_as(BYTES("\xFF\xFE"
                   "1\0 \0\xB5\0\xAC\x20\n\0"),
             "1 µ€\n");
    reads_as(BYTES("\xFE\xFF\0"
                   "1\0 \0\xB5\x20\xAC\0\n"),
             "1 µ€\n");
    reads_as(BYTES("1\0 \0\xB5\0\xAC\x20\n\0"), "1 µ€\n");
    reads_as(BYTES("\0"
                   "1\0 \0\xB5\x20\xAC\0\n"),
             "1 µ€\n");
    reads_as(BYTES("\x12\x22"
                   "1\0\n\0"),
             "−1\n");
    reads_as(BYTES("\xFF\xFE\x35\xD8\x0B\xDF"), "\U0001D70B\n");
}

static void malformed_utf8_is_windows_1252(void **state) {
    (void)state;
    reads_as(BYTES("\xC0\xAF"), "À¯\n");
    reads_as(BYTES("\xED\xA0\x80"), "í\u00A0€\n");
    reads_as(BYTES("caf\xE9"), "café\n");
}

static void any_line_ends(void **state) {
    (void)state;
    reads_as(BYTES("a\nb\r\nc\rd\r\r\ne"), "a\nb\nc\nd\n\ne\n");
    reads_as(BYTES("a\r\n\x1A"), "a\n");
    reads_as(BYTES("\n"), "\n");
    reads_as(BYTES(""), "");
}

/* Lines of ten bytes put each kind of boundary, between and within characters, at the end of some read. */
static void characters_and_line_ends_survive_the_ends_of_reads(void **state) {
    (void)state;
    enum { LINES = 50000 };
    static char bytes[10 * LINES], wanted[6 * LINES + 1];
    for (size_t i = 0; i < LINES; i++) {
        memcpy(bytes + 10 * i, "x\0\x35\xD8\x0B\xDF\r\0\n", 10);
        memcpy(wanted + 6 * i, "x\U0001D70B\n", 7);
    }
    reads_as(bytes, sizeof bytes, wanted);
}

static void a_line_may_be_long_but_not_endless(void **state) {
    (void)state;
    const size_t allowed = 50000000, refused = 140000000;
    char *text = malloc(refused);
    assert_non_null(text);
    memset(text, 's', refused);
    scratch_write("endless", text, refused);
    assert_int_equal(read_whole("endless", SIZE_MAX, ""), BILIN_LIMIT);
    command_says(report.error, "endless:1: this line is too long");
    memcpy(text + allowed, "\n", 2);
    reads_as(text, allowed, text);
    free(text);
    assert_int_equal(read_whole("f", 1000, ""), BILIN_LIMIT);
}

static void what_is_not_text_is_refused(void **state) {
    (void)state;
    is_binary(BYTES("PK\3\4"), "f:1:");
    is_binary(BYTES("one line\nand another\0\n"), "f:2:");
    is_binary(BYTES("\xFF\xFE"
                    "a\0\n\0\x00\xDC"),
              "f:2:");
    is_binary(BYTES("\xFF\xFE"
                    "a\0b"),
              "f:1:");
    assert_int_equal(read_whole("x.tf", SIZE_MAX, ""), BILIN_IO);
    assert_string_equal(report.error, "cannot open x.tf: No such file or directory");
    assert_int_equal(read_whole(".", SIZE_MAX, ""), BILIN_IO);
    command_says(report.error, "folder");
}

static void read_in_turns(Scope *scope, const int ends[2]) {
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    LineReader *reader = lines_open(scope, path);
    assert_int_equal(write(ends[1], "1\r", 2), 2);
    assert_string_equal(lines_next(reader), "1");
    assert_int_equal(write(ends[1], "\n2\n", 3), 3);
    assert_string_equal(lines_next(reader), "2");
    assert_int_equal(lines_number(reader), 2);
    close(ends[1]);
    assert_null(lines_next(reader));
}

/* A reader that waited for more than a line would hang here, until the alarm. */
static void a_pipe_yields_each_line_as_it_comes(void **state) {
    (void)state;
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    alarm(120);
    Scope scope;
    if (SCOPE_ENTER(&scope, NULL) == 0)
        read_in_turns(&scope, ends);
    assert_int_equal(scope_close(&scope), BILIN_OK);
    alarm(0);
    close(ends[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(malformed_utf8_is_windows_1252),
        cmocka_unit_test(any_line_ends),
        cmocka_unit_test(characters_and_line_ends_survive_the_ends_of_reads),
        cmocka_unit_test(a_line_may_be_long_but_not_endless),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(a_pipe_yields_each_line_as_it_comes),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
