#include "network/iteration.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A correction this small, relative to the largest that its signal has been, ends the iteration. One that rounding
 * keeps from falling may be as large as the second. */
static const double CONVERGED = 1e-10, STALLED = 1e-6;

/* A small correction is believed only if the residuals are this small too, beside their equations' terms. */
static const double BELIEVABLE = 1e-5;

/* A signal counts as at least this share of the largest in its loop. */
static const double LEAST_SHARE = 1e-6;

/* A linear group's signal is 0 below this: far down a ladder, subnormal numbers would slow every later step. */
static const double VANISHED = 1e-250;

enum { HALVING_LIMIT = 40, SUBSTITUTION_LIMIT = 500 };

static void mark_places(Workshop *workshop, const Group *group, bool marked) {
    for (size_t i = 0; i < group->count; i++)
        workshop->places[group->signals[i]] = marked ? i + 1 : 0;
}

Iteration *iteration_new(Workshop *workshop, Group outer, const Assignment *chain, size_t chain_count) {
    Scope *scope = workshop->scope;
    const size_t size = outer.count * workshop->rows.stages;
    mark_places(workshop, &outer, true);
    const size_t count =
        chain != NULL ? size * size : rows_jacobian(&workshop->rows, &outer, workshop->places, NULL, NULL);
    Entry *entries = NEW(scope, Entry, count);
    for (size_t k = 0; chain != NULL && k < count; k++)
        entries[k] = (Entry){(int)(k % size), (int)(k / size)};
    if (chain == NULL)
        rows_jacobian(&workshop->rows, &outer, workshop->places, entries, NULL);
    mark_places(workshop, &outer, false);
    Iteration *iteration = NEW(scope, Iteration, 1);
    double *v = NEW(scope, double, 7 * size);
    *iteration = (Iteration){workshop,
                             outer,
                             chain,
                             chain_count,
                             size,
                             linear_system_new(scope, size, entries, count),
                             NEW(scope, double, count),
                             false,
                             v,
                             v + size,
                             v + 2 * size,
                             v + 3 * size,
                             v + 4 * size,
                             v + 5 * size,
                             v + 6 * size,
                             .fed = NULL};
    return iteration;
}

static void put(const Iteration *iteration, const double *point, double *values) {
    const size_t stages = iteration->workshop->rows.stages;
    for (size_t i = 0; i < iteration->outer.count; i++)
        for (size_t stage = 0; stage < stages; stage++)
            values[iteration->outer.signals[i] * stages + stage] = point[i * stages + stage];
}

static void take(Iteration *iteration) {
    const size_t stages = iteration->workshop->rows.stages;
    for (size_t i = 0; i < iteration->outer.count; i++)
        for (size_t stage = 0; stage < stages; stage++)
            iteration->point[i * stages + stage] =
                iteration->workshop->values[iteration->outer.signals[i] * stages + stage];
}

/* Sets every signal of the group from a point. Returns the largest residual relative to its terms; infinite if any is
 * not finite. */
static double evaluate(Iteration *iteration, const double *point, double *residual) {
    Workshop *workshop = iteration->workshop;
    const size_t stages = workshop->rows.stages;
    put(iteration, point, workshop->values);
    rows_assign(&workshop->rows, iteration->chain, iteration->chain_count, workshop->values);
    workshop->evaluations++;
    double worst = 0;
    for (size_t i = 0; i < iteration->outer.count; i++) {
        const double size =
            row_residual(&workshop->rows, iteration->outer.equations[i], workshop->values, residual + i * stages);
        for (size_t k = i * stages; k < (i + 1) * stages; k++) {
            if (!isfinite(residual[k]))
                return INFINITY;
            if (fabs(residual[k]) > worst * size)
                worst = size > fabs(residual[k]) ? fabs(residual[k]) / size : 1;
        }
    }
    return worst;
}

/* Carries a unit change of each torn unknown down the chain. */
static void differentiate_chain(Iteration *iteration) {
    Workshop *workshop = iteration->workshop;
    const size_t stages = workshop->rows.stages, size = iteration->size;
    for (size_t column = 0; column < size; column++) {
        double *unknown = &workshop->changes[iteration->outer.signals[column / stages] * stages + column % stages];
        *unknown = 1;
        rows_assign_changes(&workshop->rows, iteration->chain, iteration->chain_count, workshop->changes);
        for (size_t i = 0; i < iteration->outer.count; i++)
            row_change(&workshop->rows, iteration->outer.equations[i], workshop->changes,
                       &iteration->jacobian[column * size + i * stages]);
        *unknown = 0;
    }
    for (const Assignment *link = iteration->chain; link < iteration->chain + iteration->chain_count; link++)
        for (size_t stage = 0; stage < stages; stage++)
            workshop
                ->changes[workshop->rows.network->equations.items[link->equation].terms[link->term].signal * stages +
                          stage] = 0;
}

