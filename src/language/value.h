/* The values of expressions, and their arithmetic. Failures say what is wrong; the evaluator adds where. */
#ifndef LANGUAGE_VALUE_H
#define LANGUAGE_VALUE_H

#include "language/matrix.h"
#include "model/block.h"

/* x' = A x + B u, y = C x + D u, with real entries and sizes that agree. */
typedef struct System {
    Matrix A, B, C, D;
} System;

/* A function of s with complex coefficients: real + j imaginary. */
typedef struct ComplexForm {
    const Form *real, *imaginary;
} ComplexForm;

typedef struct Combination Combination;
typedef struct Sampled Sampled;

typedef enum ValueKind {
    VALUE_NUMBER,
    VALUE_BLOCK,
    VALUE_COMPLEX_FORM, /* its imaginary part is not zero */
    VALUE_MATRIX,       /* not 1 by 1, which is a number */
    VALUE_SYSTEM,       /* with several inputs or outputs */
    VALUE_STRING,
    VALUE_SAMPLED, /* it holds a sampled block */
    VALUE_SIGNAL
} ValueKind;

typedef struct Value {
    ValueKind kind;
    union {
        double complex number;
        const Block *block;
        ComplexForm complex_form;
        const Matrix *matrix;
        const System *system;
        const char *string;
        const Sampled *sampled;
        const Combination *signal;
    };
} Value;

/* A term of a sum, which is subtracted if inverse; or a factor of a product, which then divides. */
typedef struct Operand {
    Value value;
    bool inverse;
} Operand;

/* Fails unless the number is finite. */
Value value_of_number(Scope *scope, double complex number);
Value value_of_block(const Block *block);
Value value_of_form(Algebra *algebra, const Form *form);
Value value_of_matrix(Scope *scope, Matrix matrix);

/* Whether a number is real but for rounding, as exp(j pi) is. */
bool is_real(double complex number);

/* Whether the value is a number, or a transfer function that is constant. */
bool value_is_constant(Value value);

/* Whether the value can be used in any algebra. */
bool value_is_portable(Value value);

/* A copy of a portable block or complex form that shares no memory with it. Other values are returned as they are. */
Value value_import(Algebra *algebra, Value value);

/* Conversions, which fail with the likely mend. */
_Noreturn void value_refuse(Scope *scope, Value value, const char *wanted);
double complex value_to_number(Scope *scope, Value value);
double value_to_real(Scope *scope, Value value);
const Block *value_to_block(Algebra *algebra, Value value);
Matrix value_to_matrix(Scope *scope, Value value);

bool operands_hold(const Operand *operands, size_t count, ValueKind kind);

/* These take no signals, whose arithmetic is in wiring.h. */
Value value_sum(Algebra *algebra, const Operand *terms, size_t count);

/* All the factors above the line over all those below it, so that their order does not matter. */
Value value_product(Algebra *algebra, const Operand *factors, size_t count);
Value value_power(Algebra *algebra, Value base, Value exponent);

#endif
