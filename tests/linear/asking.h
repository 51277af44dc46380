/* Questions put to a model's text through the public API. A call that fails ends the test, and prints the model. */
#ifndef TESTS_LINEAR_ASKING_H
#define TESTS_LINEAR_ASKING_H

#include "../support/command.h"
#include "bilin/bilin.h"

#include <complex.h>
#include <math.h>

typedef struct Question {
    const char *text;
    bilin_choices choices;
    bilin_sampling sampling;
} Question;

static inline void must(bilin_status status, const Question *question, const bilin_report *report) {
    if (status != BILIN_OK)
        fail_msg("%s\n%s", question->text, report->error);
}

static inline void expect_close(const Question *question, double complex got, double complex wanted, double tolerance) {
    if (!(cabs(got - wanted) <= tolerance))
        fail_msg("%s\ngot %.15g%+.15gj, wanted %.15g%+.15gj", question->text, creal(got), cimag(got), creal(wanted),
                 cimag(wanted));
}

static inline bilin_model *model_of(const Question *question) {
    bilin_report report = {0};
    bilin_source *source = NULL;
    bilin_model *model = NULL;
    must(bilin_source_parse(question->text, &source, &report), question, &report);
    must(bilin_model_build(source, &question->choices, &model, &report), question, &report);
    bilin_free(source);
    return model;
}

/* Its reason is NULL. */
static inline bilin_stability stability_of(const Question *question) {
    bilin_report report = {0};
    bilin_model *model = model_of(question);
    bilin_stability *found = NULL;
    must(bilin_find_stability(model, &question->sampling, &found, &report), question, &report);
    const bilin_stability stability = {found->verdict, found->unstable_roots, NULL, found->spectral_radius};
    bilin_free(found);
    bilin_free(model);
    return stability;
}

static inline void expect_verdict(const char *text, bilin_verdict wanted) {
    const bilin_verdict verdict = stability_of(&(Question){.text = text}).verdict;
    if (verdict != wanted)
        fail_msg("%s\nis %s, not %s", text, bilin_verdict_name(verdict), bilin_verdict_name(wanted));
}

/* Of the loop gain, if the question names a signal to break at. */
static inline double complex response_of(const Question *question, double w) {
    bilin_report report = {0};
    bilin_model *model = model_of(question), *loop = model;
    if (question->choices.break_at != NULL) {
        must(bilin_model_loop_gain(model, &loop, &report), question, &report);
        bilin_free(model);
    }
    bilin_bode *bode = NULL;
    must(bilin_find_bode(loop, &question->sampling, &(bilin_frequencies){&w, 1, 0, 0}, &bode, &report), question,
         &report);
    const double complex value = CMPLX(bode->re[0], bode->im[0]);
    bilin_free(bode);
    bilin_free(loop);
    return value;
}

/* The model's modes are these, in any order. */
static inline void expect_roots(const Question *question, const double complex *wanted, size_t count,
                                double tolerance) {
    bilin_report report = {0};
    bilin_model *model = model_of(question);
    bilin_roots *roots = NULL;
    must(bilin_find_roots(model, &question->sampling, 0, &roots, &report), question, &report);
    expect_close(question, (double)roots->count, (double)count, 0);
    for (size_t i = 0; i < count; i++) {
        double complex nearest = INFINITY;
        for (size_t k = 0; k < count; k++) {
            const double complex root = CMPLX(roots->roots[k].re, roots->roots[k].im);
            nearest = cabs(root - wanted[i]) < cabs(nearest - wanted[i]) ? root : nearest;
        }
        expect_close(question, nearest, wanted[i], tolerance);
    }
    bilin_free(roots);
    bilin_free(model);
}

#endif
