#include "fitting/refine.h"

#include "fitting/squares.h"

#include <math.h>

/* The work starts from about this many knots. A table's rows may be noisy, so many more of them are taken. */
enum { BASE_ROWS = 200, ROWS_PER_POLE = 4, TABLE_ROWS = 2000 };

/* A peak of error joins the work if it is this many times what the work saw. The work is then done again. */
static const double OVERLOOKED = 1.02;
enum { ROUNDS = 3 };

enum { MOST_LEAPS = 10, MOST_DESCENTS = 3, MOST_LEVELLINGS = 30 };

/* Steps end when they leave more than this share of the norm. */
static const double PROGRESS = 0.97;

/* A guard's first weight, as a share of the error; and how far a fit may pass what the guards allow. */
static const double GUARD_WEIGHT = 0.1, MOST_EXCESS = 1.5;

/* No knot's weight falls below this, so that it can come back. */
static const double LEAST_WEIGHT = 1e-2;

/* Errors this small are rounding. */
static const double ROUNDING = 1e-14;

Refiner refiner_start(const Target *target, double aim) {
    const size_t count = target->knots.count;
    return (Refiner){target, aim, NEW(target->scope, bool, count), NEW(target->scope, double, count)};
}

bool refiner_peaks_at(const Refiner *refiner, size_t knot) {
    const double *errors = refiner->errors;
    return (knot == 0 || errors[knot] > errors[knot - 1]) &&
           (knot + 1 == refiner->target->knots.count || errors[knot] >= errors[knot + 1]);
}

void refiner_survey(Refiner *refiner, Expansion *fit) {
    const Knots *knots = &refiner->target->knots;
    double sum = 0;
    fit->error = 0;
    for (size_t i = 0; i < knots->count; i++) {
        const Knot *knot = &knots->items[i];
        const double error = cabs(expansion_value(refiner->target, fit, CMPLX(0, knot->w)) - knot->value) / knot->scale;
        refiner->errors[i] = isfinite(error) ? error : INFINITY;
        fit->error = fmax(fit->error, refiner->errors[i]);
        sum += refiner->errors[i] * refiner->errors[i];
    }
    fit->spread = sqrt(sum / (double)knots->count);
}

/* Surveys a fit whose figures are from the work's knots, and returns whether more knots had to be chosen. */
static bool choose_overlooked(Refiner *refiner, Expansion *fit) {
    const double seen = fit->error;
    refiner_survey(refiner, fit);
    const double least = fmax(OVERLOOKED * seen, fit->error / 4);
    size_t added = 0;
    for (size_t i = 0; i < refiner->target->knots.count && added < BASE_ROWS; i++)
        if (!refiner->chosen[i] && refiner->errors[i] > least && refiner_peaks_at(refiner, i)) {
            refiner->chosen[i] = true;
            added++;
        }
    return added > 0;
}

double fit_score(const Expansion *fit) {
    return fit->error * fmax(1, fit->excess / MOST_EXCESS);
}

bool refiner_accepts(const Refiner *refiner, const Expansion *fit) {
    return fit->error <= refiner->aim && fit->excess <= MOST_EXCESS;
}

static Squares gather(const Refiner *refiner, size_t order, double expected) {
    const Target *target = refiner->target;
    const size_t count = target->knots.count, most = count + target->guards.count;
    const size_t wanted = target->evaluator == NULL ? TABLE_ROWS : BASE_ROWS + ROWS_PER_POLE * order;
    const size_t stride = count > wanted ? count / wanted : 1;
    Squares squares = {target, .rows = NEW(target->scope, Knot, most), .weights = NEW(target->scope, double, most),
                       .errors = NEW(target->scope, double, most)};
    for (size_t i = 0; i < most; i++) {
        if (i < count && i % stride != 0 && i + 1 != count && !refiner->chosen[i])
            continue;
        squares.rows[squares.count] = i < count ? target->knots.items[i] : target->guards.items[i - count];
        squares.weights[squares.count++] = i < count ? 1 : GUARD_WEIGHT * fmax(expected, ROUNDING);
    }
    squares.knot_count = squares.count - target->guards.count;
    return squares;
}

