#include "model/asymptote.h"

#include "model/atom.h"
#include "model/series.h"

#include <math.h>

/* Powers of s that are nearly equal meet at absurd frequencies. Corners outside this range are left out. */
static const double CORNER_RANGE = 1e30;

/* A long delay under a damping method falls to a limit too small to hold. This exponent, far beyond the range of a
 * double, stands in for any larger. */
static const long double EXPONENT_RANGE = 2000;

/* Powers closer than this are one. */
static const double SAME_POWER = 1e-11;

/* The limit of exp(power * x), for a bounded x. */
static const Form *far_exponential(Algebra *algebra, const Asymptote *x, double power) {
    const Form *exponent = form_scale(algebra, x->echoes, x->power == 0 ? power : 0);
    if (form_is_constant(exponent) && fabsl(exponent->rational.gain) > EXPONENT_RANGE)
        exponent = form_constant(algebra, copysignl(EXPONENT_RANGE, exponent->rational.gain));
    return form_exp(algebra, exponent);
}

/* `known` holds each atom's asymptote; for an exponential, its argument's. */
static Asymptote product_asymptote(Algebra *algebra, const Form *form, const Asymptote *known) {
    if (isinf(form_growth(form)))
        return (Asymptote){form_growth(form), form_delay(algebra, form->delay)};
    Asymptote product = {rational_degree(form->rational),
                         form_scale(algebra, form_delay(algebra, form->delay), form->rational.gain)};
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        const Asymptote *inner = &known[factor->atom->index];
        const bool exponential = factor->atom->kind == ATOM_EXP;
        if (inner->echoes == NULL ||
            (exponential ? inner->power > 0 : inner->echoes->rational.gain < 0 && !is_whole(factor->power)))
            return (Asymptote){0, NULL};
        product.power += exponential ? 0 : factor->power * inner->power;
        product.echoes = form_multiply(algebra, product.echoes,
                                       exponential ? far_exponential(algebra, inner, factor->power)
                                                   : form_power(algebra, inner->echoes, factor->power));
    }
    product.power = is_whole(product.power) ? rint(product.power) : product.power;
    return product;
}

static Asymptote sum_asymptote(Algebra *algebra, const Atom *atom, const Asymptote *known) {
    const Form **top = NEW(algebra->scope, const Form *, atom->count);
    double power = -INFINITY;
    size_t count = 0;
    for (size_t k = 0; k < atom->count; k++) {
        const Asymptote term = product_asymptote(algebra, atom->parts[k], known);
        if (term.echoes == NULL)
            return term;
        if (term.power > power + SAME_POWER) {
            power = term.power;
            count = 0;
        }
        if (term.power > power - SAME_POWER)
            top[count++] = term.echoes;
    }
    const Form *echoes = form_sum(algebra, top, count);
    return (Asymptote){power, form_is_zero(echoes) ? NULL : echoes};
}

static Asymptote atom_asymptote(Algebra *algebra, const Atom *atom, const Asymptote *known) {
    if (atom->kind == ATOM_EXP)
        return product_asymptote(algebra, atom->parts[0], known);
    if (!atom->delayed)
        return (Asymptote){atom->growth, form_constant(algebra, atom->lead)};
    if (atom->kind == ATOM_SUM)
        return sum_asymptote(algebra, atom, known);
    const Asymptote inner = product_asymptote(algebra, atom->parts[0], known);
    if (inner.echoes == NULL || inner.power > 0 || (atom->kind == ATOM_LOG && inner.power < 0))
        return (Asymptote){0, NULL};
    if (inner.power < 0)
        return inner;
    const Form *echoes = (atom->kind == ATOM_LOG ? form_log : form_atan)(algebra, inner.echoes);
    return (Asymptote){0, form_is_zero(echoes) ? NULL : echoes};
}

Asymptote form_asymptote(Algebra *algebra, const Form *form) {
    if (form_is_zero(form))
        return (Asymptote){-INFINITY, form_constant(algebra, 1)};
    const Reach reach = form_reach(algebra->scope, form);
    Asymptote *known = NEW(algebra->scope, Asymptote, reach.span);
    for (size_t i = 0; i < reach.atom_count; i++)
        known[reach.atoms[i]->index] = atom_asymptote(algebra, reach.atoms[i], known);
    return product_asymptote(algebra, form, known);
}

void check_causal(Scope *scope, const Form *form) {
    if (form->delay < 0)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the model is not causal: it predicts its input by %g s; a delay is written exp(-%g*s)",
                   -form->delay, -form->delay);
    if (form->delay == 0 && form_growth(form) == INFINITY)
        scope_fail(
            scope, BILIN_BAD_INPUT,
            "the model is not causal: it grows faster than any power of s; is a minus sign missing in an exponent?");
}

static void widen(Band *band, long double corner) {
    if (corner > 1 / CORNER_RANGE && corner < CORNER_RANGE) {
        band->low = fmin(band->low, (double)corner);
        band->high = fmax(band->high, (double)corner);
    }
}

/* Where lead * w^growth is 1 in size. */
static long double unit_frequency(long double lead, double growth) {
    return growth == 0 || !isfinite(growth) ? NAN : powl(fabsl(lead), -1 / growth);
}

static void add_corners(Band *band, const Form *form) {
    widen(band, 1 / fabs(form->delay));
    for (size_t k = 0; k < form->rational.count; k++)
        widen(band, cabs(form->rational.roots[k].at));
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        const Atom *atom = factor->atom;
        const Form *first = atom->parts[0];
        if (atom->kind != ATOM_SUM)
            widen(band,
                  unit_frequency(form_lead(first) * (atom->kind == ATOM_EXP ? factor->power : 1), form_growth(first)));
        for (size_t k = 1; atom->kind == ATOM_SUM && k < atom->count; k++) {
            const double gap = form_growth(first) - form_growth(atom->parts[k]);
            const long double corner = unit_frequency(form_lead(first) / form_lead(atom->parts[k]), gap);
            if (first->rational.count + atom->parts[k]->rational.count <= 2 || corner > band->high)
                widen(band, corner);
        }
    }
}

static Band written_corners(Scope *scope, const Form *form) {
    const Mark mark = scope_mark(scope);
    const Reach reach = form_reach(scope, form);
    Band band = {INFINITY, 0};
    for (size_t i = 0; i < reach.form_count; i++)
        add_corners(&band, reach.forms[i]);
    scope_release(scope, mark);
    return band;
}

double form_lowest_written_corner(Scope *scope, const Form *form) {
    const Band band = written_corners(scope, form);
    return band.high > 0 ? band.low : 1;
}

Band form_corners(Scope *scope, const Form *form) {
    Band band = written_corners(scope, form);
    if (form->count > 0) {
        const Series series = form_series(scope, form, 0);
        widen(&band, fmin(series_reach(&series, 1), band.low));
    }
    return band.high > 0 ? band : (Band){1, 1};
}
