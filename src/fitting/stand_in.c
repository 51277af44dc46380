/* A sum with delays in it is G0 (1 + G1/G0 exp(-s T1) + ...), where each G gathers the terms of one delay. The ratios
 * are fitted one by one, and G0 joins what is outside the sum. In a Smith predictor these are the closed loops of the
 * plant without its delay, which are as tame as anything in the model. */
#include "fitting/stand_in.h"

#include "analysis/stability.h"
#include "discrete/discretize.h"
#include "discrete/methods.h"
#include "model/atom.h"

#include <math.h>

/* The default band starts this far below the lowest corner, or the Nyquist frequency if that is lower. A fractional
 * tail is then followed for a thousand of the model's time constants. */
static const double BELOW_CORNERS = 1e3;

/* It ends after this many radians of a delay that is fitted too, since that takes a pole for every three. */
static const double FITTED_RADIANS = 100;

/* Where the parts' errors add up to too much, they are fitted again to a tolerance that is tighter by the excess and
 * this margin, so many times. */
static const double TIGHTENING = 0.5, TIGHTEST = 1e-12;
enum { MOST_ROUNDS = 4 };

/* Shared parts are fitted each time that they are used, so their number is bounded. */
enum { PART_LIMIT = 64 };

typedef struct Splitter {
    Algebra *algebra;
    FitGoal goal;
    bool keeps_delays;
    size_t part_count, order;
} Splitter;

typedef LIST(const Form *) Forms;

/* Whether a form is made of rational functions, and delays if those are kept, by sums, products and quotients. */
static bool needs_no_fit(const Splitter *splitter, const Form *form) {
    const Reach reach = form_reach(splitter->algebra->scope, form);
    bool plain = splitter->keeps_delays || !form_is_delayed(form);
    for (size_t i = 0; i < reach.form_count; i++) {
        plain &= rational_is_whole(reach.forms[i]->rational);
        for (size_t k = 0; k < reach.forms[i]->count; k++)
            plain &= reach.forms[i]->factors[k].atom->kind == ATOM_SUM && is_whole(reach.forms[i]->factors[k].power);
    }
    return plain;
}

/* The error that a peak at the band's end would allow can swamp all the rest of the band. */
static FitGoal goal_for(const Splitter *splitter, const Form *form) {
    FitGoal goal = splitter->goal;
    if (goal.yardstick == YARDSTICK_PEAK && form_is_unbounded(splitter->algebra, form))
        goal.yardstick = YARDSTICK_MEDIAN;
    return goal;
}

static const Form *fit_part(Splitter *splitter, const Form *form) {
    if (++splitter->part_count > PART_LIMIT)
        scope_fail(splitter->algebra->scope, BILIN_LIMIT,
                   "the model has more than %d irrational parts between its delays; --delay laguerre fits it whole",
                   PART_LIMIT);
    const Form *fitted = fit_form(splitter->algebra, form, goal_for(splitter, form)).form;
    splitter->order += (size_t)rational_order(fitted->rational, -1);
    return fitted;
}

static bool holds_delays(const Factor *factor) {
    return factor->atom->kind == ATOM_SUM && factor->atom->delayed && is_whole(factor->power);
}

/* A form's delay and its sums with delays in them; and all the rest. */
static const Form *delayed_part(Algebra *algebra, const Form *form) {
    const Form *part = form_delay(algebra, form->delay);
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        if (holds_delays(factor))
            part = form_multiply(algebra, part, form_of_atom(algebra, factor->atom, factor->power));
    return part;
}

static const Form *undelayed_part(Algebra *algebra, const Form *form) {
    return form_multiply(algebra, form, form_power(algebra, delayed_part(algebra, form), -1));
}

/* Gathers a sum's terms by their delayed parts, and returns the gathered rest of its first term. */
static const Form *gather_terms(Algebra *algebra, const Atom *atom, Forms *delayed, Forms *rests) {
    for (size_t k = 0; k < atom->count; k++) {
        const Form *part = delayed_part(algebra, atom->parts[k]), *rest = undelayed_part(algebra, atom->parts[k]);
        size_t group = 0;
        while (group < delayed->count && !form_equal(delayed->items[group], part))
            group++;
        if (group < delayed->count) {
            rests->items[group] = form_add(algebra, rests->items[group], rest);
        } else {
            PUSH(algebra->scope, *delayed, part);
            PUSH(algebra->scope, *rests, rest);
        }
    }
    return rests->items[0];
}

/* Dividing by one's own numerator leaves no hidden modes. */
static const Form *reduced(Algebra *algebra, const Form *form) {
    return form_with_rational(algebra, form, rational_reduce(algebra->scope, form->rational));
}

