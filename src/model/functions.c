/* Functions of forms. The hyperbolic ones become exponentials, which brings out their delays and lets the growth of a
 * ratio of them cancel before any number is computed. */
#include "model/atom.h"
#include "model/series.h"

#include <math.h>

/* The exponential of a bounded form, or of one that grows more slowly than s. */
static const Form *plain_exp(Algebra *algebra, const Form *x) {
    if (form_is_constant(x)) {
        const long double value = expl(x->rational.gain);
        if (!isnormal(value))
            scope_fail(algebra->scope, BILIN_LIMIT, "this exponential is too large or too small to hold");
        return form_constant(algebra, value);
    }
    const Form *shape = form_scale(algebra, x, 1 / x->rational.gain);
    const double growth = shape->delay > 0 ? -INFINITY : form_growth(shape);
    const Atom draft = {ATOM_EXP, .count = 1, .parts = &shape, .lead = growth == 0 ? form_lead(shape) : 0,
                        .growth = growth > 0 ? INFINITY : 0};
    return form_of_atom(algebra, atom_intern(algebra, draft), (double)x->rational.gain);
}

const Form *form_exp(Algebra *algebra, const Form *x) {
    if (form_is_constant(x))
        return plain_exp(algebra, x);
    const double growth = x->delay > 0 ? -INFINITY : form_growth(x);
    if (growth > 1 || x->delay < 0)
        scope_fail(algebra->scope, BILIN_BAD_INPUT,
                   "this is not causal: an exponent may grow no faster than s, as in exp(-2*s) or exp(-sqrt(s))");
    if (growth < 1)
        return plain_exp(algebra, x);
    /* The part of x that is linear in s is a delay: all of exp(-s), and the front of exp(-sqrt(s*(s + 1))). */
    const long double slope = form_lead(x);
    const Form *delay = form_delay(algebra, (double)-slope);
    if (x->count == 0 && x->rational.count == 1 && x->rational.roots[0].at == 0)
        return delay;
    const Form *rest = form_add(algebra, x, form_scale(algebra, form_s(algebra), -slope));
    return form_multiply(algebra, delay, plain_exp(algebra, rest));
}

/* (exp(x) + sign exp(-x))/2 */
static const Form *hyperbolic(Algebra *algebra, const Form *x, double sign) {
    const Form *rising = form_exp(algebra, x);
    const Form *falling = form_scale(algebra, form_power(algebra, rising, -1), sign);
    return form_scale(algebra, form_add(algebra, rising, falling), 0.5L);
}

const Form *form_sinh(Algebra *algebra, const Form *x) {
    return hyperbolic(algebra, x, -1);
}

const Form *form_cosh(Algebra *algebra, const Form *x) {
    return hyperbolic(algebra, x, 1);
}

/* Takes a logarithm's or an arctangent's growth from its series, where that has a first term. */
static Atom with_growth(Atom draft, const Series *series) {
    draft.lead = series->count > 0 ? creall(series->terms[0].coefficient) : 1;
    draft.growth = series->count > 0 ? -series->terms[0].order : 0;
    return draft;
}

const Form *form_log(Algebra *algebra, const Form *x) {
    if (x->rational.gain <= 0)
        scope_fail(algebra->scope, BILIN_BAD_INPUT,
                   "this logarithm is not real: its argument is not positive for large positive s");
    if (form_is_constant(x))
        return form_constant(algebra, logl(x->rational.gain));
    if (x->delay != 0)
        return form_add(algebra, form_log(algebra, form_with_delay(algebra, x, 0)),
                        form_scale(algebra, form_s(algebra), -x->delay));
    const Series inner = form_series(algebra->scope, x, INFINITY), series = series_log(&inner);
    Atom draft = with_growth((Atom){ATOM_LOG, .count = 1, .parts = &x}, &series);
    const double sign = draft.lead < 0 ? -1 : 1;
    x = form_power(algebra, x, sign);
    draft.lead *= sign;
    return form_scale(algebra, form_of_atom(algebra, atom_intern(algebra, draft), 1), sign);
}

const Form *form_atan(Algebra *algebra, const Form *x) {
    if (form_is_constant(x))
        return form_constant(algebra, atanl(x->rational.gain));
    const double sign = x->rational.gain < 0 ? -1 : 1;
    const Form *parts[2] = {form_scale(algebra, x, sign),
                            form_add(algebra, form_constant(algebra, 1), form_power(algebra, x, 2))};
    const Series inner = form_series(algebra->scope, parts[0], INFINITY), series = series_atan(&inner);
    const Atom draft = with_growth((Atom){ATOM_ATAN, .count = 2, .parts = parts}, &series);
    return form_scale(algebra, form_of_atom(algebra, atom_intern(algebra, draft), 1), sign);
}
