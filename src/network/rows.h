/* Evaluating a network's equations, and their derivatives, at every stage of a step. */
#ifndef NETWORK_ROWS_H
#define NETWORK_ROWS_H

#include "kernels/linear_system.h"
#include "network/tear.h"

/* Values are kept signal by signal, each with its stages together. */
typedef struct Rows {
    const Network *network;
    const Law *laws;
    size_t stages;
    double (**slopes)[MOST_OPERANDS]; /* of each operation, at each stage, when it was last evaluated */
    const double *frozen;             /* if not NULL, the values that operations with jumps are held at, one a signal */
} Rows;

Rows rows_new(Scope *scope, const Network *network, const Law *laws, size_t stages);

/* How far an equation is from holding. Returns the size of its largest term. */
double row_residual(const Rows *rows, size_t equation, const double *values, double *residual);

/* How that changes, to first order, with changes of the values. */
void row_change(const Rows *rows, size_t equation, const double *changes, double *change);

/* Solves equations in turn for their terms; or does so for the changes. */
void rows_assign(const Rows *rows, const Assignment *chain, size_t count, double *values);
void rows_assign_changes(const Rows *rows, const Assignment *chain, size_t count, double *changes);

/* A group's Jacobian. `places` has 1 + the number in the group of each of its signals, and 0 for every other.
 * Fills whichever of `entries` and `values` is not NULL, and returns their number. */
size_t rows_jacobian(const Rows *rows, const Group *group, const size_t *places, Entry *entries, double *values);

#endif
