/* Each of the library's allocations fails in turn. api.mk has the linker send them through this file. */
#include "api/jobs.h"

#include <omp.h>

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void real_free(void *memory) __asm__("__real_free");
void *counted_malloc(size_t size) __asm__("__wrap_malloc");
void *counted_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void counted_free(void *memory) __asm__("__wrap_free");

static long allocations, doomed, live;

static bool grant(void) {
    const bool granted = ++allocations != doomed;
    live += granted;
    return granted;
}

void *counted_malloc(size_t size) {
    return grant() ? real_malloc(size) : NULL;
}

void *counted_calloc(size_t count, size_t size) {
    return grant() ? real_calloc(count, size) : NULL;
}

void counted_free(void *memory) {
    live -= memory != NULL;
    real_free(memory);
}

static void fail_each_allocation(void **state) {
    const Job *job = *state;
    allocations = doomed = live = 0;
    const uint64_t wanted = job_digest(job);
    assert_int_equal(live, 0);
    const long count = allocations;
    assert_true(count > 0);
    for (doomed = 1; doomed <= count; doomed++) {
        Run run;
        allocations = 0;
        const bilin_status status = job_run(job, &run);
        if (status != BILIN_NO_MEMORY || live != 0 || !strstr(run.report.error, "out of memory"))
            fail_msg("allocation %ld of %ld: status %d, %ld blocks leaked, \"%s\"", doomed, count, status, live,
                     run.report.error);
    }
    doomed = 0;
    assert_true(job_digest(job) == wanted);
}

int main(void) {
    omp_set_num_threads(1); /* so that every run allocates in the same order */
    struct CMUnitTest tests[COUNT_OF(JOBS)];
    for (size_t i = 0; i < COUNT_OF(JOBS); i++)
        tests[i] = (struct CMUnitTest){JOBS[i].name, fail_each_allocation, .initial_state = (void *)&JOBS[i]};
    return cmocka_run_group_tests(tests, jobs_prepare, scratch_leave);
}
