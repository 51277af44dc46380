/* A polynomial of degree d in w is carried as the polynomial in q = 1/z that it becomes when multiplied by
 * ((1 + q) h/4)^d. Each w - r is then ((1 - r h/2) - (1 + r h/2) q)/2, and a delay's factors are just 1 and -q. */
#include "discrete/polynomial.h"

#include "discrete/substitute.h"

#include <math.h>
#include <string.h>

/* The most coefficients. */
static const double LENGTH_LIMIT = 1e6;

static Polynomial new_polynomial(Scope *scope, double count) {
    if (count > LENGTH_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "%.0f coefficients are past the limit of %.0f", count, LENGTH_LIMIT);
    return (Polynomial){(size_t)count, NEW(scope, long double, (size_t)count)};
}

static Polynomial multiply(Scope *scope, Polynomial a, Polynomial b) {
    const Polynomial product = new_polynomial(scope, (double)(a.count + b.count - 1));
    for (size_t i = 0; i < a.count; i++)
        for (size_t k = 0; a.coefficients[i] != 0 && k < b.count; k++)
            product.coefficients[i + k] += a.coefficients[i] * b.coefficients[k];
    return product;
}

static Polynomial times_power(Scope *scope, Polynomial product, Polynomial base, double power) {
    for (size_t bits = (size_t)power; bits > 0; bits /= 2) {
        product = bits % 2 ? multiply(scope, product, base) : product;
        base = bits > 1 ? multiply(scope, base, base) : base;
    }
    return product;
}

/* Raises the degree that a polynomial is carried at. */
static Polynomial lifted(Scope *scope, Polynomial polynomial, size_t count, double step) {
    const Polynomial unit = {2, (long double[]){step / 4, step / 4}};
    return times_power(scope, polynomial, unit, (double)count - (double)polynomial.count);
}

static Polynomial side_of(Scope *scope, const Form *form, int sign, double step);

static Polynomial sum_of(Scope *scope, const Atom *atom, double step) {
    Polynomial *terms = NEW(scope, Polynomial, atom->count);
    size_t count = 0;
    for (size_t k = 0; k < atom->count; k++) {
        terms[k] = side_of(scope, atom->parts[k], 1, step);
        count = terms[k].count > count ? terms[k].count : count;
    }
    const Polynomial sum = new_polynomial(scope, (double)count);
    for (size_t k = 0; k < atom->count; k++) {
        const Polynomial term = lifted(scope, terms[k], count, step);
        for (size_t n = 0; n < count; n++)
            sum.coefficients[n] += term.coefficients[n];
    }
    return sum;
}

/* The numerator (sign 1), with the gain, or the denominator (sign -1). */
static Polynomial side_of(Scope *scope, const Form *form, int sign, double step) {
    Polynomial product = new_polynomial(scope, 1);
    product.coefficients[0] = sign > 0 ? form->rational.gain : 1;
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++) {
        const long double complex v = (long double complex)root->at / (2 / step), a = (1 - v) / 2, b = -(1 + v) / 2;
        long double real[2] = {creall(a), creall(b)};
        long double pair[3] = {creall(a * conjl(a)), 2 * creall(a * conjl(b)), creall(b * conjl(b))};
        if (root->power * sign > 0)
            product = times_power(scope, product, root_width(root) == 1 ? (Polynomial){2, real} : (Polynomial){3, pair},
                                  fabs(root->power));
    }
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        if (factor->power * sign > 0)
            product = times_power(scope, product, sum_of(scope, factor->atom, step), fabs(factor->power));
    return product;
}

static Ratio balanced(Scope *scope, Polynomial above, Polynomial below, double step) {
    const size_t count = above.count > below.count ? above.count : below.count;
    return (Ratio){lifted(scope, above, count, step), lifted(scope, below, count, step)};
}

Ratio form_ratio(Scope *scope, const Form *form, double step) {
    return balanced(scope, side_of(scope, form, 1, step), side_of(scope, form, -1, step), step);
}

/* residue/(w - pole)^power, with its conjugate. */
static Ratio fraction_ratio(Scope *scope, const Fraction *fraction, double step) {
    const Form bare = {.rational = rational_factor(scope, fraction->pole, -fraction->power)};
    Ratio ratio = form_ratio(scope, &bare, step);
    if (cimag(fraction->pole) == 0) {
        for (size_t n = 0; n < ratio.above.count; n++)
            ratio.above.coefficients[n] *= creall(fraction->residue);
        return ratio;
    }
    const size_t count = (size_t)fraction->power + 1;
    const long double complex v = conj(fraction->pole) / (long double)(2 / step);
    long double complex *series = NEW(scope, long double complex, count);
    series[0] = 2 * fraction->residue * cpowl((1 - v) / 2, fraction->power);
    times_binomial(scope, series, count, -(1 + v) / (1 - v), fraction->power);
    const Polynomial above = new_polynomial(scope, (double)count);
    for (size_t n = 0; n < count; n++)
        above.coefficients[n] = creall(series[n]);
    return balanced(scope, above, ratio.below, step);
}

size_t parallel_ratios(Scope *scope, Rational rational, double step, Ratio **terms) {
    const size_t delay = take_sample_delay(scope, &rational, step);
    const Fractions fractions = rational_fractions(scope, rational);
    LIST(Ratio) list = {0};
    for (size_t i = 0; i < fractions.count; i++)
        PUSH(scope, list, fraction_ratio(scope, &fractions.items[i], step));
    for (size_t i = 0; i < fractions.polynomial_count || list.count == 0; i++) {
        Form power = {.rational =
                          rational_factor(scope, 0, fmax(0, (double)fractions.polynomial_count - 1 - (double)i))};
        power.rational.gain = i < fractions.polynomial_count ? fractions.polynomial[i] : 0;
        PUSH(scope, list, form_ratio(scope, &power, step));
    }
    for (Ratio *term = list.items; term < list.items + list.count; term++) {
        const Polynomial later = new_polynomial(scope, (double)(delay + term->above.count));
        memcpy(later.coefficients + delay, term->above.coefficients, term->above.count * sizeof(long double));
        term->above = later;
    }
    *terms = list.items;
    return list.count;
}
