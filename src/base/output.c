#include "base/output.h"

#include "base/system_error.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LINK_LIMIT = 40,      /* as Linux has it */
    NAME_ATTEMPTS = 1000, /* each thread that writes into one folder may hold a temporary name */
    NEW_FILE_MODE = 0666  /* less the umask */
};

static const int write_signals[] = {SIGPIPE, SIGXFSZ};

/* Blocks, in this thread, the signals that a failed write raises. Returns the mask to go back to. */
static sigset_t hold_signals(void) {
    sigset_t held, before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(write_signals); i++)
        sigaddset(&held, write_signals[i]);
    pthread_sigmask(SIG_BLOCK, &held, &before);
    return before;
}

static void drop_signals(const sigset_t *before) {
    for (size_t i = 0; i < COUNT_OF(write_signals); i++) {
        sigset_t one;
        sigemptyset(&one);
        sigaddset(&one, write_signals[i]);
        if (!sigismember(before, write_signals[i]))
            (void)sigtimedwait(&one, NULL, &(struct timespec){0});
    }
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

/* This and the functions like it return 0 or an errno value. */
static int write_all(int descriptor, const char *bytes, size_t size) {
    const sigset_t before = hold_signals();
    int error = 0;
    for (size_t done = 0; done < size && error == 0;) {
        const ssize_t count = write(descriptor, bytes + done, size - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            error = errno;
    }
    drop_signals(&before);
    return error;
}

static int write_in_place(const char *path, const void *bytes, size_t size) {
    const int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    const int error = write_all(descriptor, bytes, size);
    return close(descriptor) != 0 && error == 0 ? errno : error;
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (int)(slash - path) + 1 : 0;
}

/* The file that a chain of links ends at, which need not exist; NULL if that is a descriptor that is already open. */
static const char *follow_links(Scope *scope, const char *path) {
    char target[PATH_MAX];
    for (int hops = 0; hops < LINK_LIMIT; hops++) {
        if (strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 || strncmp(path, "/proc/", strlen("/proc/")) == 0)
            return NULL;
        const ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            break;
        path = text_format(scope, "%.*s%.*s", *target == '/' ? 0 : folder_length(path), path, (int)length, target);
    }
    return path;
}

static int write_and_rename(Scope *scope, const char *path, const struct stat *old, const void *bytes, size_t size) {
    const char *temporary = NULL;
    int descriptor = -1;
    for (int attempt = 0; descriptor < 0; attempt++) {
        temporary = text_format(scope, "%.*s.bilin-%ld-%d", folder_length(path), path, (long)getpid(), attempt);
        descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
        if (descriptor < 0 && (errno != EEXIST || attempt == NAME_ATTEMPTS))
            return errno;
    }
    if (old != NULL)
        (void)fchmod(descriptor, old->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO)); /* some file systems have no modes */
    int error = write_all(descriptor, bytes, size);
    if (close(descriptor) != 0 && error == 0)
        error = errno;
    if (error == 0 && rename(temporary, path) != 0)
        error = errno;
    if (error != 0)
        unlink(temporary);
    return error;
}

static int replace(Scope *scope, const char *path, const void *bytes, size_t size) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists ? access(path, W_OK) != 0 : errno != ENOENT)
        return errno;
    const char *target = follow_links(scope, path);
    if (target == NULL || (exists && !S_ISREG(old.st_mode)))
        return write_in_place(path, bytes, size);
    return write_and_rename(scope, target, exists ? &old : NULL, bytes, size);
}

void output_replace_file(Scope *scope, const char *path, const void *bytes, size_t size) {
    const int error = replace(scope, path, bytes, size);
    if (error != 0)
        scope_fail(scope, BILIN_IO, "cannot write %s: %s", path, system_error_text(scope, error));
}

void output_to_stream(Scope *scope, FILE *stream, const char *what, const void *bytes, size_t size) {
    const sigset_t before = hold_signals();
    const bool written = fwrite(bytes, 1, size, stream) == size && fflush(stream) == 0;
    const int error = errno;
    drop_signals(&before);
    if (!written)
        scope_fail(scope, BILIN_IO, "cannot write %s: %s", what, system_error_text(scope, error));
}
