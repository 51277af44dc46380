#include "bilin/analysis.h"
#include "discrete/sampled.h"

#include <lapacke.h>
#include <string.h>

static const bilin_method MAPS[] = {BILIN_TUSTIN, BILIN_BACKWARD_EULER, BILIN_BDF2, BILIN_EULER};

static double complex mapped(bilin_method method, double complex z, double step) {
    const double complex gap = 1 - 1 / z;
    return (method == BILIN_TUSTIN  ? 2 * (z - 1) / (z + 1)
            : method == BILIN_BDF2  ? gap + gap * gap / 2
            : method == BILIN_EULER ? z - 1
                                    : gap) /
           step;
}

static double complex polynomial(const double *coefficients, size_t count, double complex z) {
    double complex sum = 0;
    for (size_t n = 0; n < count; n++)
        sum += coefficients[n] * cpow(z, -(double)n);
    return sum;
}

static double complex states_at(Scope *scope, const bilin_coefficients *model, double complex z) {
    const size_t order = model->state_count;
    double complex *matrix = NEW(scope, double complex, order *order), *x = NEW(scope, double complex, order);
    for (size_t i = 0; i < order; i++) {
        x[i] = model->B[i];
        for (size_t k = 0; k < order; k++)
            matrix[i * order + k] = (i == k ? z : 0) - model->A[i * order + k];
    }
    const lapack_int n = (lapack_int)order;
    assert_int_equal(LAPACKE_zgesv(LAPACK_ROW_MAJOR, n, 1, matrix, n, NEW(scope, lapack_int, order), x, 1), 0);
    double complex value = model->D;
    for (size_t i = 0; i < order; i++)
        value += model->C[i] * x[i];
    return value;
}

static double complex response_at(Scope *scope, const bilin_coefficients *model, double complex z) {
    if (model->form == BILIN_FORM_SS)
        return states_at(scope, model, z);
    if (model->form == BILIN_FORM_WEIGHTS)
        return polynomial(model->weights, model->weight_count, z);
    double complex value = model->form == BILIN_FORM_ZPK ? model->gain : model->form != BILIN_FORM_PARALLEL;
    for (const bilin_ratio *ratio = model->ratios; ratio < model->ratios + model->ratio_count; ratio++) {
        const double complex part = polynomial(ratio->b, ratio->b_count, z) / polynomial(ratio->a, ratio->a_count, z);
        value = model->form == BILIN_FORM_PARALLEL ? value + part : value * part;
    }
    for (size_t i = 0; i < model->zero_count; i++)
        value *= z - CMPLX(model->zeros[i].re, model->zeros[i].im);
    for (size_t i = 0; i < model->pole_count; i++)
        value /= z - CMPLX(model->poles[i].re, model->poles[i].im);
    return value;
}

static double complex model_at(Scope *scope, const char *text, double complex s) {
    bilin_complex value = {0};
    assert_int_equal(
        bilin_model_evaluate(trial_model(scope, text), &(bilin_complex){creal(s), cimag(s)}, 1, &value, NULL),
        BILIN_OK);
    return CMPLX(value.re, value.im);
}

static void all_forms_have_the_response_of_the_substitution(Algebra *algebra) {
    Scope *scope = algebra->scope;
    Random random = {1};
    for (int trial = 0; trial < 60; trial++) {
        const char *text = random_stable(scope, &random, random_whole(&random, 1, 3), 0.5, 3);
        const bilin_sampling sampling = {random_size(&random, 0.1, 0.3), .method = MAPS[trial % 4]};
        const double complex z = 1.8 * cexp(I * random_between(&random, 0, 3));
        const double complex wanted = model_at(scope, text, mapped(sampling.method, z, sampling.step));
        for (bilin_form form = BILIN_FORM_TF; form <= BILIN_FORM_WEIGHTS; form++)
            trial_near(text_format(scope, "%s, trial %d, form %d", text, trial, form),
                       response_at(scope, coefficients_of(scope, text, sampling, form, 200), z), wanted,
                       1e-9 * cabs(wanted) + 1e-12);
    }
}

static void a_stable_model_stays_stable_at_any_step(Algebra *algebra) {
    Scope *scope = algebra->scope;
    Random random = {2};
    for (int trial = 0; trial < 150; trial++) {
        const char *text = random_stable(scope, &random, random_whole(&random, 1, 12), 1e-3, 1e3);
        const bilin_sampling sampling = {random_size(&random, 1e-6, 1e6), .method = MAPS[trial % 3]};
        const bilin_coefficients *model = coefficients_of(scope, text, sampling, BILIN_FORM_ZPK, 0);
        assert_true(model->pole_count >= 2);
        for (size_t i = 0; i < model->pole_count; i++)
            if (!(hypot(model->poles[i].re, model->poles[i].im) < 1))
                fail_msg("%s, method %d, step %.17g", text, sampling.method, sampling.step);
    }
}

