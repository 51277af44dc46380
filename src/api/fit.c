/* The entry points of bilin/fit.h. */
#include "fitting/fit.h"
#include "api/handles.h"
#include "formats/frequency_table.h"
#include "model/formula.h"

#include <float.h>
#include <math.h>

/* A fit that is off by more than this share of the gain at some frequency may surprise, if that gain is unbounded. */
static const double SURPRISING = 0.05;

static void keep_points(Scope *scope, const Measure *measure, bilin_fit *fit) {
    const size_t count = fit->count = measure->knots.count;
    double *w = result_copy(scope, NULL, count, sizeof *w);
    double complex *wanted = NEW(scope, double complex, count);
    for (size_t i = 0; i < count; i++) {
        w[i] = measure->knots.items[i].w;
        wanted[i] = measure->knots.items[i].value;
    }
    fit->w = w;
    fit->errors = result_copy(scope, measure->errors, count, sizeof(double));
    fit->wanted = result_complexes(scope, wanted, count);
    fit->fitted = result_complexes(scope, measure->values, count);
}

static bilin_fit *keep_fit(Scope *scope, const Fitted *fitted, const bilin_fit_request *request, FitGoal goal) {
    const Rational rational = fitted->form->rational;
    if (!isfinite(fitted->measure.error))
        scope_fail(scope, BILIN_FAILED, "the fit broke down; narrow --band");
    if (rational.gain != 0 && !isnormal((double)rational.gain))
        scope_fail(scope, BILIN_LIMIT, "the fit's gain is past the range of a double; scale the model's unit of time");
    const bool unsteered = goal.order > 0 && request->tolerance == 0;
    bilin_fit *fit = result_start(scope, sizeof *fit);
    *fit = (bilin_fit){.gain = (double)rational.gain,
                       .formula = result_text(scope, form_text(scope, fitted->form, DBL_DECIMAL_DIG)),
                       .low = fitted->band.low,
                       .high = fitted->band.high,
                       .tolerance = unsteered ? NAN : goal.tolerance,
                       .relative = goal.yardstick == YARDSTICK_LOCAL,
                       .met = unsteered || fitted->measure.error <= goal.tolerance,
                       .max_error = fitted->measure.error,
                       .max_error_w = fitted->measure.w,
                       .rms_error = fitted->measure.spread};
    double complex *roots = NULL;
    fit->order = rational_list(scope, rational, -1, &roots);
    fit->poles = result_complexes(scope, roots, fit->order);
    fit->zero_count = rational_list(scope, rational, 1, &roots);
    fit->zeros = result_complexes(scope, roots, fit->zero_count);
    keep_points(scope, &fitted->measure, fit);
    return fit;
}

static bilin_fit *fit_of_model(Scope *scope, const bilin_model *model, const bilin_fit_request *request) {
    Algebra algebra = model_algebra(scope, model);
    FitGoal goal = fit_goal(scope, request);
    const Form *form = model_transfer(&algebra, model)->form;
    if (goal.band.high == 0)
        goal.band = default_band(scope, form);
    const Fitted fitted = fit_form(&algebra, form, goal);
    if (goal.yardstick == YARDSTICK_PEAK && fitted.measure.local_error > SURPRISING &&
        fitted.measure.error < SURPRISING && form_is_unbounded(&algebra, form))
        scope_note(scope,
                   "the largest gain is far above the rest, and where the gain is low the fit is off by %.2g of it; "
                   "--relative holds it everywhere",
                   fitted.measure.local_error);
    return keep_fit(scope, &fitted, request, goal);
}

bilin_status bilin_fit_model(const bilin_model *model, const bilin_fit_request *request, bilin_fit **fit,
                             bilin_report *report) {
    Scope scope;
    *fit = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *fit = fit_of_model(&scope, model, request);
    return scope_close(&scope);
}

static bilin_fit *fit_of_rows(Scope *scope, Knots rows, const bilin_fit_request *request) {
    Algebra algebra = algebra_start(scope, NULL);
    const FitGoal goal = fit_goal(scope, request);
    const Fitted fitted = fit_table(&algebra, rows, goal);
    bilin_fit *fit = keep_fit(scope, &fitted, request, goal);
    fit->measured = true;
    return fit;
}

static Knots rows_of(Scope *scope, const double *w, const bilin_complex *values, size_t count) {
    Knots rows = {0};
    for (size_t i = 0; i < count; i++) {
        if (!(w[i] >= 0 && isfinite(w[i]) && isfinite(values[i].re) && isfinite(values[i].im)))
            scope_fail(scope, BILIN_BAD_INPUT, "point %zu of the response is not finite, or its frequency is negative",
                       i);
        PUSH(scope, rows, (Knot){w[i], CMPLX(values[i].re, values[i].im), 0});
    }
    return rows;
}

bilin_status bilin_fit_response(const double *w, const bilin_complex *values, size_t count,
                                const bilin_fit_request *request, bilin_fit **fit, bilin_report *report) {
    Scope scope;
    *fit = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *fit = fit_of_rows(&scope, rows_of(&scope, w, values, count), request);
    return scope_close(&scope);
}

bilin_status bilin_fit_table(const char *path, const bilin_fit_request *request, bilin_fit **fit,
                             bilin_report *report) {
    Scope scope;
    *fit = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *fit = fit_of_rows(&scope, frequency_table_read(&scope, path), request);
    return scope_close(&scope);
}
