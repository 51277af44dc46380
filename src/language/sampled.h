/* Sampled blocks, and what they make with transfer functions by sums, products and feedback. */
#ifndef LANGUAGE_SAMPLED_H
#define LANGUAGE_SAMPLED_H

#include "language/wiring.h"

Value sampled_new(Algebra *algebra, const Form *controller, double period);

/* The continuous operands of a sum or a product, and their number in `count`. */
Operand *sampled_rest(Algebra *algebra, const Operand *operands, size_t *count, bool product);

/* In each of these, at least one operand is sampled, and `rest` is the sum or product of the continuous ones. In a
 * product the sampled factors act first. */
Value sampled_sum(Algebra *algebra, const Operand *terms, size_t count, Value rest);
Value sampled_product(Algebra *algebra, const Operand *factors, size_t count, Value rest);
Value sampled_feedback(Algebra *algebra, Value forward, Value back, double sign);

/* Adds the equations that feed a signal to a block, sampled or not. If it is sampled and literally feedback(G, H) and
 * `cut` is not NULL, `*cut` becomes 1 + the signal that G is fed. */
Value block_output(Wiring *wiring, Value block, Value input, size_t *cut);

#endif
