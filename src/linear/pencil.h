/* The determinant of a large matrix of polynomials, by eigenvalues. */
#ifndef LINEAR_PENCIL_H
#define LINEAR_PENCIL_H

#include "linear/matrix.h"

/* It is checked against the matrix itself, and the call fails if they disagree. */
Rational pencil_determinant(Scope *scope, FormMatrix matrix);

#endif
