/* What a failed call leaves, NULL, is refused by the next. */
#include "bilin/bilin.h"
#include "support/command.h"

static const bilin_sampling sampling = {.step = 0.1};
static const bilin_canvas canvas = {.path = "unused.svg"};
static bilin_report report;

static void is_refused(bilin_status status, const char *words) {
    assert_int_equal(status, BILIN_BAD_INPUT);
    command_says(report.error, words);
    report.error[0] = '\0';
}

/* A place for a result that is never made. */
#define PLACE(Type) (&(Type *){NULL})

static void a_null_model_is_bad_input(void **state) {
    (void)state;
    const char *words = "the model is NULL";
    bilin_complex s = {0};
    is_refused(bilin_model_join(NULL, BILIN_SERIES, NULL, PLACE(bilin_model), &report), words);
    is_refused(bilin_model_loop_gain(NULL, PLACE(bilin_model), &report), words);
    is_refused(bilin_model_evaluate(NULL, &s, 1, &s, &report), words);
    is_refused(bilin_model_describe(NULL, PLACE(bilin_description), &report), words);
    is_refused(bilin_discretize(NULL, &sampling, BILIN_FORM_TF, 0, PLACE(bilin_coefficients), &report), words);
    is_refused(bilin_filter_create(NULL, &sampling, PLACE(bilin_filter), &report), words);
    is_refused(bilin_simulate(NULL, NULL, PLACE(bilin_response), &report), words);
    is_refused(bilin_stream_create(NULL, NULL, PLACE(bilin_stream), &report), words);
    is_refused(bilin_find_stability(NULL, NULL, PLACE(bilin_stability), &report), words);
    is_refused(bilin_find_bode(NULL, NULL, NULL, PLACE(bilin_bode), &report), words);
    is_refused(bilin_find_margins(NULL, NULL, PLACE(bilin_margins), &report), words);
    is_refused(bilin_find_nyquist(NULL, NULL, PLACE(bilin_nyquist), &report), words);
    is_refused(bilin_find_roots(NULL, NULL, 0, PLACE(bilin_roots), &report), words);
    is_refused(bilin_explain(NULL, NULL, PLACE(bilin_explanation), &report), words);
    is_refused(bilin_fit_model(NULL, NULL, PLACE(bilin_fit), &report), words);
    is_refused(bilin_export(NULL, &sampling, NULL, PLACE(bilin_code), &report), words);
}

static void a_null_text_path_or_source_is_bad_input(void **state) {
    (void)state;
    is_refused(bilin_model_parse(NULL, PLACE(bilin_model), &report), "text");
    is_refused(bilin_source_parse(NULL, PLACE(bilin_source), &report), "text");
    is_refused(bilin_source_read(NULL, PLACE(bilin_source), &report), "path");
    is_refused(bilin_table_read(NULL, NULL, PLACE(bilin_table), &report), "path");
    is_refused(bilin_fit_table(NULL, NULL, PLACE(bilin_fit), &report), "path");
    is_refused(bilin_model_build(NULL, NULL, PLACE(bilin_model), &report), "source");
    is_refused(bilin_run_sweep(NULL, NULL, NULL, NULL, PLACE(bilin_sweep), &report), "source");
}

static void a_null_result_is_not_plotted(void **state) {
    (void)state;
    is_refused(bilin_plot_responses(&(const bilin_response *){NULL}, NULL, 1, &canvas, &report), "NULL");
    is_refused(bilin_plot_bode(&(const bilin_bode *){NULL}, NULL, 1, &canvas, &report), "NULL");
    is_refused(bilin_plot_nyquist(&(const bilin_nyquist *){NULL}, NULL, 1, &canvas, &report), "NULL");
    is_refused(bilin_plot_roots(NULL, &canvas, &report), "NULL");
    is_refused(bilin_plot_sweep(NULL, &canvas, &report), "NULL");
    is_refused(bilin_plot_fit(NULL, &canvas, &report), "NULL");
    is_refused(bilin_plot_methods(NULL, &report), "canvas");
}

static void a_request_without_a_default_must_be_whole(void **state) {
    (void)state;
    bilin_source *source;
    bilin_model *model;
    assert_int_equal(bilin_source_parse("1/(s+1)", &source, NULL), BILIN_OK);
    assert_int_equal(bilin_model_build(source, NULL, &model, NULL), BILIN_OK);
    const bilin_sweep_request unnamed = {{{NULL, 1, 2, 3, false}}, .axis_count = 1};
    is_refused(bilin_run_sweep(source, NULL, NULL, NULL, PLACE(bilin_sweep), &report), "request");
    is_refused(bilin_run_sweep(source, NULL, NULL, &unnamed, PLACE(bilin_sweep), &report), "name");
    is_refused(bilin_stream_create(model, NULL, PLACE(bilin_stream), &report), "request");
    is_refused(bilin_filter_create(model, NULL, PLACE(bilin_filter), &report), "step");
    is_refused(bilin_export(model, NULL, NULL, PLACE(bilin_code), &report), "step");
    is_refused(bilin_model_join(model, (bilin_junction)7, NULL, PLACE(bilin_model), &report), "junction");
    bilin_free(model);
    bilin_free(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_null_model_is_bad_input),
        cmocka_unit_test(a_null_text_path_or_source_is_bad_input),
        cmocka_unit_test(a_null_result_is_not_plotted),
        cmocka_unit_test(a_request_without_a_default_must_be_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