static const Form *split_form(Splitter *splitter, const Form *form) {
    Algebra *algebra = splitter->algebra;
    if (needs_no_fit(splitter, form))
        return form;
    if (!splitter->keeps_delays)
        return fit_part(splitter, form);
    const Form *outside = undelayed_part(algebra, form), *kept = form_delay(algebra, form->delay);
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++) {
        if (!holds_delays(factor))
            continue;
        Forms delayed = {0}, terms = {0};
        const Form *first = gather_terms(algebra, factor->atom, &delayed, &terms);
        for (size_t k = 0; k < terms.count; k++) {
            const Form *ratio = reduced(algebra, form_divide(algebra, terms.items[k], first));
            terms.items[k] = split_form(splitter, form_multiply(algebra, ratio, delayed.items[k]));
        }
        kept = form_multiply(algebra, kept,
                             form_power(algebra, form_sum(algebra, terms.items, terms.count), factor->power));
        outside = reduced(algebra, form_multiply(algebra, outside, form_power(algebra, first, factor->power)));
    }
    return reduced(
        algebra, form_multiply(algebra, kept, needs_no_fit(splitter, outside) ? outside : fit_part(splitter, outside)));
}

/* A hold goes inside each loop, so with one the joints are kept. */
static const Block *split_block(Splitter *splitter, const Block *block, bool keeps_joints) {
    Algebra *algebra = splitter->algebra;
    if (!keeps_joints || block->count == 0)
        return block_leaf(algebra, split_form(splitter, block->form));
    const Block **parts = NEW(algebra->scope, const Block *, block->count);
    for (size_t k = 0; k < block->count; k++)
        parts[k] = split_block(splitter, block->parts[k], true);
    return block->kind == BLOCK_LOOP  ? block_feedback(algebra, parts[0], parts[1], block->sign)
           : block->kind == BLOCK_SUM ? block_sum(algebra, parts, block->count)
                                      : block_product(algebra, parts, block->count);
}

static Band band_for_step(Scope *scope, const Form *form, double step, bool keeps_delays) {
    double *delays = NULL;
    const size_t count = keeps_delays ? 0 : form_delays(scope, form, &delays);
    const double high = fmin(M_PI / step, count > 0 ? FITTED_RADIANS / delays[count - 1] : INFINITY);
    return (Band){pow(10, floor(log10(fmin(form_corners(scope, form).low, high) / BELOW_CORNERS) + 1e-9)), high};
}

/* A delay that both share would only add knots. */
static double whole_error(Algebra *algebra, const Form *model, const Form *stand_in, FitGoal goal) {
    const double shared = fmin(model->delay, stand_in->delay);
    const Target target = target_of_form(algebra, form_with_delay(algebra, model, model->delay - shared), goal.band,
                                         goal.yardstick, goal.tolerance);
    return measure_error(&target, form_with_delay(algebra, stand_in, stand_in->delay - shared)).error;
}

/* One fit keeps its part's stability, but a loop around fits need not. */
static void check_loops(Algebra *algebra, const Form *model, const Form *stand_in) {
    const bilin_verdict before = judge(algebra, model, 0, false).verdict;
    const bilin_verdict after = judge(algebra, stand_in, 0, false).verdict;
    if (after != BILIN_STABLE && after != before)
        scope_warn(algebra->scope, "the model is %s, but with its parts fitted it is %s; widen --band, or lower --tol",
                   bilin_verdict_name(before), bilin_verdict_name(after));
}

StandIn find_stand_in(Algebra *algebra, const Block *block, const bilin_sampling *sampling, FitGoal goal) {
    Scope *scope = algebra->scope;
    const Form *form = block->form;
    if (form_is_zero(form))
        return (StandIn){.block = block_leaf(algebra, form_constant(algebra, 0))};
    const bool holds = method_of(scope, sampling->method)->family == FAMILY_HOLD;
    Splitter splitter = {algebra, goal, shifts_delays(sampling) || sampling->delay_order > 0, 0, 0};
    const bool plain = needs_no_fit(&splitter, form), reducing = plain && goal.order > 0 && form->count == 0;
    if (plain && !reducing)
        return (StandIn){.block = block};
    if (goal.band.high == 0)
        goal.band = band_for_step(scope, form, sampling->step, splitter.keeps_delays);
    splitter.goal = goal;
    StandIn best = {.error = INFINITY};
    for (int round = 0; round < MOST_ROUNDS; round++) {
        splitter.part_count = splitter.order = 0;
        const Block *split =
            reducing
                ? block_leaf(algebra, form_with_delay(algebra, fit_part(&splitter, form_with_delay(algebra, form, 0)),
                                                      form->delay))
                : split_block(&splitter, block, holds);
        const double error = whole_error(algebra, form, split->form, goal);
        if (round > 0 && !(error < best.error))
            break;
        best = (StandIn){split, true, splitter.order, goal.band, error};
        if (error <= goal.tolerance || goal.order > 0 || (split->count == 0 && split->form->count == 0))
            break;
        splitter.goal.tolerance = fmax(TIGHTEST, splitter.goal.tolerance * TIGHTENING * goal.tolerance / error);
    }
    if (best.block->count > 0 || best.block->form->count > 0)
        check_loops(algebra, form, best.block->form);
    return best;
}
