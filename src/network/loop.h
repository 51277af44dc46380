/* Solving one group of equations, step after step. */
#ifndef NETWORK_LOOP_H
#define NETWORK_LOOP_H

#include "bilin/response.h"
#include "network/rows.h"

/* What the loops of one network share. */
typedef struct Workshop {
    Scope *scope;
    Rows rows;
    bilin_solver method;
    double *values;
    double *changes; /* like the values, and all 0 between uses */
    size_t *places;  /* a 0 for each signal, between uses */
    size_t iterations, evaluations, factorizations;
} Workshop;

typedef struct Loop Loop;

/* A linear group is factored here, once: the result is NULL if it is singular. */
Loop *loop_new(Workshop *workshop, const Group *group);

/* Solves for the group's signals, starting from the values that they have. `nodes`, if not NULL, are the stages' places
 * in the step, and the start is then extrapolated from the last two solutions. */
bool loop_solve(Loop *loop, const double *nodes);

/* Marks the signals that a group leaves undetermined, whatever slopes its operations have. Returns whether it does. */
bool group_is_singular(Workshop *workshop, const Group *group, bool *loose);

#endif
