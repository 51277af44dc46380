#include "discrete/discretize.h"

#include "analysis/stability.h"
#include "discrete/hold.h"
#include "discrete/substitute.h"
#include "model/asymptote.h"
#include "model/atom.h"
#include "model/enclosure.h"
#include "model/evaluate.h"
#include "model/rewrite.h"

#include <math.h>

/* A hold converts each delayed term on its own, and takes no more of them than this. */
enum { HOLD_TERM_LIMIT = 1000 };

void check_sampling(Scope *scope, const bilin_sampling *sampling) {
    if (sampling == NULL || !(sampling->step > 0) || !isnormal(sampling->step) || !isnormal(4 / sampling->step))
        scope_fail(scope, BILIN_BAD_INPUT, "the step (--dt) must be a positive number");
    if (method_of(scope, sampling->method)->family == FAMILY_VARIABLE)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "bdf picks its own steps, and serves time responses alone: leave out --dt, or use bdf2");
    if (sampling->prewarp != 0 && sampling->method != BILIN_TUSTIN)
        scope_fail(scope, BILIN_BAD_INPUT, "prewarping belongs to the tustin method alone");
    if (!(sampling->prewarp >= 0 && sampling->prewarp * sampling->step < M_PI * (1 - 1e-12)))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the prewarp frequency, %g rad/s, must be below the Nyquist frequency, %g rad/s", sampling->prewarp,
                   M_PI / sampling->step);
    if ((size_t)sampling->delay > BILIN_DELAY_PADE || sampling->delay_order < (sampling->delay == BILIN_DELAY_PADE))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the delay model is one of laguerre, shift, pade:N and laguerre:N, with N from 1");
    check_order(scope, sampling->delay_order);
}

bool shifts_delays(const bilin_sampling *sampling) {
    return sampling->delay == BILIN_DELAY_SHIFT ||
           (sampling->delay == BILIN_DELAY_DEFAULT && method_is_rational_only(sampling->method));
}

static double prewarp_factor(const bilin_sampling *sampling) {
    const double angle = sampling->prewarp * sampling->step / 2;
    return angle > 0 ? angle / tan(angle) : 1;
}

double first_sample_s(const bilin_sampling *sampling) {
    const double times_step = sampling->method == BILIN_TUSTIN ? 2 : sampling->method == BILIN_BDF2 ? 1.5 : 1;
    return times_step * prewarp_factor(sampling) / sampling->step;
}

/* ((1 - s T/2N)/(1 + s T/2N))^N */
static const Form *all_pass(Algebra *algebra, double delay, int order) {
    return form_power(algebra, form_pade(algebra, delay / order, 1), order);
}

static const Form *stand_in(Algebra *algebra, double delay, const void *data) {
    const bilin_sampling *sampling = data;
    return sampling->delay == BILIN_DELAY_PADE ? form_pade(algebra, delay, sampling->delay_order)
                                               : all_pass(algebra, delay, sampling->delay_order);
}

const Form *approximate_delays(Algebra *algebra, const Form *form, const bilin_sampling *sampling) {
    if (sampling->delay_order == 0 || sampling->delay == BILIN_DELAY_SHIFT || !form_is_delayed(form))
        return form;
    return form_rewrite(algebra, form, &(Rewriting){NULL, stand_in, sampling});
}

static const Form *shifted_delay(Algebra *algebra, double delay, double step) {
    double remainder = 0;
    const Form *whole =
        form_rational(algebra, sample_delay(algebra->scope, whole_steps(delay, step, &remainder), step));
    return remainder > 0 ? form_multiply(algebra, whole, all_pass(algebra, remainder, 1)) : whole;
}

static Rational mapped_rational(Scope *scope, Rational rational, const void *data) {
    const bilin_sampling *sampling = data;
    Map map = method_of(scope, sampling->method)->map;
    map.above[0] *= prewarp_factor(sampling);
    return substitute_map(scope, rational, &map, sampling->step);
}

