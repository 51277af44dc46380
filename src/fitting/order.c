/* Poles are added where the error peaks until the aim is met, and the least useful are then taken away again. */
#include "fitting/order.h"

#include "fitting/refine.h"

#include <math.h>

/* Levelling takes the largest error of a least-squares fit down by no more than about this factor. */
static const double LEVELLING_GAIN = 8;

/* The search ends after this many additions in a row that leave more than STALLED of the error. */
enum { PATIENCE = 4 };
static const double STALLED = 0.95;

/* Each addition is of one pair of poles, and one more for every so many that there are. */
enum { ORDER_PER_PAIR = 10 };

/* Up to this order, every size of fit is also tried from fresh poles. */
enum { FRESH_ORDER = 24 };
static const double FRESH_DAMPING = 0.1;

/* Schwarz's criterion, which tells a table's structure from its noise, counts each pole as this many parameters: twice
 * the true number, since noise is seldom even. */
static const double PARAMETERS_PER_POLE = 4;

/* A fit this close is exact, and has no use for more poles. */
static const double EXACT = 1e-12;

/* A residue is read this near its pole, as a share of the pole's damping. */
static const double NEAR_POLE = 1e-4;

static bool is_table(const Refiner *refiner) {
    return refiner->target->evaluator == NULL;
}

/* Poles spread as the knots are, which crowd where the response changes. */
static Expansion fresh_fit(Refiner *refiner, size_t order, double expected) {
    const Target *target = refiner->target;
    const Knots *knots = &target->knots;
    const size_t pairs = order / 2;
    Expansion fit = {0};
    for (size_t k = 0; k < pairs; k++)
        expansion_add_pole(target, &fit,
                           knots->items[(2 * k + 1) * knots->count / (2 * pairs)].w * CMPLX(-FRESH_DAMPING, 1));
    if (order % 2 != 0)
        expansion_add_pole(target, &fit, -knots->items[knots->count / 2].w);
    refine_roughly(refiner, &fit, expected);
    return fit;
}

/* The pole whose resonance is as wide as the highest peak of error, which is then wiped from the survey. */
static double complex pole_for_peak(Refiner *refiner) {
    const Knots *knots = &refiner->target->knots;
    double *errors = refiner->errors;
    size_t peak = 0;
    for (size_t i = 0; i < knots->count; i++)
        peak = errors[i] > errors[peak] ? i : peak;
    size_t left = peak - (peak > 0), right = peak + (peak + 1 < knots->count);
    while (left > 0 && errors[left] > M_SQRT1_2 * errors[peak])
        left--;
    while (right + 1 < knots->count && errors[right] > M_SQRT1_2 * errors[peak])
        right++;
    const double w = knots->items[peak].w, width = fmin(w, (knots->items[right].w - knots->items[left].w) / 2);
    for (size_t i = 0; i < knots->count; i++)
        errors[i] *= fmin(1, fabs(knots->items[i].w - w) / (4 * width));
    return CMPLX(-width, w);
}

static Expansion raise_order(Refiner *refiner, Expansion fit, size_t order) {
    const double expected = fmax(refiner->aim, fmin(fit.error, 1) / 10);
    refiner_survey(refiner, &fit);
    while (fit.order < order) {
        const double complex pole = pole_for_peak(refiner);
        expansion_add_pole(refiner->target, &fit, fit.order + 1 < order ? pole : -cabs(pole));
    }
    refine_roughly(refiner, &fit, expected);
    if (order > FRESH_ORDER)
        return fit;
    const Expansion fresh = fresh_fit(refiner, order, expected);
    return fresh.spread < fit.spread ? fresh : fit;
}

static size_t next_order(size_t order, size_t most) {
    const size_t next = order + 2 * (1 + order / ORDER_PER_PAIR);
    return next < most ? next : most;
}

/* The index of the pole whose partial fraction matters least at any knot. */
static size_t least_useful(const Target *target, const Expansion *fit) {
    size_t least = 0;
    double least_use = INFINITY;
    for (size_t k = 0; k < fit->count; k++) {
        const double complex pole = fit->poles[k];
        const double offset = -NEAR_POLE * creal(pole);
        const double residue =
            offset / 2 *
            cabs(expansion_value(target, fit, pole + offset) - expansion_value(target, fit, pole - offset));
        double nearest = INFINITY;
        for (const Knot *knot = target->knots.items; knot < target->knots.items + target->knots.count; knot++)
            nearest = fmin(nearest, (fabs(knot->w - cimag(pole)) - creal(pole)) * knot->scale);
        if (residue / nearest < least_use) {
            least_use = residue / nearest;
            least = k;
        }
    }
    return least;
}

/* Levels a rough fit if that might get it accepted. */
static bool achieves(Refiner *refiner, Expansion *fit) {
    if (!refiner_accepts(refiner, fit) && fit->error < LEVELLING_GAIN * refiner->aim && fit->spread < 2 * refiner->aim)
        refine_finely(refiner, fit, true, true);
    return refiner_accepts(refiner, fit);
}

