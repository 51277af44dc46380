#include "algebra/sum.h"

#include "algebra/fractions.h"
#include "algebra/zeros.h"

#include <float.h>
#include <math.h>

/* A coefficient this small beside the numbers that were added to make it is rounding, and counts as zero. */
static const double CANCELLED = 16 * DBL_EPSILON;

/* What the terms do at one place. */
typedef struct Place {
    double complex at;
    double least; /* net power over the terms that have a root here */
    double poles; /* the most that any term has */
    size_t terms, last_term;
    bool branch;
} Place;

Rational rational_common(Scope *scope, const Rational *terms, size_t count) {
    LIST(Place) places = {0};
    Rational common = rational_constant(1);
    for (size_t i = 0; i < count; i++) {
        common.doubtful |= terms[i].doubtful;
        for (size_t k = 0; k < terms[i].count; k++) {
            const Root *root = &terms[i].roots[k];
            size_t p = 0;
            while (p < places.count && !same_place(places.items[p].at, root->at))
                p++;
            if (p == places.count)
                PUSH(scope, places, (Place){root->at, INFINITY, 0, 0, count, false});
            check_order(scope, (double)places.count / 2);
            Place *place = &places.items[p];
            const double poles = rational_power_at(terms[i], root->at, -1);
            place->least = fmin(place->least, rational_power_at(terms[i], root->at, 1) - poles);
            place->poles = fmax(place->poles, poles);
            place->terms += place->last_term != i;
            place->last_term = i;
            place->branch |= root->branch;
        }
    }
    Root *roots = NEW(scope, Root, 2 * places.count);
    for (size_t p = 0; p < places.count; p++) {
        const Place *place = &places.items[p];
        const double least = place->terms < count ? fmin(place->least, 0) : place->least;
        const double poles = place->branch ? 0 : place->poles;
        if (poles > 0)
            roots[common.count++] = (Root){place->at, -poles, false};
        if (least + poles != 0)
            roots[common.count++] = (Root){place->at, least + poles, place->branch};
    }
    common.roots = roots;
    return common;
}

/* Adds the first `length` coefficients of each term's expansion about 0 or infinity, from the order `first` on. */
static void add_expansions(const Quotient *sum, double at, double first, size_t length, long double *total,
                           long double *size) {
    long double complex *series = NEW(sum->scope, long double complex, 2 * length), *sizes = series + length;
    for (size_t i = 0; i < sum->count; i++) {
        const double order = rational_expand(sum->scope, sum->terms[i], at, length, series, sizes);
        const double shift = rint(order - first);
        for (size_t n = 0; shift + (double)n < (double)length; n++) {
            total[(size_t)shift + n] += creall(series[n]);
            size[(size_t)shift + n] += creall(sizes[n]);
        }
    }
}

/* The first term of the sum's expansion about 0 or infinity that does not cancel. Returns its order, or NaN if there
 * is none among the first `most`. */
static double leading_order(const Quotient *sum, double at, size_t most, long double *coefficient) {
    double first = INFINITY;
    for (size_t i = 0; i < sum->count; i++) {
        const Rational term = sum->terms[i];
        first = fmin(first,
                     at == 0 ? rational_power_at(term, 0, 1) - rational_power_at(term, 0, -1) : -rational_degree(term));
    }
    const Mark mark = scope_mark(sum->scope);
    for (size_t length = 1; length < 4 * most; length *= 4) {
        long double *total = NEW(sum->scope, long double, 2 * length), *size = total + length;
        add_expansions(sum, at, first, length, total, size);
        size_t n = 0;
        while (n < length && fabsl(total[n]) <= CANCELLED * size[n])
            n++;
        *coefficient = n < length ? total[n] : 0;
        scope_release(sum->scope, mark);
        if (n < length && n < most)
            return first + (double)n;
    }
    return NAN;
}

Rational rational_sum(Scope *scope, const Rational *terms, size_t count) {
    Rational common = rational_common(scope, terms, count);
    Rational *reduced = NEW(scope, Rational, count);
    const Rational divisor = rational_reduce(scope, common);
    const bool whole = rational_is_whole(divisor);
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        reduced[i] = whole ? rational_reduce(scope, terms[i]) : rational_cofactor(scope, terms[i], divisor);
        most = fmax(most, rint(rational_degree(terms[i]) - rational_degree(divisor)));
    }
    check_order(scope, most);
    Quotient sum = {scope, reduced, count, whole ? divisor : rational_constant(1), 0};

    long double unused = 0;
    const double top = -leading_order(&sum, INFINITY, (size_t)most + 1, &common.gain) - rational_degree(sum.divisor);
    const double bottom = leading_order(&sum, 0, (size_t)most + 1, &unused) - rational_power_at(sum.divisor, 0, 1) +
                          rational_power_at(sum.divisor, 0, -1);
    if (!(top >= bottom))
        return rational_constant(0);
    const Rational origin = rational_factor(scope, 0, bottom);
    sum.divisor = rational_reduce(scope, rational_multiply(scope, sum.divisor, origin));
    sum.degree = (size_t)(top - bottom);
    return rational_product(scope, (Rational[]){common, origin, quotient_zeros(&sum)}, 3);
}
