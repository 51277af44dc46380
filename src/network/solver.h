/* Solving a network at one step or instant: its groups in order, each outright, by one factoring, or by iteration. */
#ifndef NETWORK_SOLVER_H
#define NETWORK_SOLVER_H

#include "network/loop.h"

typedef struct Task Task;

typedef struct Solver {
    Workshop workshop; /* its `values` are the solution, and the start of the next */
    Ordering ordering;
    size_t task_count;
    Task *tasks;
    bool nonlinear;
    const Group *trouble; /* the group that was singular, or did not converge */
} Solver;

/* The laws' offsets may change from one solution to the next, but not their gains. The equations' like terms must have
 * been added (see aliases.h). */
Solver *solver_new(Scope *scope, const Network *network, const Law *laws, size_t stages, bilin_solver method);

/* Whether the solver can be used at all. With `thorough`, a group that is singular but for rounding, or nonlinear and
 * singular, is found too; `loose` then marks the signals that it leaves undetermined, and may be NULL. One stage only.
 */
bool solver_is_sound(Solver *solver, bool thorough, bool *loose);

/* `nodes` are as for loop_solve. */
bool solver_solve(Solver *solver, const double *nodes);

#endif
