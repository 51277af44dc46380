/* Several threads at once get what one thread gets. make races runs this under ThreadSanitizer. */
#include "api/jobs.h"

#include <pthread.h>

enum { THREAD_COUNT = 4 };

typedef struct Worker {
    pthread_t thread;
    pthread_barrier_t *start;
    const Run *shared; /* a source and a model for each job, or NULL to make one's own */
    uint64_t digests[COUNT_OF(JOBS)];
    size_t failures;
} Worker;

static void *work(void *data) {
    Worker *worker = data;
    for (size_t i = 0; i < COUNT_OF(JOBS); i++) {
        Run run = worker->shared != NULL ? worker->shared[i] : (Run){0};
        pthread_barrier_wait(worker->start);
        worker->failures += (worker->shared != NULL ? JOBS[i].work(&run) : job_run(&JOBS[i], &run)) != BILIN_OK;
        worker->digests[i] = run.digest;
    }
    return NULL;
}

static void run_together(const Run *shared) {
    pthread_barrier_t start;
    Worker workers[THREAD_COUNT];
    assert_int_equal(pthread_barrier_init(&start, NULL, THREAD_COUNT), 0);
    for (Worker *worker = workers; worker < workers + THREAD_COUNT; worker++) {
        *worker = (Worker){.start = &start, .shared = shared};
        assert_int_equal(pthread_create(&worker->thread, NULL, work, worker), 0);
    }
    for (size_t k = 0; k < THREAD_COUNT; k++)
        pthread_join(workers[k].thread, NULL);
    pthread_barrier_destroy(&start);
    for (size_t i = 0; i < COUNT_OF(JOBS); i++) {
        const uint64_t alone = job_digest(&JOBS[i]);
        for (size_t k = 0; k < THREAD_COUNT; k++)
            if (workers[k].failures > 0 || workers[k].digests[i] != alone)
                fail_msg("%s differs on thread %zu, where %zu jobs failed", JOBS[i].name, k, workers[k].failures);
    }
}

/* This comes first, so that whatever is set up on first use is set up by several threads at once. */
static void threads_make_their_own_models(void **state) {
    (void)state;
    run_together(NULL);
}

static void threads_share_a_source_and_a_model(void **state) {
    (void)state;
    Run shared[COUNT_OF(JOBS)];
    for (size_t i = 0; i < COUNT_OF(JOBS); i++)
        assert_int_equal(job_open(&JOBS[i], &shared[i]), BILIN_OK);
    run_together(shared);
    for (size_t i = 0; i < COUNT_OF(JOBS); i++)
        job_close(&shared[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_make_their_own_models),
                                       cmocka_unit_test(threads_share_a_source_and_a_model)};
    return cmocka_run_group_tests(tests, jobs_prepare, scratch_leave);
}
