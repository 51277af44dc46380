#include "model/series.h"

#include "algebra/fractions.h"
#include "model/atom.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A coefficient this small beside the numbers that were added to make it is rounding. */
static const double CANCELLED = 64 * DBL_EPSILON;

/* Orders closer than this are one. */
static const double SAME_ORDER = 1e-11;

static const Series UNKNOWN = {.valid = -INFINITY};

static inline void insert(Series *series, SeriesTerm term) {
    if (term.order > series->valid - SAME_ORDER)
        return;
    size_t n = series->count;
    while (n > 0 && series->terms[n - 1].order > term.order + SAME_ORDER)
        n--;
    if (n > 0 && series->terms[n - 1].order > term.order - SAME_ORDER) {
        series->terms[n - 1].coefficient += term.coefficient;
        series->terms[n - 1].size += term.size;
        return;
    }
    if (series->count == SERIES_TERMS) {
        series->valid = n == SERIES_TERMS ? term.order : series->terms[--series->count].order;
        if (n == SERIES_TERMS)
            return;
    }
    memmove(&series->terms[n + 1], &series->terms[n], (series->count++ - n) * sizeof term);
    series->terms[n] = term;
}

static long double size_of(long double complex x) {
    return fabsl(creall(x)) + fabsl(cimagl(x));
}

static Series without_noise(Series series) {
    size_t kept = 0;
    for (size_t n = 0; n < series.count; n++) {
        SeriesTerm term = series.terms[n];
        term.order = is_whole(term.order) ? rint(term.order) : term.order;
        if (size_of(term.coefficient) > CANCELLED * term.size)
            series.terms[kept++] = term;
    }
    series.count = kept;
    return series;
}

static Series monomial(long double complex coefficient, double order) {
    return (Series){coefficient != 0, INFINITY, {{order, coefficient, size_of(coefficient)}}};
}

Series series_constant(long double complex value) {
    return monomial(value, 0);
}

static double first_order(const Series *series) {
    return series->count > 0 ? series->terms[0].order : series->valid;
}

Series series_add(const Series *a, const Series *b) {
    Series sum = {.valid = fmin(a->valid, b->valid)};
    for (size_t n = 0; n < a->count + b->count; n++)
        insert(&sum, n < a->count ? a->terms[n] : b->terms[n - a->count]);
    return without_noise(sum);
}

Series series_multiply(const Series *a, const Series *b) {
    if (a->valid == -INFINITY || b->valid == -INFINITY)
        return UNKNOWN;
    Series product = {.valid = fmin(a->valid + first_order(b), b->valid + first_order(a))};
    for (const SeriesTerm *x = a->terms; x < a->terms + a->count; x++)
        for (const SeriesTerm *y = b->terms; y < b->terms + b->count && x->order + y->order < product.valid; y++) {
            const long double one = x->size * size_of(y->coefficient), other = size_of(x->coefficient) * y->size;
            insert(&product,
                   (SeriesTerm){x->order + y->order, x->coefficient * y->coefficient, one > other ? one : other});
        }
    return without_noise(product);
}

static Series times(const Series *series, long double complex coefficient, double order) {
    const Series factor = monomial(coefficient, order);
    return series_multiply(series, &factor);
}

static Series plus(const Series *series, long double complex constant) {
    const Series term = series_constant(constant);
    return series_add(series, &term);
}

/* The sum of taylor[k] u^k, for a series u that vanishes with x. */
static Series compose(const long double taylor[SERIES_TERMS], const Series *u) {
    Series total = series_constant(taylor[0]), power = series_constant(1);
    total.valid = SERIES_TERMS * first_order(u);
    for (size_t k = 1; k < SERIES_TERMS && first_order(&power) < total.valid; k++) {
        power = series_multiply(&power, u);
        const Series term = times(&power, taylor[k], 0);
        total = series_add(&total, &term);
    }
    return total;
}

/* u, where the series is its first term times 1 + u. */
static Series relative_rest(const Series *series) {
    Series rest = *series;
    memmove(rest.terms, rest.terms + 1, --rest.count * sizeof(SeriesTerm));
    return times(&rest, 1 / series->terms[0].coefficient, -series->terms[0].order);
}

Series series_power(const Series *base, double exponent) {
    if (exponent == 1)
        return *base;
    if (base->count == 0)
        return exponent > 0 ? (Series){.valid = base->valid * exponent} : UNKNOWN;
    long double taylor[SERIES_TERMS] = {1};
    for (int k = 1; k < SERIES_TERMS; k++)
        taylor[k] = taylor[k - 1] * (exponent - (k - 1)) / k;
    const Series u = relative_rest(base), unit = compose(taylor, &u);
    const long double complex lead = base->terms[0].coefficient;
    const bool real = cimagl(lead) == 0 && (creall(lead) > 0 || exponent == rint(exponent));
    return times(&unit, real ? powl(creall(lead), exponent) : cpowl(lead, exponent), base->terms[0].order * exponent);
}

static long double complex constant_term(const Series *series) {
    return series->count > 0 && series->terms[0].order == 0 ? series->terms[0].coefficient : 0;
}

Series series_exp(const Series *x) {
    if (first_order(x) < 0 || x->valid <= 0)
        return UNKNOWN;
    long double taylor[SERIES_TERMS] = {1};
    for (int k = 1; k < SERIES_TERMS; k++)
        taylor[k] = taylor[k - 1] / k;
    const Series u = plus(x, -constant_term(x)), unit = compose(taylor, &u);
    return times(&unit, cexpl(constant_term(x)), 0);
}