bool iteration_factor(Iteration *iteration) {
    Workshop *workshop = iteration->workshop;
    const Group *outer = &iteration->outer;
    if (iteration->chain != NULL) {
        differentiate_chain(iteration);
    } else {
        mark_places(workshop, outer, true);
        rows_jacobian(&workshop->rows, outer, workshop->places, NULL, iteration->jacobian);
        mark_places(workshop, outer, false);
    }
    workshop->factorizations++;
    return linear_system_factor(iteration->system, iteration->jacobian);
}

static void correct(const Iteration *iteration, const double *residual, double *correction) {
    for (size_t k = 0; k < iteration->size; k++)
        correction[k] = -residual[k];
    linear_system_solve(iteration->system, correction);
}

bool iteration_start_linear(Iteration *iteration) {
    Workshop *workshop = iteration->workshop;
    const Group *group = &iteration->outer;
    iteration->fed = NEW(workshop->scope, size_t, group->count);
    mark_places(iteration->workshop, group, true);
    for (size_t i = 0; i < group->count; i++) {
        const Equation *equation = &workshop->rows.network->equations.items[group->equations[i]];
        bool fed = false;
        for (size_t k = 0; k < equation->count; k++)
            fed |= takes_part(equation, &workshop->rows.laws[group->equations[i]], k) &&
                   workshop->places[equation->terms[k].signal] == 0;
        if (fed)
            iteration->fed[iteration->fed_count++] = i;
    }
    mark_places(iteration->workshop, group, false);
    return iteration_factor(iteration);
}

/* The stages are a constant in the usual call, so that the loops over them vanish. */
static inline __attribute__((always_inline)) void solve_linear(Iteration *iteration, size_t stages) {
    const Rows *rows = &iteration->workshop->rows;
    const Group group = iteration->outer;
    double *values = iteration->workshop->values, *right = iteration->step;
    for (size_t i = 0; i < group.count; i++)
        for (size_t stage = 0; stage < stages; stage++) {
            right[i * stages + stage] = -rows->laws[group.equations[i]].offset[stage];
            values[group.signals[i] * stages + stage] = 0;
        }
    for (const size_t *fed = iteration->fed; fed < iteration->fed + iteration->fed_count; fed++)
        row_residual(rows, group.equations[*fed], values, right + *fed * stages);
    linear_system_solve(iteration->system, right);
    for (size_t i = 0; i < group.count; i++)
        for (size_t stage = 0; stage < stages; stage++) {
            const double value = -right[i * stages + stage];
            values[group.signals[i] * stages + stage] = fabs(value) < VANISHED ? 0 : value;
        }
}

void iteration_solve_linear(Iteration *iteration) {
    if (iteration->workshop->rows.stages == 1)
        solve_linear(iteration, 1);
    else
        solve_linear(iteration, iteration->workshop->rows.stages);
}

static void set_weights(Iteration *iteration) {
    double largest = DBL_MIN / LEAST_SHARE;
    for (size_t k = 0; k < iteration->size; k++) {
        const double now = fabs(iteration->point[k]) + fabs(iteration->step[k]);
        iteration->weights[k] = now > iteration->peaks[k] ? now : iteration->peaks[k];
        largest = iteration->weights[k] > largest ? iteration->weights[k] : largest;
    }
    for (size_t k = 0; k < iteration->size; k++)
        iteration->weights[k] = 1 / (iteration->weights[k] + LEAST_SHARE * largest);
}

static double norm(const Iteration *iteration, const double *vector) {
    double sum = 0;
    for (size_t k = 0; k < iteration->size; k++)
        sum += vector[k] * iteration->weights[k] * vector[k] * iteration->weights[k];
    return sqrt(sum);
}

static bool accept(Iteration *iteration) {
    for (size_t k = 0; k < iteration->size; k++)
        if (fabs(iteration->point[k]) > iteration->peaks[k])
            iteration->peaks[k] = fabs(iteration->point[k]);
    return true;
}

