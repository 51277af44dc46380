/* Making values, and converting them. */
#include "language/value.h"

#include "base/text.h"
#include "model/rewrite.h"

#include <math.h>

/* An imaginary part below this share of the real one is what a few roundings leave. */
static const double IMAGINARY_NOISE = 1e-13;

Value value_of_number(Scope *scope, double complex number) {
    if (isinf(creal(number)) || isinf(cimag(number)))
        scope_fail(scope, BILIN_BAD_INPUT, "this value is infinite, or overflows double precision; check its operands");
    if (isnan(creal(number)) || isnan(cimag(number)))
        scope_fail(scope, BILIN_BAD_INPUT, "this value is undefined; check its operands");
    /* A negative zero would put sqrt(-4) on the lower side of its cut. */
    return (Value){.kind = VALUE_NUMBER, .number = cimag(number) == 0 ? creal(number) : number};
}

Value value_of_block(const Block *block) {
    return (Value){.kind = VALUE_BLOCK, .block = block};
}

Value value_of_form(Algebra *algebra, const Form *form) {
    return value_of_block(block_leaf(algebra, form));
}

Value value_of_matrix(Scope *scope, Matrix matrix) {
    const size_t size = matrix_size(matrix);
    for (size_t i = 0; i < size; i++)
        value_of_number(scope, matrix.entries[i]);
    if (size == 1)
        return value_of_number(scope, matrix.entries[0]);
    return (Value){.kind = VALUE_MATRIX, .matrix = scope_copy(scope, &matrix, 1, sizeof matrix)};
}

bool is_real(double complex number) {
    return fabs(cimag(number)) <= IMAGINARY_NOISE * fabs(creal(number));
}

bool value_is_constant(Value value) {
    return value.kind == VALUE_NUMBER || (value.kind == VALUE_BLOCK && form_is_constant(value.block->form));
}

bool value_is_portable(Value value) {
    if (value.kind == VALUE_BLOCK)
        return value.block->kind == BLOCK_LEAF && value.block->form->count == 0;
    if (value.kind == VALUE_COMPLEX_FORM)
        return value.complex_form.real->count == 0 && value.complex_form.imaginary->count == 0;
    return value.kind != VALUE_SAMPLED && value.kind != VALUE_SIGNAL;
}

Value value_import(Algebra *algebra, Value value) {
    if (value.kind == VALUE_BLOCK)
        value.block = block_import(algebra, value.block);
    if (value.kind == VALUE_COMPLEX_FORM)
        value.complex_form = (ComplexForm){form_rewrite(algebra, value.complex_form.real, &(Rewriting){0}),
                                           form_rewrite(algebra, value.complex_form.imaginary, &(Rewriting){0})};
    return value;
}

static const char *describe(Scope *scope, Value value) {
    switch (value.kind) {
    case VALUE_NUMBER:
        if (is_real(value.number))
            return text_format(scope, "the number %g", creal(value.number));
        return text_format(scope, "the complex number %g%+gj; is a conjugate missing?", creal(value.number) + 0.0,
                           cimag(value.number));
    case VALUE_BLOCK:
        return "a function of s; give a value that does not depend on s";
    case VALUE_COMPLEX_FORM:
        return "a function of s with complex coefficients; give each complex factor or term its conjugate";
    case VALUE_MATRIX:
        return text_format(scope,
                           "a %zu by %zu matrix; use tf(numerator, denominator) for coefficients, and round brackets "
                           "for grouping",
                           value.matrix->rows, value.matrix->columns);
    case VALUE_SYSTEM:
        return text_format(scope, "a system of %zu outputs by %zu inputs; pick one pair with channel(G, output, input)",
                           value.system->D.rows, value.system->D.columns);
    case VALUE_SAMPLED:
        return "a sampled block, which joins others only by sums, products and feedback";
    case VALUE_SIGNAL:
        return "a signal; give a value that does not change with time";
    default:
        return "a text in quotes; to read a file, write load(\"...\")";
    }
}

void value_refuse(Scope *scope, Value value, const char *wanted) {
    scope_fail(scope, BILIN_BAD_INPUT, "expected %s, not %s", wanted, describe(scope, value));
}

double complex value_to_number(Scope *scope, Value value) {
    if (!value_is_constant(value))
        value_refuse(scope, value, "a number");
    if (value.kind == VALUE_BLOCK)
        value = value_of_number(scope, (double)value.block->form->rational.gain);
    return value.number;
}

double value_to_real(Scope *scope, Value value) {
    const double complex number = value_to_number(scope, value);
    if (!is_real(number))
        value_refuse(scope, value, "a real number");
    return creal(number);
}

const Block *value_to_block(Algebra *algebra, Value value) {
    if (value.kind == VALUE_BLOCK)
        return value.block;
    if (value.kind != VALUE_NUMBER || !is_real(value.number))
        value_refuse(algebra->scope, value, "a real transfer function");
    return block_leaf(algebra, form_constant(algebra, creal(value.number)));
}

Matrix value_to_matrix(Scope *scope, Value value) {
    if (value.kind == VALUE_MATRIX)
        return *value.matrix;
    if (!value_is_constant(value))
        value_refuse(scope, value, "numbers");
    const Matrix matrix = matrix_new(scope, 1, 1);
    matrix.entries[0] = value_to_number(scope, value);
    return matrix;
}