Series series_log(const Series *x) {
    if (x->count == 0)
        return UNKNOWN;
    long double taylor[SERIES_TERMS] = {0};
    for (int k = 1; k < SERIES_TERMS; k++)
        taylor[k] = (k % 2 ? 1.0L : -1.0L) / k;
    const Series u = relative_rest(x), small = compose(taylor, &u);
    const long double weight = x->terms[0].order / LOGARITHM_ORDER;
    const long double complex level = clogl(x->terms[0].coefficient);
    const Series large = monomial(-weight, -LOGARITHM_ORDER), sum = series_add(&small, &large);
    return plus(&sum, weight + (size_of(level) > CANCELLED ? level : 0));
}

Series series_atan(const Series *x) {
    if (x->count == 0)
        return x->valid > 0 ? *x : UNKNOWN;
    /* atan(x) = atan(c) + atan(u), with u = (x - c)/(1 + c x), which is -1/x where c is infinite. */
    const bool unbounded = first_order(x) < 0;
    const long double complex c = constant_term(x);
    const Series scaled = times(x, c, 0), below = unbounded ? *x : plus(&scaled, 1);
    const Series above = unbounded ? series_constant(-1) : plus(x, -c), inverse = series_power(&below, -1);
    const Series u = series_multiply(&above, &inverse);
    if (!(first_order(&u) > 0)) /* a branch point, where atan is a logarithm */
        return monomial(1, -LOGARITHM_ORDER);
    long double taylor[SERIES_TERMS] = {0};
    for (int k = 1; k < SERIES_TERMS; k += 2)
        taylor[k] = (k % 4 == 1 ? 1.0L : -1.0L) / k;
    const Series small = compose(taylor, &u);
    return plus(&small, unbounded ? copysignl(acosl(0), creall(x->terms[0].coefficient)) : catanl(c));
}

static Series rational_series(Scope *scope, Rational rational, double complex at) {
    long double complex coefficients[SERIES_TERMS], sizes[SERIES_TERMS];
    const double order = rational_expand(scope, rational, at, SERIES_TERMS, coefficients, sizes);
    Series series = {SERIES_TERMS, .valid = order + SERIES_TERMS};
    for (int n = 0; n < SERIES_TERMS; n++)
        series.terms[n] = (SeriesTerm){order + n, coefficients[n], creall(sizes[n])};
    return without_noise(series);
}

/* `known` holds each atom's series, and for an exponential that of its argument. */
static Series expand(Scope *scope, const Form *form, double complex at, const Series *known) {
    const bool far = isinf(creal(at));
    Series product = rational_series(scope, form->rational, at), exponent = monomial(-form->delay, far ? -1 : 1);
    exponent = far ? exponent : plus(&exponent, -form->delay * at);
    for (size_t k = 0; k < form->count; k++) {
        const Factor *factor = &form->factors[k];
        const Series *inner = &known[factor->atom->index];
        const bool exponential = factor->atom->kind == ATOM_EXP;
        const Series part = exponential ? times(inner, factor->power, 0) : series_power(inner, factor->power);
        if (exponential)
            exponent = series_add(&exponent, &part);
        else
            product = series_multiply(&product, &part);
    }
    if (far && exponent.count > 0 && first_order(&exponent) < 0 && creall(exponent.terms[0].coefficient) < 0)
        return (Series){.valid = INFINITY}; /* it falls faster than every power */
    const Series exponential = series_exp(&exponent);
    return series_multiply(&product, &exponential);
}

Series form_series(Scope *scope, const Form *form, double complex at) {
    if (form_is_zero(form))
        return series_constant(0);
    const Mark mark = scope_mark(scope);
    const Reach reach = form_reach(scope, form);
    Series *known = NEW(scope, Series, reach.span);
    for (size_t i = 0; i < reach.atom_count; i++) {
        const Atom *atom = reach.atoms[i];
        Series series = expand(scope, atom->parts[0], at, known);
        for (size_t k = 1; atom->kind == ATOM_SUM && k < atom->count; k++) {
            const Series term = expand(scope, atom->parts[k], at, known);
            series = series_add(&series, &term);
        }
        known[atom->index] = atom->kind == ATOM_LOG    ? series_log(&series)
                             : atom->kind == ATOM_ATAN ? series_atan(&series)
                                                       : series;
    }
    const Series series = expand(scope, form, at, known);
    scope_release(scope, mark);
    return series;
}

double form_dc_gain(Scope *scope, const Form *form) {
    const Series series = form_series(scope, form, 0);
    if (first_order(&series) > 0)
        return 0;
    const long double complex lead = series.terms[0].coefficient;
    if (series.count == 0 || fabsl(cimagl(lead)) > 1e-9L * fabsl(creall(lead)))
        return NAN;
    return series.terms[0].order < 0 ? copysign(INFINITY, (double)creall(lead)) : (double)creall(lead);
}

double series_reach(const Series *series, double share) {
    double reach = INFINITY;
    for (size_t n = 1; n < series->count; n++) {
        const long double ratio = share * cabsl(series->terms[0].coefficient / series->terms[n].coefficient);
        const double gap = series->terms[n].order - series->terms[0].order;
        if (gap > 2 * SERIES_TERMS * LOGARITHM_ORDER)
            reach = fmin(reach, (double)powl(ratio, 1 / gap));
    }
    return reach;
}
