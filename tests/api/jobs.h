/* One small job of each kind that the library does, for tests that repeat them under hard conditions. A job folds its
 * result into a digest, so that two runs can be compared bit for bit. */
#ifndef API_JOBS_H
#define API_JOBS_H

#include "base/scope.h"
#include "bilin/bilin.h"
#include "support/command.h"
#include "support/scratch.h"

#include <string.h>

typedef struct Run {
    bilin_source *source;
    bilin_model *model;
    uint64_t digest;
    bilin_report report;
} Run;

typedef struct Job {
    const char *name, *text;
    bilin_status (*work)(Run *run);
} Job;

static const bilin_sampling SAMPLING = {.step = 0.125};

/* The FNV-1a hash. */
static void digest(Run *run, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        run->digest = (run->digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3U;
}

static void digest_text(Run *run, const char *text) {
    digest(run, text, strlen(text));
}

static bilin_status release(void *result, bilin_status status) {
    assert_true((result != NULL) == (status == BILIN_OK));
    bilin_free(result);
    return status;
}

static bilin_status describe(Run *run) {
    bilin_description *description;
    const bilin_status status = bilin_model_describe(run->model, &description, &run->report);
    if (status == BILIN_OK)
        digest_text(run, description->formula);
    return release(description, status);
}

static bilin_status discretize(Run *run) {
    const bilin_sampling hold = {.step = 0.125, .method = BILIN_ZOH};
    bilin_coefficients *result;
    const bilin_status status = bilin_discretize(run->model, &hold, BILIN_FORM_TF, 0, &result, &run->report);
    if (status == BILIN_OK)
        digest(run, result->ratios->b, result->ratios->b_count * sizeof(double));
    return release(result, status);
}

static bilin_status filter(Run *run) {
    bilin_filter *result;
    const bilin_status status = bilin_filter_create(run->model, &SAMPLING, &result, &run->report);
    for (int n = 0; n < 4 && status == BILIN_OK; n++)
        digest(run, &(double){bilin_filter_step(result, 1)}, sizeof(double));
    return release(result, status);
}

static bilin_status respond(Run *run, const bilin_response_request *request) {
    bilin_response *response;
    const bilin_status status = bilin_simulate(run->model, request, &response, &run->report);
    if (status == BILIN_OK)
        digest(run, response->outputs->values, response->count * sizeof(double));
    return release(response, status);
}

static bilin_status step(Run *run) {
    return respond(run, &(bilin_response_request){.horizon = 2, .tolerance = 1e-2});
}

/* Long enough for an irrational model to go through FFTW. */
static bilin_status convolve(Run *run) {
    return respond(run, &(bilin_response_request){.sampling = SAMPLING, .discrete = true, .horizon = 140});
}

static bilin_status drive(Run *run) {
    return respond(run, &(bilin_response_request){BILIN_INPUT, {.expression = "1.5*sin(t)"}, SAMPLING, .horizon = 1});
}

static bilin_status drive_by_bdf(Run *run) {
    const bilin_response_request request = {
        BILIN_INPUT, {.expression = "1.5*sin(t)"}, {.method = BILIN_BDF}, .tolerance = 1e-2, .horizon = 1};
    return respond(run, &request);
}

static bilin_status judge(Run *run) {
    bilin_stability *stability;
    const bilin_status status = bilin_find_stability(run->model, NULL, &stability, &run->report);
    if (status == BILIN_OK)
        digest_text(run, stability->reason);
    return release(stability, status);
}

static bilin_status trace(Run *run) {
    bilin_nyquist *nyquist;
    const bilin_status status = bilin_find_nyquist(run->model, NULL, &nyquist, &run->report);
    if (status == BILIN_OK)
        digest(run, &nyquist->margins->phase_margin, sizeof(double));
    return release(nyquist, status);
}

static bilin_status sweep(Run *run) {
    const bilin_sweep_request request = {{{"K", 0.5, 2.5, 3, false}}, .axis_count = 1};
    bilin_sweep *result;
    const bilin_status status = bilin_run_sweep(run->source, NULL, NULL, &request, &result, &run->report);
    if (status == BILIN_OK)
        digest(run, result->stable_ranges, 2 * result->range_count * sizeof(double));
    return release(result, status);
}

static bilin_status explain(Run *run) {
    bilin_explanation *explanation;
    const bilin_status status = bilin_explain(run->model, NULL, &explanation, &run->report);
    if (status == BILIN_OK)
        digest_text(run, explanation->dot);
    return release(explanation, status);
}

static bilin_status fit(Run *run) {
    const bilin_fit_request request = {.low = 0.5, .high = 2, .tolerance = 1e-2};
    bilin_fit *result;
    const bilin_status status = bilin_fit_model(run->model, &request, &result, &run->report);
    if (status == BILIN_OK)
        digest_text(run, result->formula);
    return release(result, status);
}

static bilin_status export(Run *run) {
    bilin_code *code;
    const bilin_status status = bilin_export(run->model, &SAMPLING, &(bilin_export_request){0}, &code, &run->report);
    if (status == BILIN_OK)
        digest_text(run, code->text);
    return release(code, status);
}

static bilin_status read_table(Run *run) {
    bilin_table *table;
    const bilin_status status = bilin_table_read("curve.csv", NULL, &table, &run->report);
    if (status == BILIN_OK)
        digest(run, table->values, table->count * sizeof(double));
    return release(table, status);
}

#define DIAGRAM "input r; u = sat(2.5*(r - y), -1, 1); y = table(\"curve.csv\", u)/2 + 0.5/(s+1)*u; output y"
#define CIRCUIT                                                                                                        \
    "use electrical; input u; part V = voltage(u) at a, g; part G = ground() at g; "                                   \
    "part D = diode(1e-9, 0.05) at a, b; part R = resistor(1.5) at b, g; part C = capacitor(0.5) at b, g; output b.v"

static const Job JOBS[] = {
    {"show", "ss(load(\"A.txt\"), [0; 1], [1.5 0], 0)", describe},
    {"c2d", "exp(-0.3s)/(s^2 + 0.5s + 1)", discretize},
    {"filter", "feedback(0.5*pade(0.25, 2)/(s+1))", filter},
    {"step", "1/(s^2 + 0.5s + 1)", step},
    {"convolution", "1/sqrt(s + 0.5)", convolve},
    {"stability", "feedback(2.5*exp(-s)/(s+1))", judge},
    {"nyquist", "2.5/(s+1)^3", trace},
    {"sweep", "K = 1; 1/(s + K - 1.3)", sweep},
    {"diagram", DIAGRAM, drive},
    {"explain", DIAGRAM, explain},
    {"circuit", CIRCUIT, drive},
    {"circuit by bdf", CIRCUIT, drive_by_bdf},
    {"circuit's modes", CIRCUIT, judge},
    {"fit", "1/sqrt(s + 0.5)", fit},
    {"export", "pid(2.5, 1, 0.5, 0.1)*delay(0.3)", export},
    {"table", "1", read_table},
};

/* A group's set-up: a scratch folder with the files that the jobs load. */
static int jobs_prepare(void **state) {
    const int failure = scratch_enter(state);
    scratch_write_text("A.txt", "0 1\n-2.5 -3.25\n");
    scratch_write_text("curve.csv", "x,y\n-1,-0.5\n0,0\n0.5,0.1250000000000000000000001\n1,0.5\n");
    return failure;
}

static bilin_status job_open(const Job *job, Run *run) {
    *run = (Run){0};
    const bilin_status status = bilin_source_parse(job->text, &run->source, &run->report);
    return status == BILIN_OK ? bilin_model_build(run->source, NULL, &run->model, &run->report) : status;
}

static void job_close(Run *run) {
    bilin_free(run->model);
    bilin_free(run->source);
}

static bilin_status job_run(const Job *job, Run *run) {
    bilin_status status = job_open(job, run);
    if (status == BILIN_OK)
        status = job->work(run);
    job_close(run);
    return status;
}

/* The digest of a run that must succeed. */
static uint64_t job_digest(const Job *job) {
    Run run;
    if (job_run(job, &run) != BILIN_OK)
        fail_msg("%s: %s", job->name, run.report.error);
    return run.digest;
}

#endif
