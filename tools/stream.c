#include "stream.h"

#include "bilin/table.h"
#include "csv.h"
#include "output.h"
#include "process.h"
#include "raw.h"

#include <math.h>

typedef struct Flow {
    bilin_stream *stream;
    bilin_sink *write;
    double start; /* the first time written; NaN before it */
    bilin_status status;
} Flow;

static void write_row(void *user, double t, double value) {
    Flow *flow = user;
    if (isnan(flow->start)) {
        flow->start = t;
        csv_headings("t,y");
    }
    csv_number(tidy(t, flow->start));
    csv_number(value);
    csv_end_row();
}

static void write_sample(void *user, double t, double value) {
    (void)user;
    (void)t;
    if (fwrite(&value, sizeof value, 1, output()) != 1)
        check_output();
}

static bool push_row(void *user, double t, double value) {
    Flow *flow = user;
    flow->status = bilin_stream_push(flow->stream, t, value, flow->write, flow, messages());
    return flow->status == BILIN_OK;
}

static void push_block(void *user, const double *samples, size_t count) {
    const Flow *flow = user;
    for (size_t index = 0; index < count; index++)
        if (!push_row(user, NAN, samples[index]))
            check(flow->status);
}

typedef struct BlockFilter {
    bilin_filter *filter;
    double step;
    size_t done, blocks;
} BlockFilter;

static void filter_block(void *user, const double *samples, size_t count) {
    static _Alignas(RAW_ALIGNMENT) double buffers[2][RAW_BLOCK]; /* one is filled while the other is written */
    BlockFilter *run = user;
    double *results = buffers[run->blocks++ % 2];
    bilin_filter_run(run->filter, samples, count, results);
    const size_t good = first_not_finite(results, count);
    write_behind(results, good * sizeof *results);
    run->done += good;
    if (good < count)
        fail(EXIT_NOT_COMPUTED, "the response overflows at t = %g; the discrete model may be unstable",
             (double)run->done * run->step);
}

/* The discrete model's own output needs no correction, so whole blocks can go through the vector kernels. */
static void filter_samples(const bilin_model *model, const bilin_sampling *sampling, const char *path) {
    BlockFilter *run = allocate(1, sizeof *run);
    run->step = sampling->step;
    check(bilin_filter_create(model, sampling, &run->filter, messages()));
    keep(run->filter);
    raw_scan(path, filter_block, run);
}

bool stream_samples(const bilin_model *model, const bilin_response_request *request, const char *path,
                    const char *column, bool raw) {
    Flow flow = {.write = raw ? write_sample : write_row, .start = NAN};
    const bilin_status status = bilin_stream_create(model, request, &flow.stream, messages());
    if (status == BILIN_FAILED)
        return false;
    check(status);
    keep(flow.stream);
    if (raw && request->discrete && request->horizon == 0) {
        filter_samples(model, &request->sampling, path);
        return true;
    }
    keep_output_flowing();
    if (raw)
        raw_scan(path, push_block, &flow);
    else
        check(bilin_table_scan(path, column, push_row, &flow, messages()));
    check(flow.status);
    check(bilin_stream_finish(flow.stream, flow.write, &flow, messages()));
    return true;
}
