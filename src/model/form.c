/* Simple forms, and their products, quotients and powers. */
#include "model/form.h"

#include "algebra/sum.h"
#include "model/enclosure.h"

#include <math.h>
#include <stdlib.h>

/* Delays and gains that differ by less than this, relatively, differ by rounding alone. */
static const double SAME_NUMBER = 1e-13;

/* The Pade approximant's roots are too ill-conditioned to be of use past this order. */
enum { PADE_LIMIT = 30 };

static const Form *keep(Algebra *algebra, Form form) {
    static const Factor NO_FACTORS[1]; /* C allows no arithmetic on a null pointer, not even adding 0 */
    form.factors = form.count > 0 ? form.factors : NO_FACTORS;
    form.rational.roots = form.rational.count > 0 ? form.rational.roots : rational_constant(1).roots;
    return scope_copy(algebra->scope, &form, 1, sizeof form);
}

bool same_delay(double a, double b) {
    return fabs(a - b) <= SAME_NUMBER * fabs(a);
}

const Form *form_rational(Algebra *algebra, Rational rational) {
    return keep(algebra, (Form){.rational = rational});
}

const Form *form_constant(Algebra *algebra, long double value) {
    return form_rational(algebra, rational_constant(value));
}

const Form *form_s(Algebra *algebra) {
    return form_rational(algebra, rational_factor(algebra->scope, 0, 1));
}

const Form *form_delay(Algebra *algebra, double time) {
    return keep(algebra, (Form){.rational = rational_constant(1), .delay = time});
}

const Form *form_of_atom(Algebra *algebra, const Atom *atom, double power) {
    const Factor factor = {atom, power};
    return keep(algebra, (Form){rational_constant(1), 0, 1, scope_copy(algebra->scope, &factor, 1, sizeof factor)});
}

const Form *form_with_delay(Algebra *algebra, const Form *form, double delay) {
    return keep(algebra, (Form){form->rational, delay, form->count, form->factors});
}

const Form *form_with_rational(Algebra *algebra, const Form *form, Rational rational) {
    return keep(algebra, (Form){rational, form->delay, form->count, form->factors});
}

const Form *form_scale(Algebra *algebra, const Form *form, long double factor) {
    Form scaled = *form;
    scaled.rational.gain *= factor;
    return keep(algebra, scaled);
}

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

static int compare_factors(const void *a, const void *b) {
    const size_t x = ((const Factor *)a)->atom->index, y = ((const Factor *)b)->atom->index;
    return (x > y) - (x < y);
}

/* Sorts factors, and adds up the powers of each atom. Returns how many are left. */
static size_t collect(Factor *factors, size_t count) {
    qsort(factors, count, sizeof *factors, compare_factors);
    size_t kept = 0;
    for (size_t i = 0; i < count;) {
        Factor total = {factors[i].atom, 0};
        double largest = 0;
        for (; i < count && factors[i].atom == total.atom; i++) {
            total.power += factors[i].power;
            largest = fmax(largest, fabs(factors[i].power));
        }
        if (total.atom->kind != ATOM_EXP && is_whole(total.power))
            total.power = rint(total.power);
        if (fabs(total.power) > SAME_NUMBER * largest)
            factors[kept++] = total;
    }
    return kept;
}

/* A pole that an irrational factor removes, as in (1 - exp(-s))/s, is no mode of any block: it may cancel freely. */
static void free_removed_poles(Scope *scope, Form *form) {
    for (size_t k = 0; k < form->rational.count; k++) {
        const Root *root = &form->rational.roots[k];
        bool removed = false;
        for (size_t i = 0; i < form->count && root->power < 0 && !root->branch && creal(root->at) >= 0; i++)
            removed |= form->factors[i].power > 0 && atom_vanishes(scope, form->factors[i].atom, root->at);
        if (removed) {
            Root *roots = scope_copy(scope, form->rational.roots, form->rational.count, sizeof(Root));
            roots[k].branch = true;
            form->rational.roots = roots;
        }
    }
}

/* The forms' delays and atoms multiplied together, the last to the power `last`, with the given rational part. */
static const Form *combine(Algebra *algebra, Rational rational, const Form *const *forms, size_t count, double last) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += forms[i]->count;
    Factor *factors = total > 0 ? NEW(algebra->scope, Factor, total) : NULL;
    Form product = {.rational = rational, .factors = factors};
    double longest = 0;
    for (size_t i = 0; i < count; i++) {
        const double power = i + 1 == count ? last : 1;
        product.delay += power * forms[i]->delay;
        longest = fmax(longest, fabs(power * forms[i]->delay));
        for (size_t k = 0; k < forms[i]->count && factors != NULL; k++)
            factors[product.count++] = (Factor){forms[i]->factors[k].atom, power * forms[i]->factors[k].power};
    }
    if (!isfinite(product.delay))
        scope_fail(algebra->scope, BILIN_LIMIT, "a delay is too long to hold");
    product.delay = fabs(product.delay) <= SAME_NUMBER * longest ? 0 : product.delay;
    if (factors != NULL) {
        product.count = collect(factors, product.count);
        free_removed_poles(algebra->scope, &product);
    }
    return keep(algebra, product);
}

const Form *form_product(Algebra *algebra, const Form *const *factors, size_t count) {
    Rational *parts = NEW(algebra->scope, Rational, count);
    for (size_t i = 0; i < count; i++)
        parts[i] = factors[i]->rational;
    return combine(algebra, rational_product(algebra->scope, parts, count), factors, count, 1);
}

const Form *form_multiply(Algebra *algebra, const Form *a, const Form *b) {
    return combine(algebra, rational_multiply(algebra->scope, a->rational, b->rational), (const Form *[]){a, b}, 2, 1);
}

const Form *form_divide(Algebra *algebra, const Form *a, const Form *b) {
    if (form_is_zero(b))
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "division by zero");
    return combine(algebra, rational_divide(algebra->scope, a->rational, b->rational), (const Form *[]){a, b}, 2, -1);
}

const Form *form_power(Algebra *algebra, const Form *base, double exponent) {
    if (form_is_zero(base) && exponent < 0)
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "division by zero");
    if (exponent == 1)
        return base;
    if (base->rational.gain < 0 && exponent != rint(exponent)) {
        if (!is_whole(exponent))
            scope_fail(algebra->scope, BILIN_BAD_INPUT,
                       "this power is not real: its base is negative for large positive s; change the base's sign");
        exponent = rint(exponent);
    }
    return combine(algebra, rational_power(algebra->scope, base->rational, exponent), &base, 1, exponent);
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

bool form_is_zero(const Form *form) {
    return form->rational.gain == 0;
}

bool form_is_rational(const Form *form) {
    return form->count == 0 && form->delay == 0 && rational_is_whole(form->rational);
}

bool form_is_constant(const Form *form) {
    return form_is_zero(form) || (form->rational.count == 0 && form_is_rational(form));
}

bool form_same_shape(const Form *a, const Form *b) {
    if (a->count != b->count || !same_delay(a->delay, b->delay))
        return false;
    for (size_t k = 0; k < a->count; k++)
        if (a->factors[k].atom != b->factors[k].atom ||
            fabs(a->factors[k].power - b->factors[k].power) > SAME_NUMBER * fabs(a->factors[k].power))
            return false;
    return rational_same_roots(a->rational, b->rational);
}

bool form_equal(const Form *a, const Form *b) {
    return fabsl(a->rational.gain - b->rational.gain) <= SAME_NUMBER * fabsl(a->rational.gain) && form_same_shape(a, b);
}
