/* The matrices of the language, and the files that hold them. */
#ifndef LANGUAGE_MATRIX_H
#define LANGUAGE_MATRIX_H

#include "algebra/state_space.h"

/* The most entries of a matrix: those of the largest A. */
enum { ENTRY_LIMIT = STATE_LIMIT * STATE_LIMIT };

typedef struct Matrix {
    size_t rows, columns;
    double complex *entries; /* by rows */
} Matrix;

/* A matrix of zeros. Fails past the limit. */
Matrix matrix_new(Scope *scope, size_t rows, size_t columns);

size_t matrix_size(Matrix matrix);

/* The conjugate transpose. */
Matrix matrix_transpose(Scope *scope, Matrix matrix);

/* Puts matrices side by side, or one above another. Empty ones are left out. */
Matrix matrix_join(Scope *scope, const Matrix *parts, size_t count, bool side_by_side);

/* Reads Matrix Market, or rows of numbers in plain text. */
Matrix matrix_load(Scope *scope, const char *path);

#endif
