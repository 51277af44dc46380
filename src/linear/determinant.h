/* Determinants of matrices of forms. Nothing is divided by a function of s, so no pole or zero is made up. */
#ifndef LINEAR_DETERMINANT_H
#define LINEAR_DETERMINANT_H

#include "linear/matrix.h"

/* Fails with BILIN_LIMIT if a group of the matrix is too large. */
const Form *determinant(Algebra *algebra, FormMatrix matrix);

/* The entry (column, row) of a regular matrix's inverse, by Cramer's rule. Every zero of the determinant of the part
 * that lies between the two is a pole of it, if a hidden one. NULL if that determinant is 0. */
const Form *inverse_entry(Algebra *algebra, FormMatrix matrix, size_t row, size_t column);

#endif