static void a_stable_delay_loop_stays_stable_with_laguerre_delays(Algebra *algebra) {
    const bilin_model *model = trial_model(algebra->scope, "feedback(0.39*exp(-3*s)/(s^2 + 0.3*s + 1))");
    Random random = {3};
    for (int trial = 0; trial < 12; trial++) {
        const bilin_sampling sampling = {random_size(&random, 0.01, 100), .method = MAPS[trial % 3]};
        bilin_stability *stability = NULL;
        assert_int_equal(bilin_find_stability(model, &sampling, &stability, NULL), BILIN_OK);
        trial_keep(algebra->scope, stability);
        if (stability->verdict != BILIN_STABLE)
            fail_msg("method %d, step %.17g", sampling.method, sampling.step);
    }
}

static void order_64_keeps_its_corner_over_forty_decades(Algebra *algebra) {
    Scope *scope = algebra->scope;
    for (int decade = -20; decade <= 20; decade += 10) {
        const double corner = pow(10, decade), step = 0.01 / corner;
        const char *text = "1";
        for (int k = 0; k < 32; k++)
            text = text_format(scope, "%s/((s/%g)^2 + %.17g*s + 1)", text, corner,
                               2 * sin(M_PI * (2 * k + 1) / 128) / corner);
        const bilin_coefficients *model =
            coefficients_of(scope, text, (bilin_sampling){step, .prewarp = corner}, BILIN_FORM_SOS, 0);
        trial_near(text, cabs(response_at(scope, model, cexp(0.01 * I))), M_SQRT1_2, 1e-9);
    }
}

static void hear_warning(void *user, bilin_level level, const char *text) {
    (void)text;
    *(bool *)user |= level == BILIN_WARNING;
}

static bool warns(Scope *scope, const char *text, bilin_sampling sampling, bilin_form form) {
    bool warned = false;
    bilin_report report = {.notify = hear_warning, .user = &warned};
    bilin_coefficients *coefficients = NULL;
    assert_int_equal(bilin_discretize(trial_model(scope, text), &sampling, form, 0, &coefficients, &report), BILIN_OK);
    bilin_free(coefficients);
    return warned;
}

static void doubtful_results_get_a_warning(Algebra *algebra) {
    Scope *scope = algebra->scope;
    assert_true(warns(scope, "1/(s + 1)^12", (bilin_sampling){.step = 0.01}, BILIN_FORM_TF));
    assert_false(warns(scope, "1/(s + 1)^12", (bilin_sampling){.step = 0.01}, BILIN_FORM_SOS));
    assert_true(warns(scope, "s + 1", (bilin_sampling){.step = 0.01}, BILIN_FORM_TF));
    assert_true(warns(scope, "1/(s + 1)", (bilin_sampling){3, .method = BILIN_EULER}, BILIN_FORM_TF));
    assert_false(warns(scope, "1/(s + 1)", (bilin_sampling){1, .method = BILIN_EULER}, BILIN_FORM_TF));
}

static void what_has_no_such_form_is_refused(Algebra *algebra) {
    static const struct {
        const char *text;
        bilin_sampling sampling;
        bilin_form form;
        const char *words;
    } CASES[] = {{"1/sqrt(s)", {.step = 1}, BILIN_FORM_SOS, "bilin fit"},
                 {"1/(s - 2)", {.step = 1}, BILIN_FORM_TF, "no image"},
                 {"sqrt(s - 2)", {.step = 1}, BILIN_FORM_WEIGHTS, "branch point"},
                 {"exp(-sqrt(s - 3))", {.step = 1}, BILIN_FORM_WEIGHTS, "branch point"},
                 {"s", {1, .method = BILIN_ZOH}, BILIN_FORM_TF, "no more zeros than poles"},
                 {"1/s", {1, .method = BILIN_RADAU5}, BILIN_FORM_TF, "time responses"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        bilin_report report = {0};
        bilin_coefficients *coefficients = NULL;
        assert_int_equal(bilin_discretize(trial_model(algebra->scope, CASES[i].text), &CASES[i].sampling, CASES[i].form,
                                          0, &coefficients, &report),
                         BILIN_BAD_INPUT);
        if (strstr(report.error, CASES[i].words) == NULL)
            fail_msg("%s: %s", CASES[i].text, report.error);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(all_forms_have_the_response_of_the_substitution),
        TRIAL(a_stable_model_stays_stable_at_any_step),
        TRIAL(a_stable_delay_loop_stays_stable_with_laguerre_delays),
        TRIAL(order_64_keeps_its_corner_over_forty_decades),
        TRIAL(doubtful_results_get_a_warning),
        TRIAL(what_has_no_such_form_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
