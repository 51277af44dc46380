#include "discrete/coefficients.h"

#include "algebra/state_space.h"
#include "analysis/plane.h"
#include "discrete/discretize.h"
#include "discrete/polynomial.h"
#include "discrete/recursion.h"
#include "discrete/weights.h"
#include "model/atom.h"
#include "model/rewrite.h"

#include <stdlib.h>

enum { DEFAULT_TERMS = 32 };

/* A form that is further than this from the model no longer holds it. */
static const double HOLDS = 1e-6;

static const double *rounded(Scope *scope, Polynomial polynomial, long double divisor) {
    double *numbers = result_copy(scope, NULL, polynomial.count, sizeof(double));
    for (size_t n = 0; n < polynomial.count; n++)
        numbers[n] = (double)(polynomial.coefficients[n] / divisor) + 0.0;
    return numbers;
}

static void set_ratios(Scope *scope, const Ratio *ratios, size_t count, bilin_coefficients *out) {
    bilin_ratio *list = result_copy(scope, NULL, count, sizeof *list);
    for (size_t i = 0; i < count; i++) {
        const long double lead = ratios[i].below.coefficients[0];
        list[i] = (bilin_ratio){ratios[i].above.count, ratios[i].below.count, rounded(scope, ratios[i].above, lead),
                                rounded(scope, ratios[i].below, lead)};
    }
    out->ratios = list;
    out->ratio_count = count;
}

static void set_sections(Scope *scope, Rational rational, double step, bilin_coefficients *out) {
    const Cascade cascade = discrete_cascade_of(scope, rational);
    Ratio *ratios = NEW(scope, Ratio, cascade.count);
    long double *numbers = NEW(scope, long double, 6 * cascade.count);
    for (size_t i = 0; i < cascade.count; i++) {
        ratios[i] = (Ratio){{3, numbers + 6 * i}, {3, numbers + 6 * i + 3}};
        section_polynomials(&cascade.sections[i], step, false, numbers + 6 * i, numbers + 6 * i + 3);
    }
    set_ratios(scope, ratios, cascade.count, out);
}

/* Each w - r is (c - r)(z - image)/(z + 1), or -2c/(z + 1) if r is c = 2/h. */
static const bilin_complex *list_images(Scope *scope, Rational rational, int sign, double step, size_t *count,
                                        long double *gain) {
    double complex *roots = NULL;
    const size_t listed = rational_list(scope, rational, sign, &roots);
    const size_t at_nyquist = (size_t)fmax(0, -sign * rational_degree(rational));
    bilin_complex *images = result_copy(scope, NULL, listed + at_nyquist, sizeof *images);
    const long double c = 2 / step;
    long double complex product = 1;
    for (size_t i = 0; i < listed; i++) {
        const bool infinite = same_place(roots[i], 2 / step);
        const long double complex image = infinite ? 0 : (c + roots[i]) / (c - roots[i]);
        product *= infinite ? -2 * c : c - roots[i];
        if (!infinite)
            images[(*count)++] = (bilin_complex){(double)creall(image) + 0.0, (double)cimagl(image) + 0.0};
    }
    for (size_t i = 0; i < at_nyquist; i++)
        images[(*count)++] = (bilin_complex){-1, 0};
    *gain *= sign > 0 ? creall(product) : 1 / creall(product);
    return images;
}

static void set_roots(Scope *scope, Rational rational, double step, bilin_coefficients *out) {
    long double gain = rational.gain;
    /* A long delay's factors are taken together first, lest they overflow apart. */
    const double samples = fmin(rational_power_at(rational, 2 / step, 1), rational_power_at(rational, -2 / step, -1));
    check_order(scope, samples);
    const Root delay[2] = {{2 / step, -samples, true}, {-2 / step, samples, true}};
    rational = rational_multiply(scope, rational, (Rational){1, 2, delay, false});
    gain *= fmod(samples, 2) != 0 ? -1 : 1;
    out->zeros = list_images(scope, rational, 1, step, &out->zero_count, &gain);
    const bilin_complex *poles = list_images(scope, rational, -1, step, &out->pole_count, &gain);
    bilin_complex *all = result_copy(scope, NULL, out->pole_count + (size_t)samples, sizeof *all);
    for (size_t i = 0; i < out->pole_count; i++)
        all[i] = poles[i];
    out->poles = all;
    out->pole_count += (size_t)samples;
    out->gain = (double)gain;
}

