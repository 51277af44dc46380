#include "process.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Holding {
    struct Holding *next;
    void *memory;
    void (*release)(void *);
} Holding;

typedef struct Message {
    const struct Message *next;
    const char *text;
} Message;

static Holding *holdings;
static const Message *printed;
static const char *current_subject;

static _Noreturn void fail_for_memory(void) {
    fputs("error: out of memory\n", stderr);
    leave(EXIT_NOT_COMPUTED);
}

static void hold(void *memory, void (*release)(void *)) {
    Holding *holding = malloc(sizeof *holding);
    if (!holding) {
        release(memory);
        fail_for_memory();
    }
    *holding = (Holding){.next = holdings, .memory = memory, .release = release};
    holdings = holding;
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        fail_for_memory();
    hold(memory, free);
    return memory;
}

void *grow(void *items, size_t count, size_t size) {
    if (!items)
        return allocate(1, size);
    if (count & (count - 1)) /* the room is always a power of two */
        return items;
    Holding *holding = holdings;
    while (holding->memory != items)
        holding = holding->next;
    void *larger = realloc(items, 2 * count * size);
    if (!larger)
        fail_for_memory();
    holding->memory = larger;
    return larger;
}

void keep(void *result) {
    hold(result, bilin_free);
}

char *format_list(const char *format, va_list values) {
    va_list copy;
    va_copy(copy, values);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, copy) + 1;
    va_end(copy);
    char *text = allocate(size, 1);
    vsnprintf(text, size, format, values);
    return text;
}

char *format_text(const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *text = format_list(format, values);
    va_end(values);
    return text;
}

static void print_message(const char *kind, const char *text) {
    if (current_subject)
        fprintf(stderr, "%s: %s: %s\n", kind, current_subject, text);
    else
        fprintf(stderr, "%s: %s\n", kind, text);
}

static void notify(void *user, bilin_level level, const char *text) {
    (void)user;
    for (const Message *earlier = printed; earlier; earlier = earlier->next)
        if (strcmp(earlier->text, text) == 0)
            return;
    Message *message = allocate(1, sizeof *message);
    *message = (Message){.next = printed, .text = format_text("%s", text)};
    printed = message;
    print_message(level == BILIN_WARNING ? "warning" : "note", text);
}

bilin_report *messages(void) {
    static bilin_report report = {.notify = notify};
    return &report;
}

void set_subject(const char *subject) {
    current_subject = subject;
}

void note(const char *format, ...) {
    va_list values;
    va_start(values, format);
    notify(NULL, BILIN_NOTE, format_list(format, values));
    va_end(values);
}

void warn(const char *format, ...) {
    va_list values;
    va_start(values, format);
    notify(NULL, BILIN_WARNING, format_list(format, values));
    va_end(values);
}

void leave(ExitStatus status) {
    fflush(stdout);
    while (holdings) {
        Holding *holding = holdings;
        holdings = holding->next;
        holding->release(holding->memory);
        free(holding);
    }
    exit((int)status);
}

void tell_error(const char *text) {
    fflush(stdout);
    print_message("error", text);
}

void fail(ExitStatus status, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *text = format_list(format, values);
    va_end(values);
    tell_error(text);
    leave(status);
}

void check(bilin_status status) {
    if (status == BILIN_OK)
        return;
    const bool input_at_fault = status == BILIN_BAD_INPUT || status == BILIN_LIMIT || status == BILIN_IO;
    fail(input_at_fault ? EXIT_REFUSED : EXIT_NOT_COMPUTED, "%s", messages()->error);
}
