#include "formats/gnuplot.h"

#include "base/system_error.h"

#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum {
    STREAM_COUNT = 3, /* standard input, output and error */
    CHUNK_SIZE = 1 << 14,
    SHOWN_COMPLAINT = 300, /* gnuplot's last words are the cause; an echo of the faulty line comes before them */
    NOT_EXECUTED = 127     /* the exit status by which some systems' posix_spawn reports a missing program */
};

/* Its streams are sockets, because a write to one can be told not to raise SIGPIPE. */
typedef struct Child {
    pid_t pid;
    int ours[STREAM_COUNT], theirs[STREAM_COUNT];
} Child;

static void close_stream(int *descriptor) {
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

/* A host that reaps its children itself leaves the status at 0. */
static int wait_for(Child *child) {
    int status = 0;
    while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR)
        status = 0;
    child->pid = 0;
    return status;
}

static void release_child(void *memory) {
    Child *child = memory;
    for (int i = 0; i < STREAM_COUNT; i++) {
        close_stream(&child->ours[i]);
        close_stream(&child->theirs[i]);
    }
    if (child->pid > 0) {
        kill(child->pid, SIGKILL);
        wait_for(child);
    }
}

static _Noreturn void fail_to_run(Scope *scope, int error) {
    if (error == ENOENT)
        scope_fail(
            scope, BILIN_IO,
            "cannot draw: gnuplot was not found; install it (on Debian or Ubuntu: sudo apt install gnuplot-nox), "
            "or plot to a .gp script");
    scope_fail(scope, BILIN_IO, "cannot run gnuplot: %s", system_error_text(scope, error));
}

static int spawn(Child *child) {
    char name[] = "gnuplot", no_start_up_files[] = "--default-settings";
    char *const arguments[] = {name, no_start_up_files, NULL};
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error != 0)
        return error;
    for (int i = 0; i < STREAM_COUNT && error == 0; i++)
        error = posix_spawn_file_actions_adddup2(&actions, child->theirs[i], i);
    pid_t pid = 0;
    if (error == 0)
        error = posix_spawnp(&pid, name, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    child->pid = error == 0 ? pid : 0;
    return error;
}

static Child *start(Scope *scope) {
    Child *child = scope_guard(scope, sizeof *child, release_child);
    *child = (Child){.ours = {-1, -1, -1}, .theirs = {-1, -1, -1}};
    for (int i = 0; i < STREAM_COUNT; i++) {
        int ends[2];
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
            fail_to_run(scope, errno);
        child->ours[i] = ends[0];
        child->theirs[i] = ends[1];
    }
    const int error = spawn(child);
    if (error != 0)
        fail_to_run(scope, error);
    for (int i = 0; i < STREAM_COUNT; i++)
        close_stream(&child->theirs[i]);
    return child;
}

static void feed(int *descriptor, const Text *script, size_t *sent) {
    const ssize_t count = send(*descriptor, script->bytes + *sent, script->length - *sent, MSG_NOSIGNAL | MSG_DONTWAIT);
    *sent += count > 0 ? (size_t)count : 0;
    if (*sent == script->length || (count < 0 && errno != EINTR && errno != EAGAIN))
        close_stream(descriptor);
}

static void drain(int *descriptor, Text *text) {
    char chunk[CHUNK_SIZE];
    const ssize_t count = read(*descriptor, chunk, sizeof chunk);
    if (count > 0)
        text_append(text, chunk, (size_t)count);
    else if (count == 0 || errno != EINTR)
        close_stream(descriptor);
}

/* All three streams are served together, so that neither side waits on a full one. */
static void converse(Scope *scope, Child *child, const Text *script, Text *picture, Text *complaint) {
    size_t sent = 0;
    while (child->ours[STDOUT_FILENO] >= 0 || child->ours[STDERR_FILENO] >= 0) {
        struct pollfd streams[STREAM_COUNT];
        for (int i = 0; i < STREAM_COUNT; i++)
            streams[i] = (struct pollfd){.fd = child->ours[i], .events = i == STDIN_FILENO ? POLLOUT : POLLIN};
        if (poll(streams, STREAM_COUNT, -1) < 0 && errno != EINTR)
            fail_to_run(scope, errno);
        if (streams[STDIN_FILENO].revents != 0)
            feed(&child->ours[STDIN_FILENO], script, &sent);
        if (streams[STDOUT_FILENO].revents != 0)
            drain(&child->ours[STDOUT_FILENO], picture);
        if (streams[STDERR_FILENO].revents != 0)
            drain(&child->ours[STDERR_FILENO], complaint);
    }
    close_stream(&child->ours[STDIN_FILENO]);
}

static const char *last_line(const Text *text) {
    const char *start = text_string(text), *end = start + text->length;
    while (end > start && (unsigned char)end[-1] <= ' ')
        end--;
    const char *line = end;
    while (line > start && line[-1] != '\n' && end - line < SHOWN_COMPLAINT)
        line--;
    line += line < end ? strspn(line, " \t") : 0;
    return text_format(text->scope, "%s%.*s", line < end ? ": " : "", (int)(end - line), line);
}

Text gnuplot_run(Scope *scope, const Text *script) {
    Text picture = {.scope = scope}, complaint = {.scope = scope};
    Child *child = start(scope);
    converse(scope, child, script, &picture, &complaint);
    const int status = wait_for(child);
    if (WIFSIGNALED(status))
        scope_fail(scope, BILIN_IO, "gnuplot was killed by signal %d%s", WTERMSIG(status), last_line(&complaint));
    if (WEXITSTATUS(status) == NOT_EXECUTED && complaint.length == 0)
        fail_to_run(scope, ENOENT);
    if (WEXITSTATUS(status) != 0)
        scope_fail(scope, BILIN_IO, "gnuplot failed with status %d%s", WEXITSTATUS(status), last_line(&complaint));
    if (picture.length == 0)
        scope_fail(scope, BILIN_IO, "gnuplot drew nothing%s", last_line(&complaint));
    return picture;
}

/* Backquotes and @ are substituted before a line is parsed, and octal escapes after. */
const char *gnuplot_quote(Scope *scope, const char *text) {
    Text quoted = {.scope = scope};
    text_append(&quoted, "\"", 1);
    for (; *text != '\0'; text++)
        if ((unsigned char)*text < ' ' || strchr("\"'`@\\", *text) != NULL)
            text_add(&quoted, "\\%03o", (unsigned)*text);
        else if (strncmp(text, "&#", 2) == 0) /* the SVG driver would pass this on as markup */
            text_add(&quoted, "&\u200B");
        else
            text_append(&quoted, text, 1);
    text_append(&quoted, "\"", 1);
    return text_string(&quoted);
}
