#include "raw.h"

#include "models.h"
#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

/* 1 GB in memory. A run that streams has no limit. */
static const size_t MOST_HELD_SAMPLES = (size_t)1 << 27;

static const uint64_t EXPONENT_BITS = 0x7FF0000000000000, EXPONENT_UNIT = 0x0010000000000000;

size_t first_not_finite(const double *samples, size_t count) {
    uint64_t carries = 0; /* adding 1 to an exponent of all ones carries into the top bit */
#pragma omp simd reduction(| : carries)
    for (size_t index = 0; index < count; index++) {
        const union {
            double number;
            uint64_t bits;
        } sample = {samples[index]};
        carries |= (sample.bits & EXPONENT_BITS) + EXPONENT_UNIT;
    }
    size_t index = carries >> 63 == 0 ? count : 0;
    while (index < count && isfinite(samples[index]))
        index++;
    return index;
}

static _Noreturn void fail_to_read(const char *path) {
    const char *cause = strerror(errno);
    fail(EXIT_REFUSED, "cannot read %s: %s", file_title(path), cause);
}

void raw_scan(const char *path, RawSink *sink, void *user) {
    const int descriptor = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY);
    if (descriptor < 0)
        fail_to_read(path);
    static _Alignas(RAW_ALIGNMENT) double block[RAW_BLOCK];
    size_t total = 0, held_bytes = 0;
    ssize_t got;
    while ((got = read(descriptor, (char *)block + held_bytes, RAW_BLOCK * sizeof *block - held_bytes)) > 0) {
        held_bytes += (size_t)got;
        const size_t count = held_bytes / sizeof *block, bad = first_not_finite(block, count);
        if (bad < count)
            fail(EXIT_REFUSED, "sample %zu of %s is not a finite number", total + bad + 1, file_title(path));
        sink(user, block, count);
        total += count;
        held_bytes %= sizeof *block;
        memmove(block, block + count, held_bytes);
    }
    if (got < 0)
        fail_to_read(path);
    close(descriptor);
    if (held_bytes > 0)
        fail(EXIT_REFUSED, "%s ends in part of a sample; --raw reads float64, 8 bytes each", file_title(path));
    if (total == 0)
        fail(EXIT_REFUSED, "%s is empty", file_title(path));
}

typedef struct Collection {
    double *samples;
    size_t count;
} Collection;

static void collect(void *user, const double *samples, size_t count) {
    Collection *collection = user;
    if (collection->count + count > MOST_HELD_SAMPLES)
        fail(EXIT_REFUSED, "too many samples: the limit is %zu for a run that cannot stream", MOST_HELD_SAMPLES);
    for (size_t index = 0; index < count; index++) {
        collection->samples = grow(collection->samples, collection->count, sizeof *samples);
        collection->samples[collection->count++] = samples[index];
    }
}

bilin_input raw_read_all(const char *path) {
    Collection collection = {0};
    raw_scan(path, collect, &collection);
    return (bilin_input){.count = collection.count, .values = collection.samples};
}
