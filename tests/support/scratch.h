/* A scratch folder to work in, and the files in it, for tests that call the library. */
#ifndef SUPPORT_SCRATCH_H
#define SUPPORT_SCRATCH_H

#include <stddef.h>

/* A group's set-up and tear-down: the first makes a new folder the working one, and the second removes it. */
int scratch_enter(void **state);
int scratch_leave(void **state);

void scratch_write(const char *path, const void *bytes, size_t size);
void scratch_write_text(const char *path, const char *text);

/* The file's content with a zero after it. It lasts until the next call. */
const char *scratch_read(const char *path);

#endif