static const Form *mapped_delay(Algebra *algebra, double delay, const void *data) {
    const bilin_sampling *sampling = data;
    if (shifts_delays(sampling))
        return shifted_delay(algebra, delay, sampling->step);
    Rational s = mapped_rational(algebra->scope, form_s(algebra)->rational, sampling);
    s.gain *= -delay;
    return form_exp(algebra, form_rational(algebra, s));
}

static const Form *hold_form(Algebra *algebra, const Form *form, const bilin_sampling *sampling, size_t *terms) {
    Scope *scope = algebra->scope;
    if (form->count == 0) {
        if (++*terms > HOLD_TERM_LIMIT)
            scope_fail(scope, BILIN_LIMIT, "the model is past a hold's limit of %d delayed terms", HOLD_TERM_LIMIT);
        const double inside = sampling->method == BILIN_MATCHED ? 0 : form->delay;
        const Form *held =
            form_rational(algebra, hold_convert(scope, form->rational, inside, sampling->method, sampling->step));
        return form_multiply(algebra, held, shifted_delay(algebra, form->delay - inside, sampling->step));
    }
    const Factor *last = &form->factors[form->count - 1];
    if (last->power < 0)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "%s cannot take a delay in a denominator: write the loop with feedback(), so "
                   "that the hold has a place in it, or use tustin",
                   bilin_method_describe(sampling->method)->name);
    const Form *outside = form_multiply(algebra, form, form_of_atom(algebra, last->atom, -1));
    const Form **parts = NEW(scope, const Form *, last->atom->count);
    for (size_t k = 0; k < last->atom->count; k++)
        parts[k] = hold_form(algebra, form_multiply(algebra, outside, last->atom->parts[k]), sampling, terms);
    return form_sum(algebra, parts, last->atom->count);
}

static const Form *hold_leaf(Algebra *algebra, const Form *form, const bilin_sampling *sampling) {
    const double merge_limit = algebra->merge_limit;
    algebra->merge_limit = ORDER_LIMIT;
    form = approximate_delays(algebra, form, sampling);
    algebra->merge_limit = merge_limit;
    size_t terms = 0;
    return hold_form(algebra, form, sampling, &terms);
}

/* A loop's hold is at the input of its forward path, and the sampler at the end of its return path. */
static const Form *hold_block(Algebra *algebra, const Block *block, const bilin_sampling *sampling) {
    if (block->kind == BLOCK_TOO_LARGE)
        scope_fail(algebra->scope, BILIN_LIMIT, "the model is past a hold's limit of %d blocks in loops",
                   BLOCK_SIZE_LIMIT);
    if (block->kind == BLOCK_LEAF)
        return form_is_constant(block->form) && block->form->rational.count == 0
                   ? block->form
                   : hold_leaf(algebra, block->form, sampling);
    const Block *const *inner = block->parts;
    if (block->kind == BLOCK_LOOP && inner[0]->kind == BLOCK_LEAF && inner[1]->kind == BLOCK_LEAF &&
        !form_is_constant(inner[1]->form)) {
        const Form *loop = hold_leaf(algebra, form_multiply(algebra, inner[0]->form, inner[1]->form), sampling);
        const Form *difference = form_add(algebra, form_constant(algebra, 1), form_scale(algebra, loop, -block->sign));
        return form_divide(algebra, hold_block(algebra, inner[0], sampling), difference);
    }
    const Form **parts = NEW(algebra->scope, const Form *, block->count);
    for (size_t k = 0; k < block->count; k++)
        parts[k] = hold_block(algebra, inner[k], sampling);
    return block->kind == BLOCK_LOOP  ? form_feedback(algebra, parts[0], parts[1], block->sign)
           : block->kind == BLOCK_SUM ? form_sum(algebra, parts, block->count)
                                      : form_product(algebra, parts, block->count);
}

