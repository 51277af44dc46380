/* Sampled blocks, and what they make with transfer functions by sums, products and feedback. */
#ifndef LANGUAGE_SAMPLED_H
#define LANGUAGE_SAMPLED_H

#include "language/wiring.h"

Value sampled_new(Algebra *algebra, const Form *controller, double period);

/* In each of these, at least one operand is sampled. In a product the sampled factors act first. */
Value sampled_sum(Algebra *algebra, const Operand *terms, size_t count);
Value sampled_product(Algebra *algebra, const Operand *factors, size_t count);
Value sampled_feedback(Algebra *algebra, Value forward, Value back, double sign);

/* Adds the equations that feed it a signal. If it is literally feedback(G, H) and `cut` is not NULL, `*cut` becomes
 * 1 + the signal that G is fed. */
Value sampled_output(Wiring *wiring, const Sampled *sampled, Value input, size_t *cut);

#endif
