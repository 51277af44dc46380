#include "discrete/weights.h"

#include "analysis/unstable.h"
#include "discrete/contour.h"
#include "discrete/recursion.h"
#include "discrete/substitute.h"
#include "kernels/fourier.h"

#include <math.h>

/* Up to this many weights the contour has 8 samples for each, and beyond it 4. */
enum { FINE_COUNT = 1 << 16 };

/* A delay and a power of s together are convolved directly up to this many weights. */
enum { CONVOLVED_COUNT = 1024 };

/* A singularity is ignored if, over all the samples of the contour, its mode grows by less than e to this power. */
static const double HARMLESS_GROWTH = 1;

/* An imaginary part this small beside the real part is rounding. */
static const double REAL_ENOUGH = 1e-9;

void check_steps(Scope *scope, double count) {
    if (!(count <= STEP_LIMIT))
        scope_fail(scope, BILIN_LIMIT, "%.10g steps are past the limit of %d", count, STEP_LIMIT);
}

/* exp(-w T) has the weights (-1)^n (f[n] - f[n-1]), where f[n] = exp(-x/2) L_n(x) are the Laguerre functions at
 * x = 4T/h. The differences have a recurrence of their own, and the scale is carried apart, since f[0] underflows. */
static void laguerre_weights(double ratio, double *weights, size_t count) {
    const long double x = 4 * (long double)ratio, large = 0x1p500L;
    long double f = 1, difference = 1, rescalings = 0, scale = expl(-x / 2);
    for (size_t n = 0; n < count; n++) {
        weights[n] = (double)((n % 2 ? -difference : difference) * scale);
        difference = ((long double)n * difference - x * f) / (long double)(n + 1);
        f += difference;
        if (fabsl(f) > large) {
            f /= large;
            difference /= large;
            scale = expl(++rescalings * logl(large) - x / 2);
        }
    }
}

/* (w - root)^power is (c - root)^power g(q), with g = ((1 - a q)/(1 + q))^power: the product of two binomial series,
 * whose coefficients follow from (1 - a q)(1 + q) g' = -power (1 + a) g. */
static void binomial_weights(const Root *root, double step, double *weights, size_t count) {
    const long double c = 2 / step, a = (c + creal(root->at)) / (c - creal(root->at));
    long double before = 0, now = powl(c - creal(root->at), root->power);
    for (size_t n = 0; n < count; n++) {
        weights[n] = (double)now;
        const long double k = (long double)n;
        const long double next = (-(root->power * (1 + a) + (1 - a) * k) * now + a * (k - 1) * before) / (k + 1);
        before = now;
        now = next;
    }
}

/* A rational function times a delay, or one real power, or for a few weights both, has its weights by recurrences. */
static bool weights_by_series(Scope *scope, const Form *form, double step, double *weights, size_t count) {
    Root power = {0};
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++) {
        if (is_whole(root->power))
            continue;
        if (power.power != 0 || cimag(root->at) != 0 || creal(root->at) > 0)
            return false;
        power = (Root){root->at, root->power - ceil(root->power), true};
    }
    const bool both = form->delay != 0 && power.power != 0;
    if (form->count > 0 || (both && count > CONVOLVED_COUNT))
        return false;
    binomial_weights(&power, step, weights, count);
    if (form->delay != 0) {
        double *delayed = both ? NEW(scope, double, count) : weights;
        laguerre_weights(form->delay / step, delayed, count);
        if (both)
            convolve(scope, weights, delayed, count, weights);
    }
    const Form rest = {.rational =
                           rational_multiply(scope, form->rational, rational_factor(scope, power.at, -power.power))};
    chain_run(chain_of(scope, &rest, step), weights, count, weights);
    return true;
}

/* The logarithm of the least |q| at which the form is singular, or 0. The circle |q| = r is a circle in w too, which is
 * searched in ever taller strips, and shrinks as singularities are found. */
static double nearest_singularity(Scope *scope, const Form *form, double step, double samples) {
    const double c = 2 / step;
    double log_limit = 0;
    Zeros found = {0};
    for (double bottom = 0, top = c;; bottom = top, top *= 2) {
        const double depth = HARMLESS_GROWTH / samples - log_limit;
        const double left = c * tanh(depth / 2), radius = c / sinh(depth);
        if (bottom >= radius)
            return log_limit;
        const double inset = bottom * bottom / (radius + sqrt((radius - bottom) * (radius + bottom)));
        add_singularities(scope, form, (Box){left + inset, left + 2 * radius - inset, bottom, fmin(top, radius)},
                          &found);
        for (size_t i = 0; i < found.count; i++)
            log_limit = fmin(log_limit, log(cabs(c - found.items[i].at) / cabs(c + found.items[i].at)));
    }
}

static void sample_form(const Contour *contour, Batch *batch, const Arc *arc, ScaledPack *values) {
    const double *step = contour->data;
    Pack w;
    pack_divide(&w, &arc->gap, &arc->sum);
    pack_affine(&w, 0, 2 / *step, &w);
    batch_at(batch, &w, NULL, values);
}

/* Past a real branch point the form is not real. Where a method's first sample falls there, it has no weights. */
static void check_real(Scope *scope, const Form *form, double step) {
    const double complex first = evaluator_at(evaluator_new(scope, form), (Point){.s = 2 / step}).mantissa;
    if (fabs(cimag(first)) > REAL_ENOUGH * fabs(creal(first)))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the step is too long for a branch point in the right half-plane; use a smaller --dt");
}

static void weights_by_contour(Scope *scope, const Form *form, double step, double *weights, size_t count) {
    check_real(scope, form, step);
    Contour contour = {
        form, 1, .data = &step, .oversample = count <= FINE_COUNT ? 8 : 4, .seek_radius = true, .sample = sample_form};
    contour.log_limit = nearest_singularity(scope, form, step, fmax(256, (double)(contour.oversample * count)));
    contour_fill(scope, &contour, count, weights);
}

void fill_weights(Scope *scope, const Form *form, double step, size_t count, double *weights) {
    const Mark mark = scope_mark(scope);
    if (form_is_finite(scope, form)) {
        weights[0] = 1;
        chain_run(chain_of(scope, form, step), weights, count, weights);
    } else {
        Form rest = *form;
        const size_t delay = take_sample_delay(scope, &rest.rational, step);
        if (delay < count && !weights_by_series(scope, &rest, step, weights + delay, count - delay))
            weights_by_contour(scope, &rest, step, weights + delay, count - delay);
    }
    scope_release(scope, mark);
}

double *form_weights(Scope *scope, const Form *form, double step, size_t count) {
    check_steps(scope, (double)count);
    double *weights = NEW(scope, double, count);
    fill_weights(scope, form, step, count, weights);
    return weights;
}
