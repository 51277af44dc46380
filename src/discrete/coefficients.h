/* The numbers of a discrete model, in each of the forms that users ask for. */
#ifndef DISCRETE_COEFFICIENTS_H
#define DISCRETE_COEFFICIENTS_H

#include "bilin/discrete.h"
#include "model/block.h"

/* Fills a public result with memory that the scope's result owns, and warns if its rounded numbers miss the model. */
void find_coefficients(Algebra *algebra, const Block *block, const bilin_sampling *sampling, bilin_form form,
                       size_t terms, bilin_coefficients *coefficients);

/* How far rounded coefficients are from a form in w, relative to its peak or its size there, whichever is larger. */
double coefficient_error(Scope *scope, const bilin_coefficients *coefficients, const Form *form, double step);

#endif
