/* Builds a text as a network, and solves that by plain methods that share nothing with the product's solvers. */
#ifndef LANGUAGE_NETWORKS_H
#define LANGUAGE_NETWORKS_H

#include "language/script.h"
#include "model/evaluate.h"
#include "reading.h"

#include <lapacke.h>

/* A text, the choices made of it, and what came of them. */
typedef struct Trial {
    const char *text, *path, *setting, *of, *parameter;
    double value; /* of the parameter */
    const Network *network;
    Algebra algebra;
    Scope scope;
    bilin_report report;
    char remarks[BILIN_MESSAGE_SIZE], statements[BILIN_MESSAGE_SIZE];
} Trial;

static inline void build_from_script(Trial *trial, Scope *scope) {
    const bilin_choices choices = {&trial->setting, trial->setting != NULL, .of = trial->of};
    const Script *script = script_prepare(scope, source_parse(scope, trial->text, trial->path), &choices,
                                          &trial->parameter, trial->parameter != NULL);
    assert_true(script_is_network(script));
    snprintf(trial->statements, sizeof trial->statements, "%s", script_reading(scope, script));
    if (setjmp(trial->scope.exit) == 0)
        trial->network = script_build_network(&trial->algebra, script, &trial->value);
}

/* The script is freed before the network is used. Close `trial->scope` afterwards. */
static inline const Network *build(Trial *trial) {
    trial->report = (bilin_report){.notify = hear, .user = trial->remarks};
    trial->algebra = algebra_start(scope_open(&trial->scope, &trial->report), NULL);
    Scope scope;
    if (SCOPE_ENTER(&scope, &trial->report) == 0)
        build_from_script(trial, &scope);
    if (scope_close(&scope) != BILIN_OK || trial->network == NULL)
        fail_msg("%.200s was refused:\n%s%s", trial->text, trial->report.error, trial->scope.message);
    return trial->network;
}

/* A sampled block stands for its controller times exp(-period s), so that both show in the result. */
static inline double complex multiplier(Scope *scope, const Equation *equation) {
    if (equation->kind == EQUATION_STATE)
        return 1 / s;
    return evaluator_value(evaluator_new(scope, equation->form), s) * cexp(-equation->period * s);
}

/* The transform at s of a linear network's first output, when its first input is an impulse. */
static inline double complex transform(Trial *trial) {
    const Network *network = trial->network;
    const size_t n = network->signals.count;
    assert_int_equal(network->equations.count, n);
    double complex *matrix = NEW(&trial->scope, double complex, (n + 1) * n), *right = matrix + n * n;
    for (size_t i = 0; i < n; i++) {
        const Equation *equation = &network->equations.items[i];
        assert_int_not_equal(equation->kind, EQUATION_OPERATION);
        const bool linear = equation->kind == EQUATION_LINEAR;
        for (size_t k = 0; k < equation->count; k++)
            matrix[i * n + equation->terms[k].signal] +=
                equation->terms[k].coefficient * (linear || k == 0 ? 1 : -multiplier(&trial->scope, equation));
        right[i] = equation->kind == EQUATION_INPUT  ? equation->input == 0
                   : equation->kind == EQUATION_TIME ? 1 / (s * s)
                                                     : (linear ? -1 : 1) * equation->constant / s;
    }
    lapack_int *pivots = NEW(&trial->scope, lapack_int, n);
    assert_int_equal(LAPACKE_zgesv(LAPACK_ROW_MAJOR, (lapack_int)n, 1, matrix, (lapack_int)n, pivots, right, 1), 0);
    return right[network->outputs.items[0].signal];
}

static inline void assert_transform(Trial *trial, double complex wanted) {
    build(trial);
    const Reading reading = {.value = transform(trial)};
    scope_close(&trial->scope);
    assert_value(trial->text, &reading, wanted);
}

/* The trial has the wanted transform, and so has the reading of it that users are shown. */
static inline void trial_gives(Trial *trial, double complex wanted) {
    assert_transform(trial, wanted);
    if (trial->parameter == NULL)
        assert_transform(&(Trial){trial->statements, .path = trial->path}, wanted);
}

static inline void gives(const char *text, double complex wanted) {
    trial_gives(&(Trial){.text = text}, wanted);
}

static inline size_t count_equations(const char *text, EquationKind kind) {
    Trial trial = {.text = text};
    const Network *network = build(&trial);
    size_t count = 0;
    for (size_t i = 0; i < network->equations.count; i++)
        count += network->equations.items[i].kind == kind;
    scope_close(&trial.scope);
    return count;
}

static inline void network_remarks(const char *text, const char *words) {
    Trial trial = {.text = text};
    build(&trial);
    scope_close(&trial.scope);
    if (words == NULL)
        assert_string_equal(trial.remarks, "");
    else
        assert_says(trial.remarks, words);
}

#endif
