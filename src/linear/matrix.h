/* Square sparse matrices of forms, and their block triangular structure. */
#ifndef LINEAR_MATRIX_H
#define LINEAR_MATRIX_H

#include "model/form.h"

typedef struct FormEntry {
    size_t column;
    const Form *form; /* never 0 */
} FormEntry;

typedef LIST(FormEntry) FormRow;

typedef struct FormMatrix {
    size_t size;
    FormRow *rows; /* each holds a column once at most */
} FormMatrix;

FormMatrix form_matrix_new(Scope *scope, size_t size);

/* The row that holds the sum of the terms in each column. The terms are reordered. */
FormRow form_row_of(Algebra *algebra, FormEntry *terms, size_t count);

/* The places of a matrix's entries, row after row, as SuiteSparse takes them: to it, that is the transpose. */
typedef struct Sparsity {
    int *starts, *columns;
} Sparsity;

Sparsity sparsity_of(Scope *scope, FormMatrix matrix);

/* An order of rows and columns in which no group of rows has an entry in the columns of a later group. */
typedef struct Partition {
    bool singular; /* no order leaves the diagonal full */
    size_t count;
    size_t *starts;         /* group g has the places from starts[g] to before starts[g + 1] */
    size_t *rows, *columns; /* at each place */
    size_t *place_of;       /* each column */
} Partition;

Partition partition_of(Scope *scope, FormMatrix matrix);

/* One group's block on the diagonal. */
FormMatrix partition_block(Scope *scope, FormMatrix matrix, const Partition *partition, size_t group);

/* The part of a regular matrix through which the right side of `*row` acts on the unknown `*column`. Both are
 * renumbered to match. Its size is 0 if there is no such path. */
FormMatrix matrix_between(Scope *scope, FormMatrix matrix, size_t *row, size_t *column);

/* 1 or -1. */
int permutation_sign(Scope *scope, const size_t *images, size_t count);

#endif
