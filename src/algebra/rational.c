#include "algebra/rational.h"

#include <math.h>
#include <stdlib.h>

/* Roots this close, relative to their size, are one root that was reached by two routes. */
static const double SAME_PLACE = 1e-11;

/* Powers such as 0.1 + 0.2 + 0.7 miss a whole number by rounding alone. */
static const double SAME_POWER = 1e-12;

typedef LIST(Root) RootList;

/* What an empty list points to: C allows no arithmetic on a null pointer, not even adding 0. */
static const Root NO_ROOTS[1];

bool same_place(double complex a, double complex b) {
    const double slack = SAME_PLACE * (fabs(creal(a)) + fabs(cimag(a)));
    return fabs(creal(a) - creal(b)) <= slack && fabs(cimag(a) - cimag(b)) <= slack &&
           (cimag(a) == 0) == (cimag(b) == 0);
}

bool is_whole(double power) {
    return fabs(power - rint(power)) <= SAME_POWER;
}

int root_width(const Root *root) {
    return cimag(root->at) == 0 ? 1 : 2;
}

void check_order(Scope *scope, double order) {
    if (order > ORDER_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "the model's order, %.10g, is past the limit of %d", order, ORDER_LIMIT);
}

/* Adds a root to a list. It absorbs those at its place, but for a pole's zeros and a zero's poles unless `cancel`. */
static void include(Scope *scope, RootList *list, Root root, bool cancel) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const Root *old = &list->items[i];
        if (same_place(old->at, root.at) &&
            (cancel || old->branch || root.branch || (old->power > 0) == (root.power > 0))) {
            root = (Root){old->at, root.power + old->power, root.branch || old->branch};
        } else {
            list->items[kept++] = *old;
        }
    }
    list->count = kept;
    if (is_whole(root.power))
        root.power = rint(root.power);
    else
        root.branch = true;
    if (root.power != 0)
        PUSH(scope, *list, root);
    check_order(scope, (double)list->count / 2);
}

static Rational finish(Scope *scope, long double gain, const RootList *list, bool doubtful) {
    if (!isfinite(gain))
        scope_fail(scope, BILIN_LIMIT, "the model's gain is too large to hold");
    return (Rational){gain, list->count, list->count > 0 ? list->items : NO_ROOTS, doubtful};
}

Rational rational_constant(long double gain) {
    return (Rational){.gain = gain, .roots = NO_ROOTS};
}

Rational rational_factor(Scope *scope, double complex at, double power) {
    const Root root = {CMPLX(creal(at), fabs(cimag(at))), power, !is_whole(power)};
    return (Rational){1, power != 0, scope_copy(scope, &root, 1, sizeof root), false};
}

Rational rational_product(Scope *scope, const Rational *factors, size_t count) {
    RootList list = {0};
    long double gain = 1;
    bool doubtful = false;
    for (size_t i = 0; i < count; i++) {
        gain *= factors[i].gain;
        doubtful |= factors[i].doubtful;
        for (size_t k = 0; k < factors[i].count; k++)
            include(scope, &list, factors[i].roots[k], false);
    }
    return finish(scope, gain, &list, doubtful);
}

Rational rational_multiply(Scope *scope, Rational a, Rational b) {
    return rational_product(scope, (Rational[]){a, b}, 2);
}

Rational rational_power(Scope *scope, Rational base, double exponent) {
    RootList list = {0};
    for (size_t k = 0; k < base.count; k++) {
        Root root = base.roots[k];
        root.power *= exponent;
        root.branch |= !is_whole(exponent);
        include(scope, &list, root, false);
    }
    const long double gain = exponent == -1 ? 1 / base.gain : powl(base.gain, exponent);
    if (gain == 0 && base.gain != 0)
        scope_fail(scope, BILIN_LIMIT, "the model's gain is too small to hold");
    return finish(scope, gain, &list, base.doubtful);
}

Rational rational_divide(Scope *scope, Rational a, Rational b) {
    RootList list = {0};
    for (int side = 1; side >= -1; side -= 2) {
        const Rational own = side > 0 ? a : b, other = side > 0 ? b : a;
        for (size_t k = 0; k < own.count; k++) {
            Root root = own.roots[k];
            if (root.power < 0)
                root.power += fmin(-root.power, rational_power_at(other, root.at, -1));
            root.power *= side;
            if (root.power != 0)
                include(scope, &list, root, false);
        }
    }
    return finish(scope, a.gain / b.gain, &list, a.doubtful || b.doubtful);
}

