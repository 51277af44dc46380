#include "analysis/tail.h"

#include "model/asymptote.h"
#include "model/atom.h"
#include "model/series.h"

#include <math.h>

/* Radii are doubled this many times, and then grow faster, but not beyond FARTHEST. */
enum { FINE_TRIES = 40 };
static const double FARTHEST = 1e200;

/* A series at infinity is trusted once its last terms are this small beside its largest. */
static const double SERIES_SETTLED = 1e-4;

/* Powers closer than this are one; and a term must win by more than this. */
static const double SLACK = 1e-12;

/* |s| >= radius and Re s >= left, within which |arg s| <= angle. */
typedef struct Region {
    double radius, left, angle;
    bool by_echoes; /* the centre must be that of the echoes alone */
} Region;

/* Throughout a region, a function is exp(level) (s/radius)^power (centre + d) with |d| <= spread. Of that spread,
 * `echo` is due to its echoes, and the rest vanishes as the radius grows. */
typedef struct Tail {
    double level, power, centre, spread, echo;
} Tail;

typedef struct Bounder {
    Reach reach;
    Tail *tails;    /* each atom's; for an exponential, its argument's */
    Series *series; /* of the same, where they are algebraic and may cancel */
    Region region;
} Bounder;

static const Tail UNBOUNDED = {.spread = INFINITY};

static Tail multiply(Tail a, Tail b) {
    const double x = fabs(a.centre), y = fabs(b.centre);
    return (Tail){a.level + b.level, a.power + b.power, a.centre * b.centre,
                  x * b.spread + y * a.spread + a.spread * b.spread, x * b.echo + y * a.echo + a.echo * b.echo};
}

/* The most that (1 + d)^power can differ from 1, for |d| <= spread. */
static double power_spread(double spread, double power) {
    if (power > 0 && is_whole(power))
        return expm1(power * log1p(spread));
    return spread < 1 ? expm1(-fabs(power) * log1p(-spread)) : INFINITY;
}

static Tail raise(Tail x, double power) {
    const double size = fabs(x.centre);
    if (power == 1)
        return x;
    if (size == 0 || (x.spread >= size && !is_whole(power)))
        return power > 0 ? (Tail){power * (x.level + log(size + x.spread)), power * x.power, 0, 1, 0} : UNBOUNDED;
    return (Tail){power * (x.level + log(size)), power * x.power, x.centre < 0 && fmod(power, 2) != 0 ? -1 : 1,
                  power_spread(x.spread / size, power), power_spread(x.echo / size, power)};
}

/* The lower term fades beside the higher, by a factor below 1 that is within `skew` of the real axis. */
static Tail add(Tail a, Tail b, const Region *region) {
    const Tail high = a.power >= b.power ? a : b, low = a.power >= b.power ? b : a;
    const double level = fmax(a.level, b.level), x = exp(high.level - level), y = exp(low.level - level);
    const double skew = (high.power - low.power) * region->angle;
    if (high.power - low.power > SLACK && skew < 1 && !region->by_echoes && high.centre * low.centre > 0)
        return (Tail){level, high.power, x * high.centre + y * low.centre / 2,
                      x * high.spread + y * (fabs(low.centre) * hypot(0.5, skew * M_SQRT1_2) + low.spread),
                      x * high.echo};
    if (high.power - low.power > SLACK)
        return (Tail){level, high.power, x * high.centre, x * high.spread + y * (fabs(low.centre) + low.spread),
                      x * high.echo};
    return (Tail){level, high.power, x * high.centre + y * low.centre, x * high.spread + y * low.spread,
                  x * high.echo + y * low.echo};
}

/* The sizes at the radius of a series' terms from `first` on, with the last counted again for those left out. */
static double series_rest(const Series *series, size_t first, double radius) {
    long double total = 0, largest = 0, last = 0, before = 0;
    for (size_t n = 0; n < series->count; n++) {
        before = last;
        last = cabsl(series->terms[n].coefficient) * powl(radius, -series->terms[n].order);
        largest = fmaxl(largest, last);
        total += n >= first ? last : 0;
    }
    if (series->count < SERIES_TERMS / 2)
        return (double)total;
    return last + before <= SERIES_SETTLED * largest ? (double)(total + last + before) : INFINITY;
}

/* exp(x) where Re x <= -depth (|s|/radius)^power, which lies below the power of s that it touches at the radius. */
static Tail falling(double depth, double power) {
    return depth > 0 ? (Tail){-depth, -depth * power, 0, 1, 0} : UNBOUNDED;
}

static Tail exponential(const Bounder *bounder, const Factor *factor) {
    const Series *series = &bounder->series[factor->atom->index];
    const Region *region = &bounder->region;
    Tail x = bounder->tails[factor->atom->index];
    double size = factor->power * exp(x.level);
    if (series->count > 0) {
        size = factor->power *
               (double)(creall(series->terms[0].coefficient) * powl(region->radius, -series->terms[0].order));
        x = (Tail){0, -series->terms[0].order, 1, fabs(factor->power / size) * series_rest(series, 1, region->radius),
                   0};
    }
    const double centre = size * x.centre, spread = fabs(size) * x.spread;
    if (x.power > 0)
        return centre < 0 ? falling(-centre * (cos(x.power * region->angle) - SLACK) - spread, x.power) : UNBOUNDED;
    return x.power == 0 ? (Tail){centre, 0, 1, expm1(spread), expm1(fabs(size) * x.echo)}
                        : (Tail){0, 0, 1, expm1(fabs(centre) + spread), 0};
}

