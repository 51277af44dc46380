#include "output.h"

#include "process.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* Too short for a person to notice, and long enough to cost nothing. */
static const struct timespec FLUSH_INTERVAL = {.tv_nsec = 20000000};

static FILE *file;       /* NULL for standard output */
static const char *name; /* as typed */
static char target[PATH_MAX], draft[PATH_MAX];
static volatile sig_atomic_t draft_exists;

static _Noreturn void fail_to_write(void) {
    const char *cause = strerror(errno);
    fail(EXIT_REFUSED, "cannot write %s: %s", name && strcmp(name, "-") != 0 ? name : "standard output", cause);
}

static void remove_draft(void) {
    if (draft_exists)
        unlink(draft);
}

static void remove_draft_and_end(int signal_number) {
    remove_draft();
    raise(signal_number);
}

static void remove_draft_at_any_end(void) {
    static const int endings[] = {SIGHUP, SIGINT, SIGPIPE, SIGTERM};
    const struct sigaction action = {.sa_handler = remove_draft_and_end, .sa_flags = (int)SA_RESETHAND};
    for (size_t index = 0; index < COUNT_OF(endings); index++) {
        struct sigaction inherited;
        if (sigaction(endings[index], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(endings[index], &action, NULL);
    }
    atexit(remove_draft);
}

static mode_t new_file_mode(void) {
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* The draft lies beside the file that `path` leads to, so that renaming it is one step and links stay links. */
static FILE *open_draft(const char *path, mode_t mode) {
    if (!realpath(path, target))
        snprintf(target, sizeof target, "%s", path);
    const char *slash = strrchr(target, '/');
    const int folder_length = slash ? (int)(slash + 1 - target) : 0;
    if (strlen(path) >= sizeof target ||
        snprintf(draft, sizeof draft, "%.*s.bilin-XXXXXX", folder_length, target) >= (int)sizeof draft) {
        errno = ENAMETOOLONG;
        return NULL;
    }
    remove_draft_at_any_end();
    const int descriptor = mkstemp(draft);
    if (descriptor < 0)
        return NULL;
    draft_exists = true;
    fchmod(descriptor, mode); /* some file systems have no modes */
    return fdopen(descriptor, "w");
}

static bool is_standard_output(const struct stat *status) {
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == status->st_dev &&
           standard.st_ino == status->st_ino;
}

void open_output(const char *path) {
    signal(SIGXFSZ, SIG_IGN); /* a file past the size limit is a failed write */
    name = path;
    if (!path || strcmp(path, "-") == 0)
        return;
    struct stat status;
    if (stat(path, &status) != 0)
        file = open_draft(path, new_file_mode());
    else if (is_standard_output(&status))
        return;
    else if (!S_ISREG(status.st_mode))
        file = fopen(path, "w");
    else if (access(path, W_OK) == 0)
        file = open_draft(path, status.st_mode & 0777);
    if (!file)
        fail_to_write();
}

FILE *output(void) {
    return file ? file : stdout;
}

bool output_is_terminal(void) {
    return !name && isatty(STDOUT_FILENO);
}

bool output_is_named(void) {
    return name != NULL;
}

/* Why the thread that flushes could not. It is set under the stream's lock, so it is there once the failure shows. */
static _Atomic int flush_error;

void check_output(void) {
    if (!ferror(output()))
        return;
    errno = flush_error != 0 ? flush_error : errno;
    fail_to_write();
}

static void *flush_often(void *unused) {
    while (flush_error == 0) {
        flockfile(stdout);
        flush_error = fflush(stdout) == 0 ? 0 : errno;
        funlockfile(stdout);
        nanosleep(&FLUSH_INTERVAL, NULL);
    }
    return unused;
}

void keep_output_flowing(void) {
    struct stat status;
    pthread_t thread;
    if (!file && fstat(STDOUT_FILENO, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)) &&
        pthread_create(&thread, NULL, flush_often, NULL) == 0)
        pthread_detach(thread);
}

/* The one write that is under way. */
static struct {
    enum { WRITER_UNTRIED, WRITER_RUNNING, WRITER_MISSING } writer;
    sem_t wanted, done;
    const void *bytes;
    size_t size;
    int error;
} behind;

static void write_now(void) {
    if (fwrite(behind.bytes, 1, behind.size, output()) < behind.size || fflush(output()) != 0)
        behind.error = errno;
}

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR)
        continue;
}

static void *write_when_wanted(void *unused) {
    for (;;) {
        wait_for(&behind.wanted);
        write_now();
        sem_post(&behind.done);
    }
    return unused;
}

static void let_writer_finish(void) {
    if (behind.writer == WRITER_RUNNING) {
        wait_for(&behind.done);
        sem_post(&behind.done);
    }
}

static void check_writer(void) {
    let_writer_finish();
    if (behind.error != 0) {
        errno = behind.error;
        fail_to_write();
    }
}

static bool start_writer(void) {
    pthread_t thread;
    return sem_init(&behind.wanted, 0, 0) == 0 && sem_init(&behind.done, 0, 1) == 0 && atexit(let_writer_finish) == 0 &&
           pthread_create(&thread, NULL, write_when_wanted, NULL) == 0 && pthread_detach(thread) == 0;
}

void write_behind(const void *bytes, size_t size) {
    if (behind.writer == WRITER_UNTRIED)
        behind.writer = start_writer() ? WRITER_RUNNING : WRITER_MISSING;
    check_writer();
    behind.bytes = bytes;
    behind.size = size;
    if (behind.writer == WRITER_RUNNING) {
        wait_for(&behind.done);
        sem_post(&behind.wanted);
    } else {
        write_now();
    }
}

void close_output(void) {
    check_writer();
    fflush(output());
    check_output();
    if (file && (fclose(file) != 0 || (draft_exists && rename(draft, target) != 0)))
        fail_to_write();
    file = NULL;
    draft_exists = false;
}
