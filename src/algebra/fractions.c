#include "algebra/fractions.h"

#include <math.h>
#include <stdlib.h>

void times_binomial(Scope *scope, long double complex *series, size_t count, long double complex slope, double power) {
    if (count < 2 || slope == 0)
        return;
    if (power == -1) {
        for (size_t n = 1; n < count; n++)
            series[n] -= slope * series[n - 1];
        return;
    }
    const Mark mark = scope_mark(scope);
    const size_t length = is_whole(power) && power > 0 && power < (double)count ? (size_t)power + 1 : count;
    long double complex *binomial = NEW(scope, long double complex, length);
    binomial[0] = 1;
    for (size_t k = 1; k < length; k++)
        binomial[k] = binomial[k - 1] * slope * ((power - (long double)(k - 1)) / (long double)k);
    for (size_t n = count - 1; n > 0; n--)
        for (size_t k = 1; k <= n && k < length; k++)
            series[n] += binomial[k] * series[n - k];
    scope_release(scope, mark);
}

double rational_expand(Scope *scope, Rational rational, double complex at, size_t count, long double complex *series,
                       long double complex *sizes) {
    const bool far = isinf(creal(at));
    double order = far ? -rational_degree(rational) : 0;
    Root *others = NEW(scope, Root, rational.count);
    Rational rest = {.gain = rational.gain, .roots = others};
    long double complex lead = 1;
    for (size_t n = 0; n < count; n++)
        series[n] = n == 0;
    for (size_t n = 0; sizes != NULL && n < count; n++)
        sizes[n] = n == 0;
    for (size_t k = 0; k < rational.count; k++) {
        const Root *root = &rational.roots[k];
        const bool here = !far && same_place(root->at, at);
        if (here) {
            order += root->power;
            lead *= root_width(root) == 2 ? cpowl(CMPLXL(0, 2 * cimag(at)), root->power) : 1;
        } else if (!far) {
            others[rest.count++] = *root;
        }
        for (int side = here; side < root_width(root); side++) {
            const long double complex place = side ? conj(root->at) : root->at;
            const long double complex slope = far ? -place : 1 / (at - place);
            times_binomial(scope, series, count, slope, root->power);
            if (sizes != NULL)
                times_binomial(scope, sizes, count, copysignl(cabsl(slope), root->power), root->power);
        }
    }
    lead *= rational_value(rest, at);
    for (size_t n = 0; n < count; n++)
        series[n] *= lead;
    for (size_t n = 0; sizes != NULL && n < count; n++)
        sizes[n] = cabsl(sizes[n]) * cabsl(lead);
    return order;
}

static int compare_fractions(const void *a, const void *b) {
    const Fraction *x = a, *y = b;
    const int order = compare_rightmost(&x->pole, &y->pole);
    return order != 0 ? order : x->power - y->power;
}

Fractions rational_fractions(Scope *scope, Rational rational) {
    rational = rational_reduce(scope, rational);
    const double order = fmax(rational_order(rational, -1), rational_order(rational, 1));
    check_order(scope, order);
    Fractions fractions = {.items = NEW(scope, Fraction, (size_t)order)};
    long double complex *series = NEW(scope, long double complex, (size_t)order + 1);
    for (size_t k = 0; k < rational.count; k++) {
        const Root *root = &rational.roots[k];
        if (root->power > 0)
            continue;
        const int multiplicity = (int)-root->power;
        const Mark mark = scope_mark(scope);
        rational_expand(scope, rational, root->at, (size_t)multiplicity, series, NULL);
        scope_release(scope, mark);
        for (int power = 1; power <= multiplicity; power++) {
            const long double complex residue = series[multiplicity - power];
            fractions.items[fractions.count++] =
                (Fraction){root->at, root_width(root) == 1 ? creall(residue) : residue, power};
        }
    }
    qsort(fractions.items, fractions.count, sizeof(Fraction), compare_fractions);

    const double degree = rational_degree(rational);
    fractions.polynomial_count = degree < 0 || rational.gain == 0 ? 0 : (size_t)degree + 1;
    fractions.polynomial = NEW(scope, double, fractions.polynomial_count);
    rational_expand(scope, rational, INFINITY, fractions.polynomial_count, series, NULL);
    for (size_t n = 0; n < fractions.polynomial_count; n++)
        fractions.polynomial[n] = (double)creall(series[n]);
    return fractions;
}
