/* A scope owns all the memory of one library call, and is the one way out when the call fails.
 *
 * Internal functions take a scope and return no status: scope_fail jumps back to the entry point, where scope_close
 * releases everything. An entry point is written
 *
 *     Scope scope;
 *     if (SCOPE_ENTER(&scope, report) == 0)
 *         *result = work(&scope, ...);
 *     return scope_close(&scope);
 *
 * While a scope is open, its thread reads and writes numbers in the C locale. A scope belongs to one thread.
 */
#ifndef BASE_SCOPE_H
#define BASE_SCOPE_H

#include "bilin/status.h"

#include <locale.h>
#include <setjmp.h>

typedef struct Allocation Allocation;

/* The state of a scope's working memory. */
typedef struct Mark {
    Allocation *newest;
    char *spare; /* the part of the newest slab that is not in use */
    size_t room; /* its size */
} Mark;

typedef struct Scope {
    jmp_buf exit;
    bilin_status status;
    char message[BILIN_MESSAGE_SIZE];
    bilin_report *report;
    Mark working;
    Allocation *result; /* the result's own block, which heads the list of those that it points to */
    locale_t own_locale, host_locale;
    int quiet; /* notes and warnings are dropped while this is positive */
} Scope;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define SCOPE_ENTER(scope, report) setjmp(scope_open(scope, report)->exit)
Scope *scope_open(Scope *scope, bilin_report *report);
bilin_status scope_close(Scope *scope);

_Noreturn void scope_fail(Scope *scope, bilin_status status, const char *format, ...) PRINTF_LIKE(3);
void scope_note(Scope *scope, const char *format, ...) PRINTF_LIKE(2);
void scope_warn(Scope *scope, const char *format, ...) PRINTF_LIKE(2);

/* Runs `work`, and returns its failure instead of leaving; the cause is then in scope->message. A lack of memory is
 * never caught. */
bilin_status scope_attempt(Scope *scope, void (*work)(void *data), void *data);

/* Zeroed working memory. Never NULL, even for a count of 0. */
void *scope_allocate(Scope *scope, size_t count, size_t size);
#define NEW(scope, Type, count) ((Type *)scope_allocate(scope, count, sizeof(Type)))
void *scope_copy(Scope *scope, const void *items, size_t count, size_t size);

/* A growing array: `LIST(double) values = {0}; PUSH(scope, values, 1.5);`. */
#define LIST(Type)                                                                                                     \
    struct {                                                                                                           \
        Type *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }
#define PUSH(scope, list, ...)                                                                                         \
    ((list).items = scope_grow(scope, (list).items, (list).count, &(list).capacity, sizeof *(list).items),             \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)
void *scope_grow(Scope *scope, void *items, size_t count, size_t *capacity, size_t size);

/* Zeroed working memory whose `release` is called just before it is freed: the place for a FILE or a plan. */
void *scope_guard(Scope *scope, size_t size, void (*release)(void *memory));

/* scope_release frees the working memory allocated since scope_mark. */
Mark scope_mark(const Scope *scope);
void scope_release(Scope *scope, Mark mark);

/* Starts the call's one result, which outlives the scope if it closes well, and which bilin_free releases. */
void *result_start(Scope *scope, size_t size);

/* Copies an array or a string into memory that the result owns. NULL items give zeros. */
void *result_copy(Scope *scope, const void *items, size_t count, size_t size);
const char *result_text(Scope *scope, const char *text);

/* Hands all the working memory so far to the result. Earlier marks are then void. */
void result_keep_all(Scope *scope);

#endif
