#include "network/loop.h"

#include "network/iteration.h"

#include <math.h>

/* A group is iterated on its torn signals alone if it is this small. A longer chain would amplify rounding as shooting
 * does, and more torn signals cost more than a sparse Newton step on the whole. */
enum { CHAIN_LIMIT = 80, TORN_LIMIT = 6, TEAR_TRIALS = 500 };

/* Newton comes down an exponential by one unit of its argument a step. A loop with jumps gets fewer tries. */
enum { NEWTON_LIMIT = 150, JUMPING_LIMIT = 8 };

/* A matrix is singular if changing its entries by these shares changes the solution by half. */
static const double SHAKES[2] = {1e-14, 4e-14};

struct Loop {
    Workshop *workshop;
    const Group *group;
    Iteration *torn, *whole; /* either may be NULL */
    bool linear, jumps;
    double *last, *earlier; /* each signal's last two solutions */
    double *frozen;
    size_t solved;
};

Loop *loop_new(Workshop *workshop, const Group *group) {
    Scope *scope = workshop->scope;
    const Network *network = workshop->rows.network;
    Loop *loop = NEW(scope, Loop, 1);
    *loop = (Loop){workshop, group, .linear = group_is_linear(network, group)};
    if (loop->linear) {
        loop->whole = iteration_new(workshop, *group, NULL, 0);
        return iteration_start_linear(loop->whole) ? loop : NULL;
    }
    loop->last = NEW(scope, double, 2 * group->count);
    loop->earlier = loop->last + group->count;
    for (size_t i = 0; i < group->count; i++) {
        const Operation *operation = network->equations.items[group->equations[i]].operation;
        loop->jumps |= operation != NULL && operation->jumps;
    }
    const bool direct = workshop->method == BILIN_DIRECT;
    if (group->count <= CHAIN_LIMIT || direct) {
        const Tearing tearing = tear_group(scope, network, workshop->rows.laws, group, TEAR_TRIALS, workshop->places);
        if (tearing.count <= TORN_LIMIT || direct)
            loop->torn = iteration_new(workshop, (Group){tearing.count, tearing.residuals, tearing.signals},
                                       tearing.chain, group->count - tearing.count);
    }
    return loop;
}

static void start_from_last(const Loop *loop, const double *nodes) {
    const size_t stages = loop->workshop->rows.stages;
    for (size_t i = 0; i < loop->group->count; i++)
        for (size_t stage = 0; stage < stages; stage++)
            loop->workshop->values[loop->group->signals[i] * stages + stage] =
                loop->last[i] + (nodes != NULL ? nodes[stage] * (loop->last[i] - loop->earlier[i]) : 0);
}

static bool iterate_whole(Loop *loop) {
    if (loop->whole == NULL)
        loop->whole = iteration_new(loop->workshop, *loop->group, NULL, 0);
    return iterate_newton(loop->whole, NEWTON_LIMIT);
}

static bool iterate(Loop *loop, int limit) {
    if (loop->workshop->method == BILIN_DIRECT)
        return iterate_directly(loop->torn);
    return loop->torn != NULL ? iterate_newton(loop->torn, limit) : iterate_whole(loop);
}

/* A relay that switches within the step leaves its loop without a solution. It then keeps its last value for the step.
 */
static bool iterate_frozen(Loop *loop) {
    Rows *rows = &loop->workshop->rows;
    if (loop->frozen == NULL)
        loop->frozen = NEW(loop->workshop->scope, double, rows->network->signals.count);
    for (size_t i = 0; i < loop->group->count; i++)
        loop->frozen[loop->group->signals[i]] = loop->last[i];
    rows->frozen = loop->frozen;
    const bool solved = iterate(loop, NEWTON_LIMIT);
    rows->frozen = NULL;
    return solved;
}

bool loop_solve(Loop *loop, const double *nodes) {
    if (loop->linear) {
        iteration_solve_linear(loop->whole);
        return true;
    }
    const size_t stages = loop->workshop->rows.stages;
    for (size_t i = 0; i < loop->group->count; i++) {
        loop->earlier[i] = loop->last[i];
        loop->last[i] = loop->workshop->values[(loop->group->signals[i] + 1) * stages - 1];
    }
    start_from_last(loop, loop->solved++ > 0 ? nodes : NULL);
    if (iterate(loop, loop->jumps ? JUMPING_LIMIT : NEWTON_LIMIT))
        return true;
    start_from_last(loop, NULL);
    if (loop->jumps && nodes != NULL)
        return iterate_frozen(loop);
    if (iterate(loop, NEWTON_LIMIT))
        return true;
    start_from_last(loop, NULL);
    return loop->torn != NULL && loop->workshop->method != BILIN_DIRECT && iterate_whole(loop);
}

/* A number between 1/2 and 3/2 that is in no simple relation to the others. */
static double arbitrary(size_t n) {
    return 1 + sin(1 + 12.9898 * (double)n * (double)(n % 7 + 1)) / 2;
}

bool group_is_singular(Workshop *workshop, const Group *group, bool *loose) {
    Scope *scope = workshop->scope;
    const Mark mark = scope_mark(scope);
    const Rows *rows = &workshop->rows;
    for (size_t i = 0; i < group->count; i++)
        for (size_t k = 0; rows->slopes[group->equations[i]] != NULL && k < MOST_OPERANDS; k++)
            rows->slopes[group->equations[i]][0][k] = arbitrary(3 * i + k);
    Iteration *whole = iteration_new(workshop, *group, NULL, 0);
    for (size_t i = 0; i < group->count; i++)
        workshop->places[group->signals[i]] = i + 1;
    const size_t count = rows_jacobian(rows, group, workshop->places, NULL, whole->jacobian);
    double *shaken = NEW(scope, double, count), *solutions[2] = {whole->point, whole->trial};
    bool factored = true, singular = false;
    double largest = 0;
    for (size_t trial = 0; trial < 2; trial++) {
        for (size_t k = 0; k < count; k++)
            shaken[k] = whole->jacobian[k] * (1 + SHAKES[trial] * 2 * (arbitrary(k) - 1));
        for (size_t i = 0; i < group->count; i++)
            solutions[trial][i] = arbitrary(i);
        factored = factored && linear_system_factor(whole->system, shaken);
        if (factored)
            linear_system_solve(whole->system, solutions[trial]);
    }
    for (size_t i = 0; i < group->count; i++) {
        workshop->places[group->signals[i]] = 0;
        const double first = solutions[0][i], second = solutions[1][i];
        loose[group->signals[i]] = !factored || !(fabs(first - second) <= (fabs(first) + fabs(second)) / 3);
        singular |= loose[group->signals[i]];
        largest = loose[group->signals[i]] ? fmax(largest, fabs(first)) : largest;
    }
    for (size_t i = 0; i < group->count && factored; i++) /* the null vector stands far above what it merely stirs */
        loose[group->signals[i]] &= !(fabs(solutions[0][i]) < 1e-8 * largest);
    scope_release(scope, mark);
    return singular;
}
