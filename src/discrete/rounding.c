/* Measures what rounding has done to coefficients, by evaluating them in wider arithmetic beside the model. */
#include "discrete/coefficients.h"

#include "model/asymptote.h"
#include "model/evaluate.h"

#include <math.h>

/* The check points are this far apart, and stand this far right of the axis to miss the roots on it. */
static const double SPACING = 1.4, OFFSET = 1e-3;

/* No more poles than this get a check point of their own. */
enum { RESONANCE_LIMIT = 200 };

static long double complex polynomial_at(const double *coefficients, size_t count, long double complex q) {
    long double complex value = 0;
    while (count > 0)
        value = value * q + coefficients[--count];
    return value;
}

/* A is lower triangular but for its blocks of two, so the states are solved for in order. */
static long double complex states_at(const bilin_coefficients *model, long double complex z, long double complex *x) {
    const size_t order = model->state_count;
    long double complex value = model->D;
    for (size_t i = 0, size = 1; i < order; i += size) {
        const double *row = &model->A[i * order], *next = row + order;
        size = i + 1 < order && row[i + 1] != 0 ? 2 : 1;
        long double complex drive[2] = {model->B[i], size == 2 ? model->B[i + 1] : 0};
        for (size_t k = 0; k < i; k++)
            for (size_t r = 0; r < size; r++)
                drive[r] += row[r * order + k] * x[k];
        x[i] = size == 1 ? drive[0] / (z - row[i])
                         : (drive[0] * (z - next[i + 1]) + row[i + 1] * drive[1]) /
                               ((z - row[i]) * (z - next[i + 1]) - (long double)row[i + 1] * next[i]);
        if (size == 2)
            x[i + 1] = (drive[1] + next[i] * x[i]) / (z - next[i + 1]);
        for (size_t r = 0; r < size; r++)
            value += model->C[i + r] * x[i + r];
    }
    return value;
}

static long double complex value_at(const bilin_coefficients *model, long double complex z, long double complex *work) {
    if (model->form == BILIN_FORM_SS)
        return states_at(model, z, work);
    long double complex value = model->form == BILIN_FORM_ZPK ? model->gain : model->form != BILIN_FORM_PARALLEL;
    for (const bilin_ratio *ratio = model->ratios; ratio < model->ratios + model->ratio_count; ratio++) {
        const long double complex part =
            polynomial_at(ratio->b, ratio->b_count, 1 / z) / polynomial_at(ratio->a, ratio->a_count, 1 / z);
        value = model->form == BILIN_FORM_PARALLEL ? value + part : value * part;
    }
    for (size_t i = 0; i < model->pole_count; i++)
        value *= (i < model->zero_count ? z - CMPLX(model->zeros[i].re, model->zeros[i].im) : 1) /
                 (z - CMPLX(model->poles[i].re, model->poles[i].im));
    return value;
}

double coefficient_error(Scope *scope, const bilin_coefficients *coefficients, const Form *form, double step) {
    const double c = 2 / step, corner = fmin(form_corners(scope, form).low, c);
    LIST(double complex) points = {0};
    for (int n = 0; corner / 10 * pow(SPACING, n) < 100 * c; n++)
        PUSH(scope, points, corner / 10 * pow(SPACING, n) * CMPLX(OFFSET, 1));
    for (size_t k = 0; k < form->rational.count && k < RESONANCE_LIMIT; k++) {
        const Root *root = &form->rational.roots[k];
        if (root->power < 0 && creal(root->at) != 0 && cimag(root->at) != 0)
            PUSH(scope, points, CMPLX(0, cimag(root->at)));
    }
    Evaluator *evaluator = evaluator_new(scope, form);
    double complex *exact = NEW(scope, double complex, points.count);
    long double complex *work = NEW(scope, long double complex, coefficients->state_count);
    double peak = 0, error = 0;
    for (size_t i = 0; i < points.count; i++) {
        exact[i] = evaluator_value(evaluator, points.items[i]);
        peak = cimag(points.items[i]) >= corner ? fmax(peak, cabs(exact[i])) : peak;
    }
    for (size_t i = 0; i < points.count && peak > 0; i++) {
        const long double complex w = points.items[i];
        const double miss = (double)cabsl(value_at(coefficients, (c + w) / (c - w), work) - exact[i]);
        error = isnan(miss) ? INFINITY : fmax(error, miss / fmax(peak, cabs(exact[i])));
    }
    return error;
}