static void set_states(Scope *scope, Rational rational, double step, bilin_coefficients *out) {
    Stage *stages = NULL;
    const size_t count = discrete_stages(scope, rational, step, &stages);
    const StateSpace system = state_space_of_stages(scope, stages, count);
    for (size_t i = 0; i < system.order; i++)
        system.A[i * system.order + i] += 1;
    out->state_count = system.order;
    out->A = result_copy(scope, system.A, system.order * system.order, sizeof(double));
    out->B = result_copy(scope, system.B, system.order, sizeof(double));
    out->C = result_copy(scope, system.C, system.order, sizeof(double));
    out->D = system.D;
}

static void set_weights(Scope *scope, const Form *form, double step, size_t count, bilin_coefficients *out) {
    check_steps(scope, (double)count);
    double *weights = result_copy(scope, NULL, count, sizeof(double));
    fill_weights(scope, form, step, count, weights);
    for (size_t n = 0; n < count; n++)
        if (!isfinite(weights[n]))
            scope_fail(scope, BILIN_FAILED, "the weights overflow at number %zu (t = %g): the model is unstable", n,
                       (double)n * step);
    out->weight_count = count;
    out->weights = weights;
}

static void set_finite(Algebra *algebra, const Form *form, double step, bilin_coefficients *out) {
    Scope *scope = algebra->scope;
    Ratio *ratios = NULL;
    if (out->form == BILIN_FORM_TF) {
        const Ratio ratio = form_ratio(scope, form, step);
        set_ratios(scope, &ratio, 1, out);
        return;
    }
    algebra->merge_limit = ORDER_LIMIT;
    const Form *merged = form_rewrite(algebra, form, &(Rewriting){0});
    if (merged->count > 0)
        scope_fail(scope, BILIN_LIMIT,
                   "the discrete model's order is past the limit of %d for this form; use tf or weights", ORDER_LIMIT);
    if (out->form == BILIN_FORM_SOS) {
        set_sections(scope, merged->rational, step, out);
    } else if (out->form == BILIN_FORM_ZPK) {
        set_roots(scope, merged->rational, step, out);
    } else if (out->form == BILIN_FORM_SS) {
        set_states(scope, merged->rational, step, out);
    } else {
        const size_t count = parallel_ratios(scope, merged->rational, step, &ratios);
        set_ratios(scope, ratios, count, out);
    }
}

static bilin_form choose_form(const Form *form, bool finite, double step) {
    if (!finite)
        return BILIN_FORM_WEIGHTS;
    const Rational rational = form->rational;
    const double order = fmax(rational_order(rational, 1), rational_order(rational, -1));
    return form->count == 0 && order - rational_power_at(rational, -2 / step, -1) > 2 ? BILIN_FORM_SOS : BILIN_FORM_TF;
}

void find_coefficients(Algebra *algebra, const Block *block, const bilin_sampling *sampling, bilin_form form,
                       size_t terms, bilin_coefficients *coefficients) {
    Scope *scope = algebra->scope;
    if ((size_t)form > BILIN_FORM_WEIGHTS)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no form number %d", (int)form);
    check_sampling(scope, sampling);
    algebra->merge_limit = shifts_delays(sampling) && form_is_delayed(block->form) ? 0 : ORDER_LIMIT;
    const Form *discrete = discretize(algebra, block, sampling);
    const bool finite = form_is_finite(scope, discrete);
    coefficients->form = form == BILIN_FORM_DEFAULT ? choose_form(discrete, finite, sampling->step) : form;
    if (!finite && coefficients->form != BILIN_FORM_WEIGHTS)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the discrete model is an endless convolution, which no finite form holds: use "
                   "--form weights, or `bilin fit` for a rational stand-in%s",
                   form_is_delayed(block->form) && !shifts_delays(sampling)
                       ? ", or --delay shift or pade:N if its delays are all that is irrational"
                       : "");
    warn_of_discretization(algebra, block->form, discrete, sampling);
    if (coefficients->form == BILIN_FORM_WEIGHTS) {
        set_weights(scope, discrete, sampling->step, terms > 0 ? terms : DEFAULT_TERMS, coefficients);
        return;
    }
    set_finite(algebra, discrete, sampling->step, coefficients);
    coefficients->error = coefficient_error(scope, coefficients, discrete, sampling->step);
    if (!(coefficients->error <= HOLDS))
        scope_warn(scope,
                   "this form no longer holds the model: rounded to doubles, its response is off by %.2g of the "
                   "model's size, and it may be unstable; %s",
                   coefficients->error,
                   coefficients->form == BILIN_FORM_SOS  ? "use --form ss, or a longer step"
                   : coefficients->form == BILIN_FORM_SS ? "use a longer step"
                                                         : "use --form sos");
}
