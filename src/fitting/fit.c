#include "fitting/fit.h"

#include "fitting/kept.h"
#include "fitting/order.h"

#include <math.h>
#include <stdint.h>

static const double DEFAULT_TOLERANCE = 1e-4;

/* A row this near a band's end is on it: the two may have come through different units. */
static const double ON_EDGE = 1e-14;

/* A band lies between these, so that the fourth powers of its frequencies can be held. */
static const double LOWEST = 1e-30, HIGHEST = 1e30;

/* At a form's knots a fit aims this far under the tolerance, since its error peaks between them. */
static const double AIM = 0.98;

/* A fit that the denser measure finds wanting is taken up again, with knots where it erred, this many times. */
enum { MOST_RETRIES = 3 };

/* Where nothing but the defaults is asked for, a rational model is not given up to save this many poles. */
enum { TRIVIAL_SAVING = 2 };

/* A table has at least this many rows for each pole, and one more. */
enum { ROWS_PER_POLE = 2 };

/* A zero is far from this many times the band's end. */
static const double FAR_ZERO = 4;

/* A simpler fit may raise an error under NOISELESS by the factor HARMLESS, and any by ROUNDING. */
static const double NOISELESS = 1e-5, HARMLESS = 3, ROUNDING = 1e-12;

FitGoal fit_goal(Scope *scope, const bilin_fit_request *request) {
    const bilin_fit_request asked = request != NULL ? *request : (bilin_fit_request){0};
    const bool banded = asked.low != 0 || asked.high != 0;
    if (banded && !(asked.low >= LOWEST && asked.low * (1 + 1e-6) < asked.high && asked.high <= HIGHEST))
        scope_fail(scope, BILIN_BAD_INPUT, "a band needs %g <= low < high <= %g, with some room between, not %g:%g",
                   LOWEST, HIGHEST, asked.low, asked.high);
    if (!(asked.tolerance >= 0 && asked.tolerance < 1))
        scope_fail(scope, BILIN_BAD_INPUT, "the tolerance is a share of the gain, between 0 and 1, not %g",
                   asked.tolerance);
    if (asked.order > FIT_ORDER_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "an order of %zu is past a fit's limit of %d", asked.order, FIT_ORDER_LIMIT);
    return (FitGoal){{asked.low, asked.high},
                     asked.relative ? YARDSTICK_LOCAL : YARDSTICK_PEAK,
                     asked.tolerance > 0 ? asked.tolerance : DEFAULT_TOLERANCE,
                     asked.order,
                     banded || asked.tolerance > 0 ? 0 : TRIVIAL_SAVING};
}

static Fitted measured(Algebra *algebra, const Target *target, Rational rational) {
    const Form *form = form_rational(algebra, rational);
    return (Fitted){form, target->band, measure_error(target, form)};
}

static void add_missed_knots(Target *target, const Measure *measure, double aim) {
    const double *errors = measure->errors;
    for (size_t i = 1; i + 1 < measure->knots.count; i++)
        if (errors[i] > aim && errors[i] > errors[i - 1] && errors[i] >= errors[i + 1])
            PUSH(target->scope, target->knots, measure->knots.items[i]);
    sort_knots(&target->knots);
}

static Fitted fit_to_tolerance(Algebra *algebra, Target *target, double tolerance, size_t most) {
    double aim = AIM * tolerance;
    Expansion fit = fit_within(target, aim, most, NULL);
    Fitted best = measured(algebra, target, expansion_factors(target, &fit)), last = best;
    for (int retry = 0; retry < MOST_RETRIES && fit.error <= aim && best.measure.error > tolerance; retry++) {
        add_missed_knots(target, &last.measure, aim);
        aim *= AIM;
        fit = fit_within(target, aim, most, &fit);
        last = measured(algebra, target, expansion_factors(target, &fit));
        best = last.measure.error < best.measure.error ? last : best;
    }
    return best;
}

static size_t keep_poles(Algebra *algebra, const Form *form, FitGoal goal, Target *target) {
    Scope *scope = algebra->scope;
    target->kept = kept_poles(algebra, form, goal.band);
    const size_t kept = (size_t)rational_order(target->kept, 1);
    if (kept > FIT_ORDER_LIMIT)
        scope_fail(scope, BILIN_LIMIT,
                   "the model has %zu poles on the axis or right of it, which is past a fit's limit of %d", kept,
                   FIT_ORDER_LIMIT);
    if (goal.order > 0 && goal.order < kept)
        scope_fail(
            scope, BILIN_BAD_INPUT,
            "the model has %zu poles on the axis or right of it, which a fit keeps: --order must be at least that",
            kept);
    return kept;
}

static bool form_is_strictly_proper(Algebra *algebra, const Form *form) {
    const Asymptote asymptote = form_asymptote(algebra, form);
    return asymptote.power == -INFINITY || (asymptote.echoes != NULL && asymptote.power < 0);
}

