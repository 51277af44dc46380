/* What lasts as long as the command: its memory, its messages, and the way that it ends. */
#ifndef TOOLS_PROCESS_H
#define TOOLS_PROCESS_H

#include "bilin/status.h"

#include <stdarg.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef enum ExitStatus { EXIT_DONE, EXIT_NOT_STABLE, EXIT_REFUSED, EXIT_NOT_COMPUTED } ExitStatus;

/* Zeroed memory, a formatted string and a result of the library are all released when the command ends. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
char *format_text(const char *format, ...) PRINTF_LIKE(1) __attribute__((returns_nonnull));
char *format_list(const char *format, va_list values) __attribute__((format(printf, 1, 0), returns_nonnull));
void keep(void *result);

/* Returns room for at least `count` + 1 items, which starts with the `count` at `items`. `items` must be NULL or have
 * come from this function, and `count` must rise by one from call to call. */
void *grow(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

/* The report to hand to the library. It passes notes and warnings on to standard error. */
bilin_report *messages(void);

/* Names what the coming messages are about, where there are several curves. NULL for nothing. */
void set_subject(const char *subject);

/* A message is printed once, however often it comes. */
void note(const char *format, ...) PRINTF_LIKE(1);
void warn(const char *format, ...) PRINTF_LIKE(1);

/* Prints an error after which there are still results to write. */
void tell_error(const char *text);

_Noreturn void leave(ExitStatus status);
_Noreturn void fail(ExitStatus status, const char *format, ...) PRINTF_LIKE(2);

/* Ends the command with the library's message, unless the status is BILIN_OK. */
void check(bilin_status status);

#endif
