/* Gaussian elimination with constant pivots, which divides by no function of s. */
#ifndef LINEAR_ELIMINATE_H
#define LINEAR_ELIMINATE_H

#include "linear/matrix.h"

/* A matrix no larger, with the same nullity at every s. The given one's determinant is `*factor` times its. */
FormMatrix eliminate_constants(Algebra *algebra, FormMatrix matrix, long double *factor);

/* By how much the matrix falls short of full rank at a point; SIZE_MAX if an entry has no finite value there. */
size_t matrix_nullity(Algebra *algebra, FormMatrix matrix, double complex at);

#endif
