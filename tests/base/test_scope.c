#include "support/trial.h"

#include <string.h>

static void count_release(void *memory) {
    ++**(int **)memory;
}

static void guard(Scope *scope, int *releases) {
    *(int **)scope_guard(scope, sizeof releases, count_release) = releases;
}

static bilin_status run(void (*work)(Scope *scope, void *data), void *data, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        work(&scope, data);
    return scope_close(&scope);
}

static void recycled_memory_is_zeroed(Algebra *algebra) {
    for (size_t size = 1; size < 100000; size *= 3)
        for (int pass = 0; pass < 2; pass++) {
            const Mark mark = scope_mark(algebra->scope);
            char *bytes = NEW(algebra->scope, char, size);
            assert_true(bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
            memset(bytes, 7, size);
            scope_release(algebra->scope, mark);
        }
    assert_non_null(NEW(algebra->scope, char, 0));
}

static void a_release_stops_at_its_mark(Algebra *algebra) {
    int *releases = NEW(algebra->scope, int, 2);
    guard(algebra->scope, &releases[0]);
    const Mark mark = scope_mark(algebra->scope);
    guard(algebra->scope, &releases[1]);
    scope_release(algebra->scope, mark);
    assert_true(releases[0] == 0 && releases[1] == 1);
}

/* Each block is filled with its own number, and between any two some memory is taken, spoilt and released. */
static void blocks_are_aligned_and_apart(Algebra *algebra) {
    enum { BLOCKS = 250, GROWTH = 7 };
    unsigned char *blocks[BLOCKS];
    for (size_t k = 0; k < BLOCKS; k++) {
        blocks[k] = memset(NEW(algebra->scope, char, GROWTH *k), (int)k, GROWTH * k);
        assert_int_equal((uintptr_t)blocks[k] % _Alignof(max_align_t), 0);
        const Mark mark = scope_mark(algebra->scope);
        for (size_t n = 0; n < k % 40; n++)
            memset(NEW(algebra->scope, char, 900), 255, 900);
        scope_release(algebra->scope, mark);
    }
    for (size_t k = 0; k < BLOCKS; k++)
        for (size_t n = 0; n < GROWTH * k; n++)
            assert_int_equal(blocks[k][n], k);
}

static void lists_and_texts_grow(Algebra *algebra) {
    LIST(int) list = {0};
    Text text = {.scope = algebra->scope};
    for (int n = 0; n < 1000; n++) {
        PUSH(algebra->scope, list, n);
        text_add(&text, "%03d", n);
    }
    for (int n = 0; n < 1000; n++)
        assert_int_equal(list.items[n], n);
    assert_string_equal(text_format(algebra->scope, "%s.", text_string(&text)) + 2994, "998999.");
}

static void fail_with_guard(Scope *scope, void *releases) {
    guard(scope, releases);
    result_start(scope, 10);
    scope_fail(scope, BILIN_LIMIT, "past %d", 3);
}

static void a_failure_reports_and_cleans_up(void **state) {
    (void)state;
    bilin_report report = {0};
    int releases = 0;
    assert_int_equal(run(fail_with_guard, &releases, &report), BILIN_LIMIT);
    assert_string_equal(report.error, "past 3");
    assert_int_equal(releases, 1);
}

typedef struct Kept {
    int releases;
    const char **result;
} Kept;

static void make_result(Scope *scope, void *data) {
    Kept *kept = data;
    guard(scope, &kept->releases);
    kept->result = result_start(scope, sizeof *kept->result);
    *kept->result = result_text(scope, "kept");
    result_keep_all(scope);
}

static void a_result_outlives_its_scope(void **state) {
    (void)state;
    Kept kept = {0};
    assert_int_equal(run(make_result, &kept, NULL), BILIN_OK);
    assert_string_equal(kept.result != NULL ? *kept.result : "", "kept");
    assert_int_equal(kept.releases, 0);
    bilin_free((void *)kept.result);
    assert_int_equal(kept.releases, 1);
}

static void fail_quietly(void *scope) {
    ((Scope *)scope)->quiet++;
    scope_fail(scope, BILIN_FAILED, "no luck");
}

static void an_attempt_returns_its_failure(Algebra *algebra) {
    assert_int_equal(scope_attempt(algebra->scope, fail_quietly, algebra->scope), BILIN_FAILED);
    assert_string_equal(algebra->scope->message, "no luck");
    assert_int_equal(algebra->scope->quiet, 0);
}

static void overflow_a_size(void *scope) {
    scope_allocate(scope, SIZE_MAX / 2, 4);
}

static void attempt_overflow(Scope *scope, void *data) {
    (void)data;
    scope_attempt(scope, overflow_a_size, scope);
}

static void a_lack_of_memory_is_never_caught(void **state) {
    (void)state;
    assert_int_equal(run(attempt_overflow, NULL, NULL), BILIN_NO_MEMORY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(recycled_memory_is_zeroed),
        TRIAL(a_release_stops_at_its_mark),
        TRIAL(blocks_are_aligned_and_apart),
        TRIAL(lists_and_texts_grow),
        cmocka_unit_test(a_failure_reports_and_cleans_up),
        cmocka_unit_test(a_result_outlives_its_scope),
        TRIAL(an_attempt_returns_its_failure),
        cmocka_unit_test(a_lack_of_memory_is_never_caught),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
