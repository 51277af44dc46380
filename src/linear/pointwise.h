/* A matrix of forms at one point after another, factored by KLU: the cost of a point grows as the matrix does. */
#ifndef LINEAR_POINTWISE_H
#define LINEAR_POINTWISE_H

#include "linear/matrix.h"

typedef struct Pointwise Pointwise;

Pointwise *pointwise_new(Scope *scope, FormMatrix matrix);

/* log |det|, which is -INFINITY where the matrix is singular. */
double pointwise_log_determinant(Pointwise *pointwise, double complex s);

/* The entry (column, row) of the inverse; NaN where the matrix is singular. */
double complex pointwise_inverse_entry(Pointwise *pointwise, double complex s, size_t row, size_t column);

#endif
