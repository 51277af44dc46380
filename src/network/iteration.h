/* The iterations that solve a nonlinear group. */
#ifndef NETWORK_ITERATION_H
#define NETWORK_ITERATION_H

#include "network/loop.h"

/* A square system in some of a group's signals: its torn ones, or all of them if the chain is empty. */
typedef struct Iteration {
    Workshop *workshop;
    Group outer; /* the equations that are checked, and the signals that are varied */
    const Assignment *chain;
    size_t chain_count, size; /* size: the signals times the stages */
    LinearSystem *system;
    double *jacobian;
    bool carried;  /* Broyden's matrix is left from the last solution */
    double *peaks; /* the largest size that each unknown has had */
    double *point, *residual, *step, *trial, *correction, *weights;
    size_t *fed, fed_count; /* the equations of a linear group that hold signals from outside it */
} Iteration;

Iteration *iteration_new(Workshop *workshop, Group outer, const Assignment *chain, size_t chain_count);

/* Computes the Jacobian at the last evaluation, and factors it. */
bool iteration_factor(Iteration *iteration);

/* A linear group is factored once, and then solved by one undamped step from 0. */
bool iteration_start_linear(Iteration *iteration);
void iteration_solve_linear(Iteration *iteration);

/* These start from the signals' values, take at most `limit` steps, and return whether they converged. */
bool iterate_newton(Iteration *iteration, int limit);
bool iterate_directly(Iteration *iteration);

#endif
