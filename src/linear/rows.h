/* A linear network as a matrix without poles, whose determinant vanishes at every internal mode. */
#ifndef LINEAR_ROWS_H
#define LINEAR_ROWS_H

#include "linear/matrix.h"
#include "network/network.h"

/* A row for each equation, and a column for each signal. An input, the time and a hold are sources: the row of each
 * has its signal alone. The network has no operations, and as many equations as signals. */
FormMatrix matrix_of_network(Algebra *algebra, const Network *network);

/* The sum of the terms, times the least common denominator of their forms: they share their common poles. */
FormRow cleared_row(Algebra *algebra, FormEntry *terms, size_t count);

/* The highest power of s that the row's entries grow like. */
double row_growth(const FormRow *row);

/* The form with each pole cancelled against the zeros at its place. */
const Form *form_reduced(Algebra *algebra, const Form *form);

#endif
