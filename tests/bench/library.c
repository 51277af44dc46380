/* Times one call of the library, for the benchmarks that leave the command out.
 *
 *     library filter MODEL STEP COUNT <samples >results
 *     library weights MODEL STEP COUNT >results
 *
 * Samples and results are bare float64. The seconds that the call took go to standard error. */
#include "bilin/bilin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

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

static void time_filter(const bilin_model *model, const bilin_sampling *sampling, size_t count) {
    bilin_report report = {0};
    bilin_filter *filter = NULL;
    require(bilin_filter_create(model, sampling, &filter, &report) == BILIN_OK, report.error);
    double *samples = calloc(count, sizeof *samples);
    require(samples != NULL && fread(samples, sizeof *samples, count, stdin) == count, "cannot read the samples");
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

int main(int argc, char **argv) {
    require(argc == 5, "usage: library filter|weights MODEL STEP COUNT");
    bilin_report report = {0};
    bilin_model *model = NULL;
    require(bilin_model_parse(argv[2], &model, &report) == BILIN_OK, report.error);
    const bilin_sampling sampling = {.step = strtod(argv[3], NULL)};
    (strcmp(argv[1], "filter") == 0 ? time_filter : time_weights)(model, &sampling, strtoul(argv[4], NULL, 10));
    bilin_free(model);
    return EXIT_SUCCESS;
}
