/* Forms that are made of sums: polynomials, Pade approximants and loops. */
#include "algebra/sum.h"
#include "model/form.h"

/* The Pade approximant's roots are too ill-conditioned to be of use past this order. */
enum { PADE_LIMIT = 30 };

static const Form *monomial(Algebra *algebra, long double coefficient, size_t power) {
    Rational term = rational_factor(algebra->scope, 0, (double)power);
    term.gain = coefficient;
    return form_rational(algebra, term);
}

const Form *form_polynomial(Algebra *algebra, const double *coefficients, size_t count) {
    const Form **terms = NEW(algebra->scope, const Form *, count);
    for (size_t i = 0; i < count; i++)
        terms[i] = monomial(algebra, coefficients[i], count - 1 - i);
    return form_sum(algebra, terms, count);
}

const Form *form_pade(Algebra *algebra, double time, int order) {
    if (order < 0 || order > PADE_LIMIT)
        scope_fail(algebra->scope, BILIN_LIMIT, "a Pade approximant's order must be within the limits 0 and %d",
                   PADE_LIMIT);
    Rational terms[PADE_LIMIT + 1];
    long double coefficient = 1;
    for (int k = 0; k <= order; k++) {
        terms[k] = monomial(algebra, coefficient, (size_t)k)->rational;
        coefficient *= k < order ? (long double)time * (order - k) / ((2 * order - k) * (k + 1)) : 0;
    }
    const Rational below = rational_sum(algebra->scope, terms, time != 0 ? (size_t)order + 1 : 1);
    Root *roots = NEW(algebra->scope, Root, 2 * below.count); /* the zeros mirror the poles */
    for (size_t k = 0; k < below.count; k++) {
        roots[2 * k] = (Root){below.roots[k].at, -below.roots[k].power, false};
        roots[2 * k + 1] = (Root){-conj(below.roots[k].at), below.roots[k].power, false};
    }
    const long double sign = (int)rational_degree(below) % 2 ? -1 : 1;
    return form_rational(algebra, (Rational){sign, 2 * below.count, roots, false});
}

const Form *form_feedback(Algebra *algebra, const Form *forward, const Form *back, double sign) {
    const Form *loop = form_scale(algebra, form_multiply(algebra, forward, back), -sign);
    if (form_is_zero(loop)) { /* the loop is open, and its blocks keep their own poles */
        const Rational poles = rational_part(algebra->scope, back->rational, -1);
        const Rational hidden = rational_multiply(algebra->scope, poles, rational_power(algebra->scope, poles, -1));
        return form_is_zero(forward) ? loop : form_multiply(algebra, forward, form_rational(algebra, hidden));
    }
    const Form *difference = form_add(algebra, form_constant(algebra, 1), loop);
    if (form_is_zero(difference))
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "this loop has no solution: its gain is exactly -1 at every s");
    return form_divide(algebra, forward, difference);
}
