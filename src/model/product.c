/* Products, quotients and powers of forms. */
#include "model/enclosure.h"

#include <math.h>
#include <stdlib.h>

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
static const Form *multiply_irrational(Algebra *algebra, Rational rational, const Form *const *forms, size_t count,
                                       double last) {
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
    return form_new(algebra, product);
}

const Form *form_product(Algebra *algebra, const Form *const *factors, size_t count) {
    Rational *parts = NEW(algebra->scope, Rational, count);
    for (size_t i = 0; i < count; i++)
        parts[i] = factors[i]->rational;
    return multiply_irrational(algebra, rational_product(algebra->scope, parts, count), factors, count, 1);
}

const Form *form_multiply(Algebra *algebra, const Form *a, const Form *b) {
    return multiply_irrational(algebra, rational_multiply(algebra->scope, a->rational, b->rational),
                               (const Form *[]){a, b}, 2, 1);
}

const Form *form_divide(Algebra *algebra, const Form *a, const Form *b) {
    if (form_is_zero(b))
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "division by zero");
    return multiply_irrational(algebra, rational_divide(algebra->scope, a->rational, b->rational),
                               (const Form *[]){a, b}, 2, -1);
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
    return multiply_irrational(algebra, rational_power(algebra->scope, base->rational, exponent), &base, 1, exponent);
}
