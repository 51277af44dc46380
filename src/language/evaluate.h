/* The values of bound trees. */
#ifndef LANGUAGE_EVALUATE_H
#define LANGUAGE_EVALUATE_H

#include "language/definitions.h"
#include "language/value.h"

/* Computes values[i] for each i of `order` in turn, from the values of the definitions that it refers to. The value of
 * definition `model`, if that is among them, is made a block. A failure is shown at the place that caused it. */
void evaluate_definitions(Algebra *algebra, const Definition *definitions, const size_t *order, size_t count,
                          size_t model, Value *values);

#endif
