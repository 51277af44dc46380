/* Functions of s with complex coefficients, which arise on the way to a real result such as (s+1+2j)(s+1-2j). */
#ifndef LANGUAGE_COMPLEX_FORM_H
#define LANGUAGE_COMPLEX_FORM_H

#include "language/value.h"

/* A number or a function of s. */
ComplexForm complex_form_of(Algebra *algebra, Value value);

/* A block if the imaginary part is zero. */
Value complex_form_value(Algebra *algebra, ComplexForm form);

/* In the results of these two, an imaginary part that is only rounding error is zero. */
ComplexForm complex_form_sum(Algebra *algebra, const Operand *terms, size_t count);
ComplexForm complex_form_multiply(Algebra *algebra, ComplexForm a, ComplexForm b);

ComplexForm complex_form_conjugate(Algebra *algebra, ComplexForm form);

#endif
