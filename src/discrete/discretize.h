/* A model's discrete model, as a form in w = (2/h)(z - 1)/(z + 1). Under Tustin's method that is the model itself. */
#ifndef DISCRETE_DISCRETIZE_H
#define DISCRETE_DISCRETIZE_H

#include "bilin/discrete.h"
#include "model/block.h"

/* Fails unless the sampling makes sense, for a step of more than 0. */
void check_sampling(Scope *scope, const bilin_sampling *sampling);

/* Sums are merged into rational functions only up to the algebra's limit. With a limit of 0, a loop around a shifted
 * delay stays a loop. */
const Form *discretize(Algebra *algebra, const Block *block, const bilin_sampling *sampling);

/* Warns of what the method has done to the model: poles at z = -1, a lost stability, a delay that is not whole. */
void warn_of_discretization(Algebra *algebra, const Form *continuous, const Form *discrete,
                            const bilin_sampling *sampling);

/* The form in s with its delays replaced by rational stand-ins, if the sampling asks for such. */
const Form *approximate_delays(Algebra *algebra, const Form *form, const bilin_sampling *sampling);

/* Whether delays become shifts by whole samples. */
bool shifts_delays(const bilin_sampling *sampling);

/* The s that the method has where 1/z is 0. */
double first_sample_s(const bilin_sampling *sampling);

#endif