static void settle(Squares *squares, Expansion *fit) {
    double least = squares_solve(squares, fit), damping = 1;
    Expansion current = *fit, moved;
    for (int leap = 0, idle = 0; fit->order > 0 && leap < MOST_LEAPS && idle < 2; leap++) {
        if (!squares_leap(squares, &current, &moved))
            break;
        const double norm = squares_solve(squares, &moved);
        idle = norm < PROGRESS * least ? 0 : idle + 1;
        current = moved;
        if (norm < least) {
            least = norm;
            *fit = moved;
        }
    }
    for (int descent = 0; descent < MOST_DESCENTS; descent++) {
        const double before = least;
        least = squares_descend(squares, fit, &damping);
        if (!(least < PROGRESS * before))
            break;
    }
}

void refine_roughly(Refiner *refiner, Expansion *fit, double expected) {
    Scope *scope = refiner->target->scope;
    for (int round = 0; round < ROUNDS; round++) {
        const Mark mark = scope_mark(scope);
        Squares squares = gather(refiner, fit->order, expected);
        settle(&squares, fit);
        scope_release(scope, mark);
        const double seen = fit->error;
        if (!choose_overlooked(refiner, fit) || fit->error < 2 * seen)
            break;
    }
}

/* Lawson's rule: weight flows to where the error is largest, and to the guards that are passed. Returns the weighted
 * mean error, which no fit with poles near these can get its largest error below. */
static double reweigh(Squares *squares, const Expansion *fit, bool level) {
    double weights = 0, errors = 0, largest = 0;
    for (size_t i = 0; i < squares->knot_count; i++) {
        weights += pow(squares->weights[i], 2);
        errors += pow(squares->weights[i] * squares->errors[i], 2);
        squares->weights[i] *= level ? sqrt(squares->errors[i] / fit->error) : 1;
        largest = fmax(largest, squares->weights[i]);
    }
    for (size_t i = 0; i < squares->knot_count; i++)
        squares->weights[i] = fmax(LEAST_WEIGHT, squares->weights[i] / largest);
    for (size_t i = squares->knot_count; i < squares->count; i++)
        squares->weights[i] = fmax(squares->weights[i] * fmin(2, fmax(0.5, squares->errors[i])),
                                   LEAST_WEIGHT * GUARD_WEIGHT * fit->error);
    return sqrt(errors / weights);
}

static void polish(const Refiner *refiner, Squares *squares, Expansion *fit, bool level, bool hurry) {
    Expansion current = *fit;
    double damping = 1;
    fit->error = INFINITY;
    for (int step = 0; step < MOST_LEVELLINGS; step++) {
        if (isinf(squares_descend(squares, &current, &damping)))
            return;
        if (!level || fit_score(&current) < fit_score(fit))
            *fit = current;
        if (current.error < ROUNDING)
            return;
        const double bound = reweigh(squares, &current, level);
        const bool hopeless = step >= 3 && bound > refiner->aim * (1 + 2.0 / step);
        if (hurry && (hopeless || refiner_accepts(refiner, fit)))
            return;
    }
}

void refine_finely(Refiner *refiner, Expansion *fit, bool level, bool hurry) {
    Scope *scope = refiner->target->scope;
    Expansion trial = *fit;
    for (int round = 0; round < ROUNDS && isfinite(trial.error); round++) {
        const Mark mark = scope_mark(scope);
        Squares squares = gather(refiner, trial.order, trial.error);
        polish(refiner, &squares, &trial, level, hurry);
        scope_release(scope, mark);
        const bool promising = !hurry || refiner_accepts(refiner, &trial), again = choose_overlooked(refiner, &trial);
        const bool loses_the_aim = refiner_accepts(refiner, fit) && !refiner_accepts(refiner, &trial);
        if (!loses_the_aim && (level ? fit_score(&trial) < fit_score(fit) : isfinite(trial.error)))
            *fit = trial;
        if (!again || !promising || (hurry && refiner_accepts(refiner, fit)))
            return;
    }
}