static void check_method_fits(Scope *scope, const Form *form, const bilin_sampling *sampling) {
    const Method *method = method_of(scope, sampling->method);
    if (method->family == FAMILY_RUNGE_KUTTA)
        scope_fail(scope, BILIN_BAD_INPUT, "%s takes several samples a step, so it serves time responses alone",
                   method->info.name);
    if (!method->rational_only)
        return;
    const Reach reach = form_reach(scope, form);
    bool fits = true;
    for (size_t i = 0; i < reach.form_count; i++) {
        fits &= rational_is_whole(reach.forms[i]->rational);
        for (const Factor *factor = reach.forms[i]->factors; factor < reach.forms[i]->factors + reach.forms[i]->count;
             factor++)
            fits &= factor->atom->kind == ATOM_SUM && is_whole(factor->power);
    }
    if (!fits)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "%s takes rational models and delays alone; use tustin, backward-euler or bdf2", method->info.name);
    if (sampling->delay == BILIN_DELAY_LAGUERRE && sampling->delay_order == 0 && form_is_delayed(form))
        scope_fail(scope, BILIN_BAD_INPUT, "%s has no Laguerre delay; use shift, pade:N or laguerre:N",
                   method->info.name);
}

/* A pole at w = 2/h is at z = infinity: the output would depend on the next input. */
static void check_image(Scope *scope, const Form *discrete, const bilin_sampling *sampling) {
    const double at = 2 / sampling->step;
    if (!is_whole(rational_power_at(discrete->rational, at, 1)))
        scope_fail(scope, BILIN_BAD_INPUT, "the branch point at s = %g has no image at this step; use a smaller --dt",
                   first_sample_s(sampling));
    bool pole = rational_power_at(discrete->rational, at, -1) > rational_power_at(discrete->rational, at, 1);
    for (size_t k = 0; k < discrete->count; k++)
        pole |= discrete->factors[k].power < 0 && atom_vanishes(scope, discrete->factors[k].atom, at);
    if (!pole)
        return;
    if (method_of(scope, sampling->method)->rational_only)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the discrete model is not causal: it has a pole at z = infinity; use tustin");
    scope_fail(scope, BILIN_BAD_INPUT,
               "the pole at s = %g has no image at this step, since it would go to z = infinity; "
               "change --dt",
               first_sample_s(sampling));
}

const Form *discretize(Algebra *algebra, const Block *block, const bilin_sampling *sampling) {
    Scope *scope = algebra->scope;
    check_sampling(scope, sampling);
    check_causal(scope, block->form);
    check_method_fits(scope, block->form, sampling);
    const bool hold = method_of(scope, sampling->method)->family == FAMILY_HOLD;
    const Form *form = hold ? hold_block(algebra, block, sampling) : approximate_delays(algebra, block->form, sampling);
    if (!hold && (sampling->method != BILIN_TUSTIN || sampling->prewarp > 0 || shifts_delays(sampling)))
        form = form_rewrite(algebra, form, &(Rewriting){mapped_rational, mapped_delay, sampling});
    check_image(scope, form, sampling);
    return form;
}

void warn_of_discretization(Algebra *algebra, const Form *continuous, const Form *discrete,
                            const bilin_sampling *sampling) {
    Scope *scope = algebra->scope;
    if (sampling->method == BILIN_TUSTIN && !form_is_zero(continuous) && form_asymptote(algebra, continuous).power > 0)
        scope_warn(scope, "the model is improper, so its discrete model has a pole at z = -1 and rings at the Nyquist "
                          "frequency; filter the derivative, or use backward-euler");
    if (sampling->method == BILIN_EULER && judge(algebra, continuous, 0, false).verdict == BILIN_STABLE &&
        judge(algebra, discrete, sampling->step, false).verdict != BILIN_STABLE)
        scope_warn(scope, "euler makes this stable model unstable at this step; use a smaller --dt, or tustin");
    const bool exact = method_of(scope, sampling->method)->family == FAMILY_HOLD && sampling->method != BILIN_MATCHED;
    double *delays = NULL;
    const size_t count = shifts_delays(sampling) && !exact ? form_delays(scope, continuous, &delays) : 0;
    for (size_t i = 0; i < count; i++) {
        double remainder = 0;
        const double samples = whole_steps(delays[i], sampling->step, &remainder);
        if (remainder > 0)
            scope_note(scope, "the delay of %g s is %.0f samples, and an all-pass for the remaining %.4g of one",
                       delays[i], samples, remainder / sampling->step);
    }
}
