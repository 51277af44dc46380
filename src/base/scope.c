#define _GNU_SOURCE
#include "base/scope.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

/* Working memory up to the first size is cut from slabs of the second: a model is made of many small parts, and a call
 * of malloc for each takes a quarter of a sweep. AddressSanitizer sees only the ends of whole blocks, so it gets no
 * slabs. */
enum { SMALL_BLOCK = 1024, SLAB = 16384 };
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
static const bool CUTS_SLABS = false;
#else
static const bool CUTS_SLABS = true;
#endif

struct Allocation {
    alignas(max_align_t) Allocation *next;
    void (*release)(void *memory);
};

static void free_until(Allocation *list, const Allocation *end) {
    while (list != NULL && list != end) {
        Allocation *next = list->next;
        if (list->release != NULL)
            list->release(list + 1);
        free(list);
        list = next;
    }
}

static Allocation *granted(Scope *scope, Allocation *block) {
    if (block == NULL)
        scope_fail(scope, BILIN_NO_MEMORY, "out of memory");
    *block = (Allocation){0};
    return block;
}

/* Faults on small pages would take longer than most work on a long array. */
static void *in_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page = 2 << 20, gap = page - (uintptr_t)memory % page;
    if (memory != NULL && bytes >= 2 * page)
        madvise(memory + gap, (bytes - gap) / page * page, MADV_HUGEPAGE);
#else
    (void)bytes;
#endif
    return memory;
}

static Allocation *allocation_new(Scope *scope, size_t count, size_t size) {
    size_t bytes = 0;
    const bool possible = !__builtin_mul_overflow(count, size, &bytes) && bytes < PTRDIFF_MAX / 2;
    return granted(scope, possible ? in_huge_pages(calloc(1, sizeof(Allocation) + bytes), bytes) : NULL);
}

static void *give_to_working(Scope *scope, Allocation *block) {
    block->next = scope->working.newest;
    scope->working.newest = block;
    return block + 1;
}

Scope *scope_open(Scope *scope, bilin_report *report) {
    scope->status = BILIN_OK;
    scope->message[0] = '\0';
    scope->report = report;
    scope->working = (Mark){0};
    scope->result = NULL;
    scope->quiet = 0;
    scope->own_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    scope->host_locale = uselocale(scope->own_locale);
    return scope;
}

bilin_status scope_close(Scope *scope) {
    free_until(scope->working.newest, NULL);
    if (scope->status != BILIN_OK) {
        free_until(scope->result, NULL);
        if (scope->report != NULL)
            memcpy(scope->report->error, scope->message, strlen(scope->message) + 1);
    }
    uselocale(scope->host_locale);
    if (scope->own_locale != (locale_t)0)
        freelocale(scope->own_locale);
    return scope->status;
}

void scope_fail(Scope *scope, bilin_status status, const char *format, ...) {
    char text[BILIN_MESSAGE_SIZE]; /* an argument may be the scope's own message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(scope->message, text, strlen(text) + 1);
    scope->status = status;
    longjmp(scope->exit, 1);
}

__attribute__((format(printf, 3, 0))) static void notify(Scope *scope, bilin_level level, const char *format,
                                                         va_list arguments) {
    if (scope->quiet > 0 || scope->report == NULL || scope->report->notify == NULL)
        return;
    char text[BILIN_MESSAGE_SIZE];
    vsnprintf(text, sizeof text, format, arguments);
    scope->report->notify(scope->report->user, level, text);
}

void scope_note(Scope *scope, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    notify(scope, BILIN_NOTE, format, arguments);
    va_end(arguments);
}

void scope_warn(Scope *scope, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    notify(scope, BILIN_WARNING, format, arguments);
    va_end(arguments);
}

bilin_status scope_attempt(Scope *scope, void (*work)(void *data), void *data) {
    jmp_buf outer;
    memcpy(outer, scope->exit, sizeof outer);
    const int quiet = scope->quiet;
    if (setjmp(scope->exit) == 0)
        work(data);
    memcpy(scope->exit, outer, sizeof outer);
    scope->quiet = quiet;
    const bilin_status status = scope->status;
    if (status == BILIN_NO_MEMORY)
        longjmp(scope->exit, 1);
    scope->status = BILIN_OK;
    return status;
}

void *scope_allocate(Scope *scope, size_t count, size_t size) {
    size_t bytes = 0;
    if (!CUTS_SLABS || __builtin_mul_overflow(count, size, &bytes) || bytes > SMALL_BLOCK)
        return give_to_working(scope, allocation_new(scope, count, size));
    const size_t unit = alignof(max_align_t), cut = bytes > 0 ? (bytes + unit - 1) / unit * unit : unit;
    Mark *working = &scope->working;
    if (cut > working->room) {
        working->spare = give_to_working(scope, granted(scope, malloc(sizeof(Allocation) + SLAB)));
        working->room = SLAB;
    }
    char *memory = working->spare;
    working->spare += cut;
    working->room -= cut;
    return memset(memory, 0, cut);
}

void *scope_copy(Scope *scope, const void *items, size_t count, size_t size) {
    void *copy = scope_allocate(scope, count, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

void *scope_grow(Scope *scope, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    const size_t larger = count < 4 ? 8 : 2 * count;
    void *copy = scope_allocate(scope, larger, size);
    *capacity = larger;
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

void *scope_guard(Scope *scope, size_t size, void (*release)(void *memory)) {
    Allocation *block = allocation_new(scope, 1, size);
    block->release = release;
    return give_to_working(scope, block);
}

Mark scope_mark(const Scope *scope) {
    return scope->working;
}

void scope_release(Scope *scope, Mark mark) {
    free_until(scope->working.newest, mark.newest);
    scope->working = mark;
}

void *result_start(Scope *scope, size_t size) {
    scope->result = allocation_new(scope, 1, size);
    return scope->result + 1;
}

static void give_to_result(Scope *scope, Allocation *block) {
    block->next = scope->result->next;
    scope->result->next = block;
}

void *result_copy(Scope *scope, const void *items, size_t count, size_t size) {
    Allocation *block = allocation_new(scope, count, size);
    give_to_result(scope, block);
    return items != NULL && count > 0 ? memcpy(block + 1, items, count * size) : block + 1;
}

const char *result_text(Scope *scope, const char *text) {
    return result_copy(scope, text, strlen(text) + 1, 1);
}

void result_keep_all(Scope *scope) {
    for (Allocation *block = scope->working.newest, *older = NULL; block != NULL; block = older) {
        older = block->next;
        give_to_result(scope, block);
    }
    scope->working = (Mark){0};
}

void bilin_free(void *result) {
    if (result != NULL)
        free_until((Allocation *)result - 1, NULL);
}