/* Lower is better: the logarithm of the error, with a charge for each pole. */
static double demerit(const Refiner *refiner, const Expansion *fit) {
    const double numbers = 2 * (double)refiner->target->knots.count;
    const double charge = is_table(refiner) ? PARAMETERS_PER_POLE * log(numbers) / (2 * numbers) : 0;
    return log(fmax(fit->spread, EXACT / 100)) + (charge - log(STALLED) / ORDER_PER_PAIR) * (double)fit->order;
}

/* Whether a smaller fit serves as well as `fit`: by meeting the aim, or where `fit` does not, by its demerit. */
static bool replaces(Refiner *refiner, Expansion *smaller, const Expansion *fit) {
    return achieves(refiner, smaller) ||
           (!refiner_accepts(refiner, fit) && demerit(refiner, smaller) < demerit(refiner, fit));
}

static bool shrink(Refiner *refiner, Expansion *fit) {
    const double expected = fmax(refiner->aim, fit->spread);
    const size_t index = least_useful(refiner->target, fit);
    const double complex pole = fit->poles[index];
    for (int way = 0; way < 3; way++) {
        Expansion smaller = *fit;
        expansion_remove_pole(&smaller, index);
        if ((way == 1 && cimag(pole) == 0) || (way == 2 && fit->order > 2 * FRESH_ORDER))
            continue;
        if (way == 1)
            expansion_add_pole(refiner->target, &smaller, -cabs(pole));
        if (way == 2)
            smaller = fresh_fit(refiner, fit->order - 1, expected);
        else
            refine_roughly(refiner, &smaller, expected);
        if (replaces(refiner, &smaller, fit)) {
            *fit = smaller;
            return true;
        }
    }
    return false;
}

/* A stable fit needs a pole for each half turn of lag, and errs by the whole gain until it has them. Returns that
 * order, or 0 if it is out of reach. */
static size_t order_for_lag(const Target *target, double aim, size_t most) {
    double lag = 0;
    for (const Knot *knot = target->knots.items + 1; knot < target->knots.items + target->knots.count; knot++)
        if (cabs(knot->value) > aim * knot->scale)
            lag -= carg(knot->value / knot[-1].value);
    return lag > 0 && lag < M_PI * (double)most ? (size_t)(lag / M_PI) : 0;
}

/* Poles that overshoot are costly to take away. Once the lag is covered the error falls steeply, so a search stops
 * there, and goes no further than the last rate of fall (in nepers a pole) calls for. */
static size_t order_in_sight(const Expansion *fit, double rate, double aim, size_t lagging, size_t most) {
    const double wanted = fit->order < lagging ? (double)(lagging - fit->order)
                          : rate > 0           ? log(fit->spread / aim) / rate
                                               : INFINITY;
    const double pairs = fmax(fit->order > FRESH_ORDER ? 2 : INFINITY, ceil(wanted / 2));
    return (size_t)fmin((double)most, (double)fit->order + 2 * pairs);
}

Expansion fit_within(const Target *target, double aim, size_t most, const Expansion *start) {
    Refiner refiner = refiner_start(target, aim);
    Expansion fit = start != NULL ? *start : (Expansion){0};
    refine_roughly(&refiner, &fit, aim);
    Expansion best = fit;
    const size_t lagging = order_for_lag(target, aim, most);
    double rate = 0;
    for (int stalls = 0; !achieves(&refiner, &fit) && fit.order < most && stalls < PATIENCE;) {
        const Expansion before = fit;
        fit = raise_order(&refiner, fit, next_order(fit.order, order_in_sight(&fit, rate, aim, lagging, most)));
        rate = before.order < lagging ? INFINITY : log(before.spread / fit.spread) / (double)(fit.order - before.order);
        const bool better = demerit(&refiner, &fit) < demerit(&refiner, &best);
        stalls = better || fit.order <= lagging ? 0 : stalls + 1;
        best = better ? fit : best;
    }
    const bool met = refiner_accepts(&refiner, &fit);
    best = met ? fit : best;
    while (start == NULL && (met || is_table(&refiner)) && best.order > 0 && shrink(&refiner, &best))
        continue;
    if (is_table(&refiner) || best.order <= 2 * FRESH_ORDER)
        refine_finely(&refiner, &best, !is_table(&refiner), false);
    return best;
}

Expansion fit_of_order(const Target *target, size_t order) {
    Refiner refiner = refiner_start(target, 0);
    Expansion fit = {0};
    refine_roughly(&refiner, &fit, 0);
    while (fit.order < order && fit.error > EXACT)
        fit = raise_order(&refiner, fit, next_order(fit.order, order));
    refine_finely(&refiner, &fit, !is_table(&refiner), false);
    return fit;
}

Expansion fit_again(const Target *target, const Expansion *start) {
    Refiner refiner = refiner_start(target, 0);
    Expansion fit = *start;
    refine_roughly(&refiner, &fit, start->error);
    refine_finely(&refiner, &fit, false, false);
    return fit;
}
