/* A square linear system whose entries change while their places do not: dense if it is small, and by KLU if not. */
#ifndef KERNELS_LINEAR_SYSTEM_H
#define KERNELS_LINEAR_SYSTEM_H

#include "base/scope.h"

typedef struct Entry {
    int row, column;
} Entry;

typedef struct LinearSystem LinearSystem;

/* Entries at one place add up. The list must outlive the system. */
LinearSystem *linear_system_new(Scope *scope, size_t size, const Entry *entries, size_t count);

/* Takes a value for each entry. Returns false if the matrix is singular or not finite. */
bool linear_system_factor(LinearSystem *system, const double *values);

/* The smallest pivot of the last factoring, beside the size of its row. Cancellation makes it small. */
double linear_system_least_pivot(const LinearSystem *system);

/* Replaces a right-hand side by the solution. */
void linear_system_solve(LinearSystem *system, double *vector);

#endif
