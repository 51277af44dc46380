/* Times one call of the library, for the benchmarks that leave the command out.
 *
 *     library filter MODEL STEP COUNT <samples >results
 *     library weights MODEL STEP COUNT >results
 *     library sim MODEL INPUT TOLERANCE COUNT >results        at the times 1, 2, ..., COUNT
 *
 * Samples and results are bare float64. The seconds that the call took go to standard error. */
#include "bilin/bilin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BLOCK = 4096 };

static void require(bool condition, const char *cause) {
    if (condition)
        return;
    fprintf(stderr, "%s\n", cause);
    exit(EXIT_FAILURE);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void finish(double start, const double *results, size_t count) {
    fprintf(stderr, "%.9f\n", now() - start);
    require(fwrite(results, sizeof *results, count, stdout) == count, "cannot write the results");
}

/* They are copied into place, as the peer's were made in place: on some virtual machines a page that only the kernel
 * has written still costs a fault at its first use. */
static double *read_samples(size_t count) {
    double *samples = calloc(count, sizeof *samples), block[BLOCK];
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t size = count - done < BLOCK ? count - done : BLOCK;
        require(samples != NULL && fread(block, sizeof *block, size, stdin) == size, "cannot read the samples");
        memcpy(samples + done, block, size * sizeof *block);
    }
    return samples;
}

static void time_filter(const bilin_model *model, const bilin_sampling *sampling, size_t count) {
    bilin_report report = {0};
    bilin_filter *filter = NULL;
    require(bilin_filter_create(model, sampling, &filter, &report) == BILIN_OK, report.error);
    double *samples = read_samples(count);
    const double start = now();
    bilin_filter_run(filter, samples, count, samples);
    finish(start, samples, count);
    free(samples);
    bilin_free(filter);
}

static void time_weights(const bilin_model *model, const bilin_sampling *sampling, size_t count) {
    bilin_report report = {0};
    bilin_coefficients *found = NULL;
    const double start = now();
    require(bilin_discretize(model, sampling, BILIN_FORM_WEIGHTS, count, &found, &report) == BILIN_OK, report.error);
    finish(start, found->weights, found->weight_count);
    bilin_free(found);
}

static void time_sim(const bilin_model *model, const char *input, double tolerance, size_t count) {
    double *times = calloc(count, sizeof *times);
    require(times != NULL, "out of memory");
    for (size_t n = 0; n < count; n++)
        times[n] = (double)n + 1;
    const bilin_response_request request = {BILIN_INPUT, .input = {input}, .tolerance = tolerance, .at = times,
                                            .at_count = count};
    bilin_report report = {0};
    bilin_response *response = NULL;
    const double start = now();
    require(bilin_simulate(model, &request, &response, &report) == BILIN_OK, report.error);
    finish(start, response->outputs[0].values, response->count);
    bilin_free(response);
    free(times);
}

int main(int argc, char **argv) {
    const bool simulates = argc > 1 && strcmp(argv[1], "sim") == 0;
    require(argc == 5 + simulates,
            "usage: library filter|weights MODEL STEP COUNT, or sim MODEL INPUT TOLERANCE COUNT");
    bilin_report report = {0};
    bilin_model *model = NULL;
    require(bilin_model_parse(argv[2], &model, &report) == BILIN_OK, report.error);
    const double setting = strtod(argv[argc - 2], NULL);
    const size_t count = strtoul(argv[argc - 1], NULL, 10);
    if (simulates)
        time_sim(model, argv[3], setting, count);
    else
        (strcmp(argv[1], "filter") == 0 ? time_filter : time_weights)(model, &(bilin_sampling){.step = setting}, count);
    bilin_free(model);
    return EXIT_SUCCESS;
}
