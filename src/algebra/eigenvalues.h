/* Eigenvalues as factors. Matrices are square, stored by rows, and overwritten. */
#ifndef ALGEBRA_EIGENVALUES_H
#define ALGEBRA_EIGENVALUES_H

#include "algebra/rational.h"

/* det(sI - A). Within LAPACK's error bounds, clusters become multiple roots and roots move onto the imaginary axis. */
Rational matrix_eigenvalues(Scope *scope, double *A, size_t order);

/* The monic polynomial of the finite roots of det(A - sE), by the QZ algorithm. */
Rational pencil_eigenvalues(Scope *scope, double *A, double *E, size_t order);

/* Fails unless a LAPACK routine's result code is 0. */
void check_lapack(Scope *scope, int code);

#endif