/* Broyden's least change that makes the matrix agree with the last full step, whose residual is now `residual`. */
static bool update_matrix(Iteration *iteration) {
    const size_t size = iteration->size;
    const double length = norm(iteration, iteration->step);
    for (size_t column = 0; column < size; column++) {
        const double weight = iteration->weights[column] / length;
        for (size_t row = 0; row < size; row++)
            iteration->jacobian[column * size + row] +=
                iteration->residual[row] * iteration->step[column] * weight * weight;
    }
    return linear_system_factor(iteration->system, iteration->jacobian);
}

/* Moves off a point where the Jacobian is singular or an operation undefined. */
static double nudge(Iteration *iteration, int attempt) {
    for (size_t k = 0; k < iteration->size; k++) {
        const double size = fabs(iteration->point[k]) + iteration->peaks[k];
        iteration->point[k] +=
            (size > 0 ? size : 1) * ldexp(1e-3, attempt) * (1 + sin((double)k) / 2) * (attempt % 4 == 3 ? -1 : 1);
    }
    return evaluate(iteration, iteration->point, iteration->residual);
}

/* Takes the longest share of the step, by halves, after which the next correction by the same matrix is smaller. That
 * test does not depend on the equations' units. Returns the share, or 0 with nothing moved. */
static double damp(Iteration *iteration, int halvings, double *misfit) {
    const double length = norm(iteration, iteration->step);
    for (int n = 0; n <= halvings; n++) {
        const double share = ldexp(1, -n);
        for (size_t k = 0; k < iteration->size; k++)
            iteration->trial[k] = iteration->point[k] + share * iteration->step[k];
        *misfit = evaluate(iteration, iteration->trial, iteration->residual);
        correct(iteration, iteration->residual, iteration->correction);
        if (isfinite(*misfit) &&
            (norm(iteration, iteration->correction) <= (1 - share / 4) * length || length <= CONVERGED)) {
            memcpy(iteration->point, iteration->trial, iteration->size * sizeof(double));
            return share;
        }
        if (length <= STALLED)
            break;
    }
    *misfit = evaluate(iteration, iteration->point, iteration->residual);
    return 0;
}

bool iterate_newton(Iteration *iteration, int limit) {
    const bool broyden = iteration->workshop->method == BILIN_BROYDEN && iteration->chain != NULL;
    take(iteration);
    double misfit = evaluate(iteration, iteration->point, iteration->residual);
    for (int n = 0, nudges = 0, small = 0; n < limit; n++) {
        if (misfit <= 2 * DBL_EPSILON)
            return accept(iteration);
        const bool exact = !iteration->carried;
        if (isinf(misfit) || (exact && !iteration_factor(iteration))) {
            misfit = nudge(iteration, nudges++);
            continue;
        }
        iteration->workshop->iterations++;
        correct(iteration, iteration->residual, iteration->step);
        set_weights(iteration);
        const double share = damp(iteration, exact ? HALVING_LIMIT : 0, &misfit);
        const double left = norm(iteration, share > 0 ? iteration->correction : iteration->step);
        iteration->carried = broyden && share == 1 && (misfit <= 2 * DBL_EPSILON || update_matrix(iteration));
        if (left <= (share == 0 && exact ? STALLED : CONVERGED) && (misfit <= BELIEVABLE || ++small > 3))
            return accept(iteration);
        if (share == 0 && exact) /* a kink, or a dip that is no solution */
            misfit = nudge(iteration, nudges++);
    }
    iteration->carried = false;
    return false;
}

bool iterate_directly(Iteration *iteration) {
    const Rows *rows = &iteration->workshop->rows;
    take(iteration);
    for (int n = 0; n < SUBSTITUTION_LIMIT && isfinite(evaluate(iteration, iteration->point, iteration->residual));
         n++) {
        iteration->workshop->iterations++;
        for (size_t i = 0; i < iteration->outer.count; i++) {
            const Term *defined = rows->network->equations.items[iteration->outer.equations[i]].terms;
            size_t k = 0;
            while (k < iteration->outer.count && iteration->outer.signals[k] != defined->signal)
                k++;
            if (k == iteration->outer.count)
                scope_fail(iteration->workshop->scope, BILIN_BAD_INPUT,
                           "--solver direct needs every torn signal to have a definition; use newton");
            for (size_t stage = 0; stage < rows->stages; stage++)
                iteration->step[k * rows->stages + stage] =
                    -iteration->residual[i * rows->stages + stage] / defined->coefficient;
        }
        set_weights(iteration);
        if (norm(iteration, iteration->step) <= CONVERGED)
            return accept(iteration);
        for (size_t k = 0; k < iteration->size; k++)
            iteration->point[k] += iteration->step[k];
    }
    return false;
}
