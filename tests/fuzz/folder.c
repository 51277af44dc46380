#include "fuzz/folder.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The linker's --wrap gives these their names. */
int real_open(const char *path, int flags, ...) __asm__("__real_open");
int real_stat(const char *path, struct stat *status) __asm__("__real_stat");
int confined_open(const char *path, int flags, ...) __asm__("__wrap_open");
int confined_stat(const char *path, struct stat *status) __asm__("__wrap_stat");

/* libFuzzer is linked with the same wrappers, and must still reach its corpus. */
static bool confined;

static bool is_hidden(const char *path) {
    errno = ENOENT;
    return confined && (strchr(path, '/') != NULL || strcmp(path, "..") == 0);
}

int confined_open(const char *path, int flags, ...) {
    return is_hidden(path) ? -1 : real_open(path, flags, S_IRUSR | S_IWUSR);
}

int confined_stat(const char *path, struct stat *status) {
    return is_hidden(path) ? -1 : real_stat(path, status);
}

void folder_write(const uint8_t *bytes, size_t size) {
    FILE *file = fopen(FOLDER_FILE, "r+b");
    if (file == NULL)
        file = fopen(FOLDER_FILE, "wb");
    if (file == NULL || fwrite(bytes, 1, size, file) != size || fflush(file) != 0 ||
        ftruncate(fileno(file), (off_t)size) != 0 || fclose(file) != 0)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    confined = true;
    fuzz(bytes, size);
    confined = false;
    return 0;
}
