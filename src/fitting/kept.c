#include "fitting/kept.h"

#include "analysis/locate.h"
#include "analysis/singular.h"
#include "analysis/stability.h"
#include "analysis/tail.h"

#include <math.h>

/* A located pole whose real part is less than this share of its size is on the axis. */
static const double ON_AXIS = 1e-12;

/* The search takes in a strip left of the axis, this share of the band's low end wide, so that the axis is inside. */
static const double STRIP = 1e-3;

static void locate_denominators(Scope *scope, const Form *form, Band band, Zeros *places) {
    long budget = evaluation_budget(scope, form);
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++) {
        if (!factor_has_zeros(factor, -1) || !is_whole(factor->power))
            continue;
        const double bound = tail_radius(scope, factor->atom, 0, 0), radius = isfinite(bound) ? bound : 2 * band.high;
        locate_zeros(scope, factor->atom, (Box){-STRIP * band.low, radius, 0, radius}, places, &budget);
    }
}

static void warn_of_missed(Scope *scope, Judgement judgement, Rational kept) {
    double unstable = 0;
    for (const Root *root = kept.roots; root < kept.roots + kept.count; root++)
        unstable += creal(root->at) > 0 ? root->power * root_width(root) : 0;
    if (judgement.unstable_roots == BILIN_COUNT_INFINITE)
        scope_warn(scope, "the model has infinitely many unstable poles, and the fit keeps %g of them", unstable);
    else if (judgement.verdict == BILIN_UNDECIDED)
        scope_warn(scope, "the model's stability is undecided; the fit keeps the %g unstable poles that were found",
                   unstable);
    else if ((double)judgement.unstable_roots > unstable)
        scope_warn(scope, "the model has %ld unstable poles, but the fit keeps %g: the rest are hidden or out of reach",
                   judgement.unstable_roots, unstable);
}

Rational kept_poles(Algebra *algebra, const Form *form, Band band) {
    Scope *scope = algebra->scope;
    Rational kept = rational_constant(1);
    const Judgement judgement = judge(algebra, form, 0, false);
    if (judgement.verdict == BILIN_STABLE)
        return kept;
    const Form *visible = form_with_rational(algebra, form, rational_reduce(scope, form->rational));
    Zeros places = {0};
    add_place(scope, &places, (Zero){0, 0, 0});
    for (const Root *root = visible->rational.roots; root < visible->rational.roots + visible->rational.count; root++)
        if (root->power < 0 && creal(root->at) >= 0)
            add_place(scope, &places, (Zero){root->at, 0, 0});
    locate_denominators(scope, visible, band, &places);
    const Branches branches = form_branches(scope, visible);
    for (const Zero *place = places.items; place < places.items + places.count; place++) {
        const bool on_axis = fabs(creal(place->at)) <= ON_AXIS * cabs(place->at);
        if (!on_axis && creal(place->at) < 0)
            continue;
        const double order = form_pole_at(scope, visible, &branches, *place).order;
        const double complex at = on_axis ? CMPLX(0, cimag(place->at)) : place->at;
        if (order > 0 && is_whole(order))
            kept = rational_multiply(scope, kept, rational_factor(scope, at, rint(order)));
    }
    for (size_t i = 0; i < branches.points.count; i++)
        if (creal(branches.points.items[i]) > 0 && !form_single_valued(scope, visible, branches.points.items[i]))
            scope_warn(scope, "the model has a branch point right of the axis, which no pole of the fit stands for");
    warn_of_missed(scope, judgement, kept);
    return kept;
}