Rational rational_reduce(Scope *scope, Rational rational) {
    RootList list = {0};
    for (size_t k = 0; k < rational.count; k++)
        include(scope, &list, rational.roots[k], true);
    return finish(scope, rational.gain, &list, rational.doubtful);
}

Rational rational_magnitude(Scope *scope, Rational rational) {
    RootList list = {0};
    for (size_t k = 0; k < rational.count; k++) {
        Root root = rational.roots[k];
        root.at = CMPLX(-fabs(creal(root.at)), cimag(root.at));
        include(scope, &list, root, true);
    }
    return finish(scope, fabsl(rational.gain), &list, rational.doubtful);
}

Rational rational_part(Scope *scope, Rational rational, int sign) {
    RootList list = {0};
    for (size_t k = 0; k < rational.count; k++) {
        Root root = rational.roots[k];
        root.power *= sign;
        if (root.power > 0)
            PUSH(scope, list, root);
    }
    return finish(scope, 1, &list, rational.doubtful);
}

double rational_order(Rational rational, int sign) {
    double order = 0;
    for (size_t k = 0; k < rational.count; k++)
        order += fmax(0, sign * rational.roots[k].power) * root_width(&rational.roots[k]);
    return order;
}

double rational_degree(Rational rational) {
    const double degree = rational_order(rational, 1) - rational_order(rational, -1);
    return is_whole(degree) ? rint(degree) : degree;
}

double rational_power_at(Rational rational, double complex at, int sign) {
    double power = 0;
    for (size_t k = 0; k < rational.count; k++)
        if (same_place(rational.roots[k].at, at))
            power += fmax(0, sign * rational.roots[k].power);
    return power;
}

bool rational_is_whole(Rational rational) {
    for (size_t k = 0; k < rational.count; k++)
        if (!is_whole(rational.roots[k].power))
            return false;
    return true;
}

bool rational_same_roots(Rational a, Rational b) {
    if (a.count != b.count)
        return false;
    for (size_t k = 0; k < a.count; k++) {
        const Root *root = &a.roots[k];
        if (fabs(rational_power_at(b, root->at, root->power > 0 ? 1 : -1) - fabs(root->power)) > SAME_POWER)
            return false;
    }
    return true;
}

int compare_rightmost(const void *a, const void *b) {
    const double complex x = *(const double complex *)a, y = *(const double complex *)b;
    if (creal(x) != creal(y))
        return creal(x) > creal(y) ? -1 : 1;
    if (fabs(cimag(x)) != fabs(cimag(y)))
        return fabs(cimag(x)) < fabs(cimag(y)) ? -1 : 1;
    return (cimag(x) < cimag(y)) - (cimag(x) > cimag(y));
}

size_t rational_list(Scope *scope, Rational rational, int sign, double complex **list) {
    const double order = rational_order(rational, sign);
    check_order(scope, order);
    *list = NEW(scope, double complex, (size_t)order + 1);
    size_t count = 0;
    for (size_t k = 0; k < rational.count; k++) {
        const Root *root = &rational.roots[k];
        for (int copy = 0; is_whole(root->power) && copy < sign * root->power; copy++) {
            (*list)[count++] = root->at;
            if (root_width(root) == 2)
                (*list)[count++] = conj(root->at);
        }
    }
    qsort(*list, count, sizeof **list, compare_rightmost);
    return count;
}

long double complex rational_value(Rational rational, double complex s) {
    long double complex value = rational.gain, logarithm = 0;
    for (size_t k = 0; k < rational.count; k++) {
        const Root *root = &rational.roots[k];
        for (int side = 0; side < root_width(root); side++) {
            const long double complex factor = (long double complex)s - (side ? conj(root->at) : root->at);
            if (fabs(root->power) == 1)
                value = root->power > 0 ? value * factor : value / factor;
            else if (factor == 0)
                return root->power > 0 ? 0 : INFINITY;
            else
                logarithm += root->power * clogl(factor);
        }
    }
    return logarithm == 0 ? value : value * cexpl(logarithm);
}

Rational rational_cofactor(Scope *scope, Rational term, Rational common) {
    return rational_reduce(scope, rational_multiply(scope, term, rational_power(scope, common, -1)));
}
