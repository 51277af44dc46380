#include "base/output.h"

#include "support/command.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static bilin_report report;

static bilin_status replace(const char *path, const char *text) {
    Scope scope;
    if (SCOPE_ENTER(&scope, &report) == 0)
        output_replace_file(&scope, path, text, strlen(text));
    return scope_close(&scope);
}

static const char *path_of(int descriptor) {
    static char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    return path;
}

static void a_file_keeps_its_permissions(void **state) {
    (void)state;
    scratch_write_text("private", "old and longer");
    assert_int_equal(chmod("private", 0600), 0);
    assert_int_equal(replace("private", "new"), BILIN_OK);
    assert_string_equal(scratch_read("private"), "new");
    struct stat about;
    assert_int_equal(stat("private", &about), 0);
    assert_int_equal(about.st_mode & 0777, 0600);
}

static void links_are_followed_and_kept(void **state) {
    (void)state;
    assert_int_equal(mkdir("folder", 0700), 0);
    assert_int_equal(symlink("target", "folder/link"), 0);
    assert_int_equal(replace("folder/link", "made"), BILIN_OK);
    assert_int_equal(replace("folder/link", "replaced"), BILIN_OK);
    assert_string_equal(scratch_read("folder/target"), "replaced");
    assert_int_equal(symlink("loop", "loop"), 0);
    assert_int_equal(replace("loop", "text"), BILIN_IO);
}

static void an_open_descriptor_is_written_in_place(void **state) {
    (void)state;
    scratch_write_text("log", "before ");
    const int descriptor = open("log", O_WRONLY | O_APPEND);
    assert_int_equal(replace(path_of(descriptor), "picture"), BILIN_OK);
    assert_int_equal(write(descriptor, " after", 6), 6);
    close(descriptor);
    assert_string_equal(scratch_read("log"), "before picture after");
}

static void a_failed_write_leaves_the_old_file_and_no_other(void **state) {
    (void)state;
    scratch_write_text("good", "good");
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = 8, .rlim_max = usual.rlim_max}), 0);
    const bilin_status status = replace("good", "more than eight bytes");
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_int_equal(status, BILIN_IO);
    assert_string_equal(scratch_read("good"), "good");
    glob_t found;
    assert_int_equal(glob(".[!.]*", 0, NULL, &found), GLOB_NOMATCH);
}

static void failures_name_the_path_and_the_cause(void **state) {
    (void)state;
    assert_int_equal(replace("nowhere/p.png", "text"), BILIN_IO);
    assert_string_equal(report.error, "cannot write nowhere/p.png: No such file or directory");
    assert_int_equal(replace("/dev/full", "text"), BILIN_IO);
    command_says(report.error, "No space left");
    assert_int_equal(replace(".", "text"), BILIN_IO);
    command_says(report.error, "folder");
}

static void a_closed_pipe_is_a_status_and_no_signal(void **state) {
    (void)state;
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    close(ends[0]);
    FILE *stream = fdopen(ends[1], "w");
    setvbuf(stream, NULL, _IONBF, 0);
    Scope scope;
    if (SCOPE_ENTER(&scope, &report) == 0)
        output_to_stream(&scope, stream, "the plot", "text", 4);
    assert_int_equal(scope_close(&scope), BILIN_IO);
    assert_string_equal(report.error, "cannot write the plot: Broken pipe");
    fclose(stream);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_keeps_its_permissions),
        cmocka_unit_test(links_are_followed_and_kept),
        cmocka_unit_test(an_open_descriptor_is_written_in_place),
        cmocka_unit_test(a_failed_write_leaves_the_old_file_and_no_other),
        cmocka_unit_test(failures_name_the_path_and_the_cause),
        cmocka_unit_test(a_closed_pipe_is_a_status_and_no_signal),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
