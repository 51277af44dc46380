/* Statuses, messages, and the release of results. */
#ifndef BILIN_STATUS_H
#define BILIN_STATUS_H

#include <stdbool.h>
#include <stddef.h>

#define BILIN_VERSION "0.1.0"

#ifdef __cplusplus
#define BILIN_API extern "C" __attribute__((visibility("default")))
#else
#define BILIN_API __attribute__((visibility("default")))
#endif

typedef enum bilin_status {
    BILIN_OK,
    BILIN_BAD_INPUT, /* a model, a file or an argument is at fault */
    BILIN_LIMIT,     /* the request is past a documented limit */
    BILIN_IO,        /* a file or gnuplot could not be read, written or run */
    BILIN_FAILED,    /* the computation overflowed or did not converge */
    BILIN_NO_MEMORY
} bilin_status;

typedef enum bilin_level { BILIN_NOTE, BILIN_WARNING } bilin_level;

enum { BILIN_MESSAGE_SIZE = 2048, BILIN_NUMBER_SIZE = 32 };

/* Where a call's messages go. Zero it before use, or pass NULL to drop them all. */
typedef struct bilin_report {
    char error[BILIN_MESSAGE_SIZE];                                  /* why the last failed call failed */
    void (*notify)(void *user, bilin_level level, const char *text); /* hears notes and warnings; may be NULL */
    void *user;
} bilin_report;

typedef struct bilin_complex {
    double re, im;
} bilin_complex;

/* Releases any object or result that the library returned, with all that it points to. NULL is allowed. */
BILIN_API void bilin_free(void *result);

/* Writes the shortest decimal that reads back as exactly `value`, with a point in any locale. Returns `text`. */
BILIN_API const char *bilin_format_number(double value, char text[BILIN_NUMBER_SIZE]);

/* Returns the one of `names` that `word` is most likely a misspelling of, or NULL if none is close. */
BILIN_API const char *bilin_suggest(const char *word, const char *const *names, size_t count);

#endif