static Tail form_tail(const Bounder *bounder, const Form *form) {
    const Region *region = &bounder->region;
    const double degree = rational_degree(form->rational);
    Tail tail = {(double)logl(fabsl(form->rational.gain)) + degree * log(region->radius), degree,
                 form->rational.gain < 0 ? -1 : 1, 0, 0};
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        tail = multiply(
            tail, (Tail){0, 0, 1, power_spread(cabs(root->at) / region->radius, root->power * root_width(root)), 0});
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++)
        tail =
            multiply(tail, factor->atom->kind == ATOM_EXP ? exponential(bounder, factor)
                                                          : raise(bounder->tails[factor->atom->index], factor->power));
    if (form->delay != 0)
        tail = multiply(tail, form->delay > 0 ? (Tail){-form->delay * region->left, 0, 0, 1, 1} : UNBOUNDED);
    return isfinite(tail.level) && isfinite(tail.spread) ? tail : UNBOUNDED;
}

/* A logarithm's growth is slower than any power's, and its value at the radius is the least that it takes. */
static Tail log_tail(Tail x, const Region *region) {
    if (!(x.spread < x.centre))
        return UNBOUNDED;
    const double value = x.level + log(x.centre), spread = -log1p(-x.spread / x.centre);
    if (x.power == 0)
        return (Tail){0, 0, value, spread, -log1p(-x.echo / x.centre)};
    return value * x.power > 0 ? (Tail){0, LOGARITHM_ORDER, value, spread + fabs(x.power) * region->angle, 0}
                               : UNBOUNDED;
}

static Tail atom_tail(const Bounder *bounder, const Atom *atom) {
    const Series *series = &bounder->series[atom->index];
    if (atom->kind != ATOM_EXP && series->count > 0) {
        const long double lead =
            creall(series->terms[0].coefficient) * powl(bounder->region.radius, -series->terms[0].order);
        return (Tail){(double)logl(fabsl(lead)), -series->terms[0].order, lead < 0 ? -1 : 1,
                      (double)(series_rest(series, 1, bounder->region.radius) / fabsl(lead)), 0};
    }
    Tail tail = form_tail(bounder, atom->parts[0]);
    for (size_t k = 1; atom->kind == ATOM_SUM && k < atom->count; k++)
        tail = add(tail, form_tail(bounder, atom->parts[k]), &bounder->region);
    return atom->kind == ATOM_LOG ? log_tail(tail, &bounder->region) : atom->kind == ATOM_ATAN ? UNBOUNDED : tail;
}

/* Bounds on sizes lose what cancels. A series serves instead for an algebraic sum whose first terms do cancel, for an
 * algebraic exponent, and for a function with a finite limit. */
static Series series_if_needed(Algebra *algebra, const Atom *atom) {
    if (atom->kind == ATOM_EXP && form_is_algebraic(atom->parts[0]))
        return form_series(algebra->scope, atom->parts[0], INFINITY);
    const bool needed = atom->kind == ATOM_SUM ? atom->growth != form_growth(atom->parts[0])
                                               : atom->kind == ATOM_ATAN || atom->growth <= 0;
    return needed && atom->algebraic ? form_series(algebra->scope, form_of_atom(algebra, atom, 1), INFINITY)
                                     : (Series){0};
}

static bool excludes_zero(Bounder *bounder, const Atom *atom, double echo_floor) {
    for (size_t i = 0; i < bounder->reach.atom_count; i++)
        bounder->tails[bounder->reach.atoms[i]->index] = atom_tail(bounder, bounder->reach.atoms[i]);
    const Tail tail = bounder->tails[atom->index];
    if (echo_floor > 0)
        return tail.spread - tail.echo < echo_floor * exp(tail.power * log(bounder->region.radius) - tail.level);
    return tail.spread < fabs(tail.centre) * (1 - SLACK);
}

double tail_further(double radius, int tries) {
    const double next = radius * (tries < FINE_TRIES ? 2 : 1e4);
    return next < FARTHEST ? next : INFINITY;
}

double tail_radius(Scope *scope, const Atom *atom, double left, double echo_floor) {
    const Mark mark = scope_mark(scope);
    Algebra algebra = algebra_start(scope, NULL);
    const Form *form = form_of_atom(&algebra, atom, 1);
    Bounder bounder = {.reach = form_reach(scope, form)};
    bounder.tails = NEW(scope, Tail, bounder.reach.span);
    bounder.series = NEW(scope, Series, bounder.reach.span);
    for (size_t i = 0; i < bounder.reach.atom_count; i++)
        bounder.series[bounder.reach.atoms[i]->index] = series_if_needed(&algebra, bounder.reach.atoms[i]);
    double start = isfinite(left) ? -2 * left : 0;
    for (size_t i = 0; i < bounder.reach.form_count; i++)
        for (size_t k = 0; k < bounder.reach.forms[i]->rational.count; k++)
            start = fmax(start, 2 * cabs(bounder.reach.forms[i]->rational.roots[k].at));
    double radius = start > 0 ? start : form_corners(scope, form).low;
    for (int n = 0; isfinite(radius); radius = tail_further(radius, ++n)) {
        bounder.region =
            (Region){radius, left, isinf(left) ? M_PI : M_PI_2 + asin(fmax(0, -left) / radius), echo_floor > 0};
        if (excludes_zero(&bounder, atom, echo_floor))
            break;
    }
    scope_release(scope, mark);
    return radius;
}
