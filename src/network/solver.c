#include "network/solver.h"

/* A run of equations that are solved outright, and then a loop, unless that is NULL. */
struct Task {
    const Assignment *chain;
    size_t count;
    Loop *loop;
    const Group *group;
};

/* The term for which a lone equation can be solved outright; SIZE_MAX if there is none. */
static size_t lone_term(const Network *network, const Law *laws, const Group *group) {
    const Equation *equation = &network->equations.items[group->equations[0]];
    size_t found = SIZE_MAX;
    for (size_t k = 0; k < equation->count && group->count == 1; k++)
        if (takes_part(equation, &laws[group->equations[0]], k) && equation->terms[k].signal == group->signals[0]) {
            if (found != SIZE_MAX || (k > 0 && equation->kind != EQUATION_LINEAR))
                return SIZE_MAX;
            found = k;
        }
    return found;
}

Solver *solver_new(Scope *scope, const Network *network, const Law *laws, size_t stages, bilin_solver method) {
    const size_t count = network->signals.count;
    const Incidence incidence = incidence_of(scope, network, laws);
    Solver *solver = NEW(scope, Solver, 1);
    solver->workshop = (Workshop){scope,
                                  rows_new(scope, network, laws, stages),
                                  method,
                                  NEW(scope, double, count *stages),
                                  NEW(scope, double, count *stages),
                                  .places = NEW(scope, size_t, count)};
    solver->ordering = order_equations(scope, &incidence);
    Assignment *chain = NEW(scope, Assignment, solver->ordering.count);
    LIST(Task) tasks = {0};
    Task task = {.chain = chain};
    for (size_t g = 0; g < solver->ordering.count && solver->trouble == NULL; g++) {
        const Group *group = &solver->ordering.groups[g];
        const size_t term = lone_term(network, laws, group);
        if (term != SIZE_MAX) {
            *chain++ = (Assignment){group->equations[0], term};
            task.count++;
            continue;
        }
        task.group = group;
        task.loop = loop_new(&solver->workshop, group);
        solver->trouble = task.loop == NULL ? group : NULL;
        solver->nonlinear |= !group_is_linear(network, group);
        PUSH(scope, tasks, task);
        task = (Task){.chain = chain};
    }
    PUSH(scope, tasks, task);
    solver->tasks = tasks.items;
    solver->task_count = tasks.count;
    return solver;
}

bool solver_is_sound(Solver *solver, bool thorough, bool *loose) {
    const size_t count = solver->workshop.rows.network->signals.count;
    if (solver->ordering.count == 0 && count > 0)
        return false;
    loose = loose != NULL || !thorough ? loose : NEW(solver->workshop.scope, bool, count);
    for (const Task *task = solver->tasks; thorough && task < solver->tasks + solver->task_count; task++)
        if (task->group != NULL && group_is_singular(&solver->workshop, task->group, loose)) {
            solver->trouble = task->group;
            return false;
        }
    return solver->trouble == NULL;
}

bool solver_solve(Solver *solver, const double *nodes) {
    for (const Task *task = solver->tasks; task < solver->tasks + solver->task_count; task++) {
        rows_assign(&solver->workshop.rows, task->chain, task->count, solver->workshop.values);
        if (task->loop != NULL && !loop_solve(task->loop, nodes)) {
            solver->trouble = task->group;
            return false;
        }
    }
    return true;
}
