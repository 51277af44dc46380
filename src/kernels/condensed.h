/* A linear system in which some rows only define an unknown from others. Those are eliminated by substitution, and
 * what is left is factored; or the whole is, whenever substitution would lose too many digits. */
#ifndef KERNELS_CONDENSED_H
#define KERNELS_CONDENSED_H

#include "kernels/linear_system.h"

/* Each defining row has a right-hand side of 0, and holds its own column, kept ones, and those of earlier ones. */
typedef struct Partition {
    size_t size, kept_count;
    const Entry *kept;    /* the rows and the columns that remain */
    const Entry *defined; /* all the other rows, in order, each with the column that it defines */
} Partition;

typedef struct Condensed Condensed;

/* The entries are listed row by row. Both lists must outlive the system. */
Condensed *condensed_new(Scope *scope, Partition partition, const Entry *entries, size_t count);

/* Takes a value for each entry. Returns false if the matrix is singular or not finite. */
bool condensed_factor(Condensed *system, const double *values);

/* Replaces the right-hand side of the kept rows by the solution in the kept columns. */
void condensed_solve(Condensed *system, double *vector);

#endif
