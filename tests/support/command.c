#include "support/command.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* The shell gets the project's root as $1, the scratch folder as $2 and the line as $3. */
static const char PRELUDE[] = "PATH=$(dirname \"$(realpath \"${BILIN:-build/bilin}\")\"):$PATH; cd \"$2\" || exit; "
                              "[ -e plots ] || ln -s \"$1/transfer-functions\" \"$1/plots\" .; eval \"$3\"";

static char scratch[] = "/tmp/bilin-test-XXXXXX";
static char *out_text, *err_text;

static pid_t start_shell(const char *script, const char *line, int out, int err) {
    char root[PATH_MAX];
    const pid_t child = getcwd(root, sizeof root) ? fork() : -1;
    if (child == 0) {
        signal(SIGPIPE, SIG_DFL);
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
        dup2(out, STDOUT_FILENO);
        dup2(err, STDERR_FILENO);
        execlp("sh", "sh", "-c", script, "sh", root, scratch, line, (char *)NULL);
        _exit(127);
    }
    return child;
}

static void clean_up(void) {
    waitpid(start_shell("rm -rf \"$2\"", "", STDOUT_FILENO, STDERR_FILENO), NULL, 0);
    free(out_text);
    free(err_text);
}

/* Replaces `text` with all that can be read, and returns its length. */
static size_t read_all(int descriptor, char **text) {
    size_t size = 0;
    free(*text);
    FILE *memory = open_memstream(text, &size);
    char block[4096];
    for (ssize_t got; (got = read(descriptor, block, sizeof block)) > 0;)
        fwrite(block, 1, (size_t)got, memory);
    fclose(memory);
    close(descriptor);
    return size;
}

/* Standard output goes into `channel[1]` and comes out of `channel[0]`. */
static Transcript run(int status, const char *line, const int channel[2]) {
    if (!out_text) {
        assert_non_null(mkdtemp(scratch));
        atexit(clean_up);
    }
    FILE *errors = tmpfile();
    assert_non_null(errors);
    const pid_t child = start_shell(PRELUDE, line, channel[1], isatty(channel[1]) ? channel[1] : fileno(errors));
    assert_true(child > 0);
    close(channel[1]);
    const size_t size = read_all(channel[0], &out_text);
    int ending = 0;
    waitpid(child, &ending, 0);
    rewind(errors);
    read_all(dup(fileno(errors)), &err_text);
    fclose(errors);
    if (!WIFEXITED(ending) || WEXITSTATUS(ending) != status || strstr(err_text, "Sanitizer") ||
        strstr(err_text, "runtime error:"))
        fail_msg("%s\nended with %d, and should with %d:\n%.600s", line, WEXITSTATUS(ending), status, err_text);
    return (Transcript){.out = out_text, .err = err_text, .out_size = size};
}

Transcript command_run(int status, const char *line) {
    int channel[2];
    assert_int_equal(pipe(channel), 0);
    return run(status, line, channel);
}

Transcript command_run_on_terminal(int status, const char *line) {
    const int master = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    const int channel[] = {master, open(ptsname(master), O_RDWR | O_NOCTTY)};
    assert_int_equal(ioctl(channel[1], TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80}), 0);
    return run(status, line, channel);
}

void command_refuses(const char *line, const char *words) {
    const Transcript transcript = command_run(2, line);
    assert_string_equal(transcript.out, "");
    command_says(transcript.err, words);
}

size_t command_count(const char *text, const char *words) {
    size_t count = 0;
    for (const char *at = strstr(text, words); at; at = strstr(at + 1, words))
        count++;
    return count;
}

void command_says(const char *text, const char *words) {
    if (!strstr(text, words))
        fail_msg("'%s' is not in:\n%.600s", words, text);
}

double command_json(const char *json, const char *key, size_t index) {
    char member[64];
    snprintf(member, sizeof member, "\"%s\":", key);
    command_says(json, member);
    const char *at = strstr(json, member) + strlen(member);
    for (;; index--) {
        at += strspn(at, "[], ");
        char *end;
        const double value = strtod(at, &end);
        const size_t length = strncmp(at, "null", 4) == 0 ? 4 : (size_t)(end - at);
        if (length == 0)
            fail_msg("%s has too few numbers in:\n%.600s", member, json);
        if (index == 0)
            return end == at ? NAN : value;
        at += length;
    }
}

static const char *skip_past(const char *text, const char *separator, size_t times) {
    for (; times > 0; times--) {
        text += strcspn(text, separator);
        assert_true(*text++ != '\0');
    }
    return text;
}

double command_cell(const char *csv, size_t row, size_t column) {
    const char *cell = skip_past(skip_past(csv, "\n", row), ",", column);
    char *end;
    const double value = strtod(cell, &end);
    if (end == cell)
        fail_msg("row %zu, column %zu is not a number in:\n%.600s", row, column, csv);
    return value;
}

void command_near(double got, double wanted, double tolerance) {
    if (!(fabs(got - wanted) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", got, tolerance, wanted);
}
