/* Reads bare float64 samples, in the machine's byte order. */
#ifndef TOOLS_RAW_H
#define TOOLS_RAW_H

#include "bilin/response.h"

/* Small enough to stay in the cache, and large enough that system calls do not count. */
enum { RAW_BLOCK = 16384 };

/* Some processors copy several times slower to a buffer that starts just past the edge of a page. */
enum { RAW_ALIGNMENT = 4096 };

typedef void RawSink(void *user, const double *samples, size_t count);

/* Hands over the samples of a file ("-" is standard input) as they arrive, at most RAW_BLOCK at a time. All are finite,
 * and there is at least one. */
void raw_scan(const char *path, RawSink *sink, void *user);

bilin_input raw_read_all(const char *path);

/* The index of the first sample that is not finite, or `count`. */
size_t first_not_finite(const double *samples, size_t count);

#endif