Fitted fit_form(Algebra *algebra, const Form *form, FitGoal goal) {
    Scope *scope = algebra->scope;
    if (form_is_zero(form))
        return (Fitted){form_constant(algebra, 0), goal.band, {.w = goal.band.low}};
    check_causal(scope, form);
    Target target = target_of_form(algebra, form, goal.band, goal.yardstick, goal.tolerance);
    target.direct = !form_is_strictly_proper(algebra, form);
    const Rational own = rational_reduce(scope, form->rational);
    const bool exact = form_is_rational(form) && rational_degree(own) <= 0;
    const size_t own_order = exact ? (size_t)rational_order(own, -1) : SIZE_MAX;
    if (goal.order > own_order)
        scope_note(scope, "the model is of order %zu itself, so it needs no more poles", own_order);
    if (goal.order >= own_order)
        return measured(algebra, &target, own);
    const size_t kept = keep_poles(algebra, form, goal, &target);
    if (target.gaps.count > 0)
        scope_note(scope,
                   "the gain is infinite or 0 at %g rad/s%s, so the error is not measured within 0.1 %% of there",
                   target.gaps.items[0], target.gaps.count > 1 ? " and elsewhere" : "");
    if (goal.order > 0) {
        const Expansion fit = fit_of_order(&target, goal.order - kept);
        return measured(algebra, &target, expansion_factors(&target, &fit));
    }
    if (own_order <= kept + goal.least_saving)
        return measured(algebra, &target, own);
    const size_t worthwhile = own_order - goal.least_saving - 1;
    const Fitted fitted = fit_to_tolerance(algebra, &target, goal.tolerance,
                                           (worthwhile < FIT_ORDER_LIMIT ? worthwhile : FIT_ORDER_LIMIT) - kept);
    return exact && fitted.measure.error > goal.tolerance ? measured(algebra, &target, own) : fitted;
}

/* Whether a table's fit with fewer coefficients does as well: by Schwarz's criterion where there is noise, and within
 * the rounding of the table's digits where there is none. It must not lose the tolerance. */
static bool does_as_well(const Measure *simpler, const Measure *full, double tolerance) {
    const double numbers = 2 * (double)full->knots.count;
    const double allowed = full->spread < NOISELESS ? HARMLESS : pow(numbers, 1 / numbers);
    return simpler->spread <= allowed * full->spread + ROUNDING &&
           (simpler->error <= tolerance || full->error > tolerance);
}

/* Most plants pass nothing straight through, so the direct term stays only if it is needed. */
static Fitted prefer_strictly_proper(Algebra *algebra, Target *target, const Expansion *fit, Fitted fitted,
                                     double tolerance) {
    target->direct = false;
    const Expansion strict = fit_again(target, fit);
    const Fitted other = measured(algebra, target, expansion_factors(target, &strict));
    return does_as_well(&other.measure, &fitted.measure, tolerance) ? other : fitted;
}

/* Nothing tells a table's fit how fast to fall, so it may have zeros far beyond the band that only follow rounding or
 * noise. As many of them are dropped as it can do without. */
static Fitted drop_far_zeros(Algebra *algebra, const Target *target, Fitted fitted, double tolerance) {
    const Rational whole = fitted.form->rational;
    for (double far = FAR_ZERO * target->band.high; far < target->reach.high / ROUNDING; far *= FAR_ZERO) {
        Root *roots = NEW(algebra->scope, Root, whole.count);
        Rational near = {whole.gain, 0, roots, false};
        for (const Root *root = whole.roots; root < whole.roots + whole.count; root++)
            if (root->power > 0 && cabs(root->at) > far)
                near.gain *= creall(rational_value((Rational){1, 1, root, false}, 0));
            else
                roots[near.count++] = *root;
        if (near.count == whole.count)
            break;
        const Fitted simpler = measured(algebra, target, near);
        if (does_as_well(&simpler.measure, &fitted.measure, tolerance))
            return simpler;
    }
    return fitted;
}

Fitted fit_table(Algebra *algebra, Knots rows, FitGoal goal) {
    Scope *scope = algebra->scope;
    Knots inside = {0};
    for (const Knot *row = rows.items; row < rows.items + rows.count; row++)
        if (row->w >= LOWEST && row->w <= HIGHEST &&
            (goal.band.high == 0 ||
             (row->w >= goal.band.low * (1 - ON_EDGE) && row->w <= goal.band.high * (1 + ON_EDGE))))
            PUSH(scope, inside, *row);
    sort_knots(&inside);
    size_t distinct = 0;
    for (size_t i = 0; i < inside.count; i++)
        distinct += i == 0 || inside.items[i].w > inside.items[i - 1].w;
    const size_t needed = ROWS_PER_POLE * (goal.order > 0 ? goal.order : 1) + 1;
    if (distinct < needed)
        scope_fail(scope, BILIN_BAD_INPUT, "the table has %zu frequencies above 0%s, and this fit needs at least %zu",
                   distinct, goal.band.high > 0 ? " in the band" : "", needed);
    Target target = target_of_table(scope, inside, goal.yardstick);
    const size_t most = (distinct - 1) / ROWS_PER_POLE;
    const Expansion fit =
        goal.order > 0 ? fit_of_order(&target, goal.order)
                       : fit_within(&target, goal.tolerance, most < FIT_ORDER_LIMIT ? most : FIT_ORDER_LIMIT, NULL);
    Fitted fitted = measured(algebra, &target, expansion_factors(&target, &fit));
    if (fit.order > 0)
        fitted = prefer_strictly_proper(algebra, &target, &fit, fitted, goal.tolerance);
    return drop_far_zeros(algebra, &target, fitted, goal.tolerance);
}
