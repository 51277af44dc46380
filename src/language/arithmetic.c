/* Sums, products and powers of values. Numbers stay numbers until they meet a function of s. */
#include "language/complex_form.h"
#include "language/sampled.h"

#include <math.h>

/* Up to this power a loop keeps its joints, and a complex value is multiplied out. */
enum { REPEAT_LIMIT = 64 };

/* The roots of a result that fit on the stack while the memory of its making is freed. */
enum { FEW_ROOTS = 16 };

bool operands_hold(const Operand *operands, size_t count, ValueKind kind) {
    for (size_t i = 0; i < count; i++)
        if (operands[i].value.kind == kind)
            return true;
    return false;
}

static const Block *constant_block(Algebra *algebra, long double value) {
    return block_leaf(algebra, form_constant(algebra, value));
}

static Value sum_matrices(Scope *scope, const Operand *terms, size_t count) {
    const Matrix first = value_to_matrix(scope, terms[0].value), sum = matrix_new(scope, first.rows, first.columns);
    for (size_t i = 0; i < count; i++) {
        const Matrix term = value_to_matrix(scope, terms[i].value);
        if (term.rows != sum.rows || term.columns != sum.columns)
            scope_fail(scope, BILIN_BAD_INPUT,
                       "a %zu by %zu matrix cannot be added to a %zu by %zu one; match the sizes", term.rows,
                       term.columns, sum.rows, sum.columns);
        for (size_t k = 0; k < matrix_size(sum); k++)
            sum.entries[k] += terms[i].inverse ? -term.entries[k] : term.entries[k];
    }
    return value_of_matrix(scope, sum);
}

static const Block *negated(Algebra *algebra, const Block *block) {
    if (block->kind == BLOCK_LEAF)
        return block_leaf(algebra, form_scale(algebra, block->form, -1));
    const Block *const factors[] = {constant_block(algebra, -1), block};
    return block_product(algebra, factors, COUNT_OF(factors));
}

/* a s + b, the commonest sum, needs no search for its root. Returns NULL for any other. */
static const Form *first_order(Algebra *algebra, const Operand *terms, double constant) {
    while (terms->value.kind == VALUE_NUMBER)
        terms++;
    if (terms->value.kind != VALUE_BLOCK || terms->value.block->kind != BLOCK_LEAF)
        return NULL;
    const Form *form = terms->value.block->form;
    const Rational term = form->rational;
    if (!form_is_rational(form) || term.count != 1 || term.roots[0].at != 0 || term.roots[0].power != 1 ||
        term.gain == 0)
        return NULL;
    const long double slope = terms->inverse ? -term.gain : term.gain;
    const Root root = {(double)(-constant / slope), 1, false};
    if (!isnormal(creal(root.at)))
        return NULL;
    return form_rational(algebra, (Rational){slope, 1, scope_copy(algebra->scope, &root, 1, sizeof root), false});
}

static Value add_up(Algebra *algebra, const Operand *terms, size_t count) {
    Scope *scope = algebra->scope;
    double complex total = 0;
    size_t others = 0;
    for (size_t i = 0; i < count; i++) {
        if (terms[i].value.kind == VALUE_NUMBER)
            total += terms[i].inverse ? -terms[i].value.number : terms[i].value.number;
        else
            others++;
    }
    const Value number = value_of_number(scope, total);
    if (others == 0)
        return number;
    if (operands_hold(terms, count, VALUE_MATRIX) && !operands_hold(terms, count, VALUE_BLOCK))
        return sum_matrices(scope, terms, count);
    if (!is_real(total) || operands_hold(terms, count, VALUE_COMPLEX_FORM))
        return complex_form_value(algebra, complex_form_sum(algebra, terms, count));
    const Form *line = others == 1 ? first_order(algebra, terms, creal(total)) : NULL;
    if (line != NULL)
        return value_of_form(algebra, line);
    const Block **blocks = NEW(scope, const Block *, others + 1);
    size_t used = 0;
    if (total != 0)
        blocks[used++] = value_to_block(algebra, number);
    for (size_t i = 0; i < count; i++) {
        if (terms[i].value.kind == VALUE_NUMBER)
            continue;
        const Block *block = value_to_block(algebra, terms[i].value);
        blocks[used++] = terms[i].inverse ? negated(algebra, block) : block;
    }
    return value_of_block(used == 1 ? blocks[0] : block_sum(algebra, blocks, used));
}

static _Noreturn void refuse_zero_divisor(Scope *scope) {
    scope_fail(scope, BILIN_BAD_INPUT, "division by zero; check the values in the divisor");
}

/* The product of the factors that are numbers. It is wide, so that only the result need fit a double. */
static long double complex multiply_numbers(Scope *scope, const Operand *factors, size_t count) {
    long double real_product = 1;
    long double complex complex_product = 1;
    for (size_t i = 0; i < count; i++) {
        if (factors[i].value.kind != VALUE_NUMBER)
            continue;
        const double complex number = factors[i].value.number;
        if (factors[i].inverse && number == 0)
            refuse_zero_divisor(scope);
        if (cimag(number) == 0)
            real_product = factors[i].inverse ? real_product / creal(number) : real_product * creal(number);
        else
            complex_product = factors[i].inverse ? complex_product / number : complex_product * number;
    }
    return real_product * complex_product;
}

static Value scale_matrix(Scope *scope, const Operand *factors, size_t count, double complex scale) {
    const Matrix *matrix = NULL;
    for (size_t i = 0; i < count; i++) {
        if (factors[i].value.kind == VALUE_NUMBER)
            continue;
        if (matrix != NULL || factors[i].inverse)
            scope_fail(scope, BILIN_BAD_INPUT,
                       "a matrix can be multiplied or divided only by a number; multiply polynomials with conv(a, b)");
        matrix = factors[i].value.matrix;
    }
    if (matrix == NULL)
        return value_of_number(scope, scale);
    const Matrix product = matrix_new(scope, matrix->rows, matrix->columns);
    for (size_t k = 0; k < matrix_size(product); k++)
        product.entries[k] = scale * matrix->entries[k];
    return value_of_matrix(scope, product);
}

/* The blocks on one side of the line. */
typedef struct Side {
    const Block **blocks;
    size_t count;
} Side;

static const Block *side_product(Algebra *algebra, Side side) {
    if (side.count == 0)
        return constant_block(algebra, 1);
    return side.count == 1 ? side.blocks[0] : block_product(algebra, side.blocks, side.count);
}

static const Block *quotient(Algebra *algebra, Side above, Side below) {
    const Block *numerator = side_product(algebra, above);
    if (below.count == 0)
        return numerator;
    const Block *denominator = side_product(algebra, below);
    if (form_is_zero(denominator->form))
        refuse_zero_divisor(algebra->scope);
    return block_quotient(algebra, numerator, denominator);
}

/* Joins the complex factors and `scale` to the real ones. Each side has room for one more block. */
static Value complex_product(Algebra *algebra, const Operand *factors, size_t count, Value scale, Side above,
                             Side below) {
    ComplexForm top = complex_form_of(algebra, scale);
    ComplexForm bottom = {form_constant(algebra, 1), form_constant(algebra, 0)};
    for (size_t i = 0; i < count; i++) {
        ComplexForm *side = factors[i].inverse ? &bottom : &top;
        if (factors[i].value.kind == VALUE_COMPLEX_FORM)
            *side = complex_form_multiply(algebra, *side, factors[i].value.complex_form);
    }
    if (!form_is_zero(bottom.imaginary)) {
        const ComplexForm conjugate = complex_form_conjugate(algebra, bottom);
        top = complex_form_multiply(algebra, top, conjugate);
        bottom = complex_form_multiply(algebra, bottom, conjugate);
    }
    below.blocks[below.count++] = block_leaf(algebra, bottom.real);
    if (form_is_zero(top.imaginary)) {
        above.blocks[above.count++] = block_leaf(algebra, top.real);
        return value_of_block(quotient(algebra, above, below));
    }
    const Form *rest = quotient(algebra, above, below)->form;
    return complex_form_value(
        algebra, (ComplexForm){form_multiply(algebra, top.real, rest), form_multiply(algebra, top.imaginary, rest)});
}

static Value multiply_out(Algebra *algebra, const Operand *factors, size_t count) {
    Scope *scope = algebra->scope;
    const long double complex gain = multiply_numbers(scope, factors, count);
    const Value scale = value_of_number(scope, (double complex)gain);
    bool numeric = true;
    for (size_t i = 0; i < count; i++)
        numeric = numeric && (factors[i].value.kind == VALUE_NUMBER || factors[i].value.kind == VALUE_MATRIX);
    if (numeric)
        return scale_matrix(scope, factors, count, scale.number);
    const Block **blocks = NEW(scope, const Block *, 2 * (count + 1));
    Side above = {blocks, 0}, below = {blocks + count + 1, 0};
    const bool real = is_real(scale.number) && !operands_hold(factors, count, VALUE_COMPLEX_FORM);
    if (real && gain != 1)
        above.blocks[above.count++] = constant_block(algebra, creall(gain));
    for (size_t i = 0; i < count; i++) {
        Side *side = factors[i].inverse ? &below : &above;
        if (factors[i].value.kind != VALUE_NUMBER && factors[i].value.kind != VALUE_COMPLEX_FORM)
            side->blocks[side->count++] = value_to_block(algebra, factors[i].value);
    }
    return real ? value_of_block(quotient(algebra, above, below))
                : complex_product(algebra, factors, count, scale, above, below);
}

/* Does an operation, and if its result is small, keeps that and frees the rest of what it allocated. */
static Value tidily(Algebra *algebra, Value (*operation)(Algebra *, const Operand *, size_t), const Operand *operands,
                    size_t count) {
    const Mark mark = scope_mark(algebra->scope);
    const size_t atom_count = algebra->atoms.count;
    const Value value = operation(algebra, operands, count);
    if (value.kind != VALUE_BLOCK || !value_is_portable(value) || algebra->atoms.count != atom_count ||
        value.block->form->rational.count > FEW_ROOTS)
        return value;
    Form form = *value.block->form;
    Root roots[FEW_ROOTS];
    for (size_t k = 0; k < form.rational.count; k++)
        roots[k] = form.rational.roots[k];
    scope_release(algebra->scope, mark);
    form.factors = NULL;
    form.rational.roots = scope_copy(algebra->scope, roots, form.rational.count, sizeof(Root));
    return value_of_form(algebra, scope_copy(algebra->scope, &form, 1, sizeof form));
}

Value value_sum(Algebra *algebra, const Operand *terms, size_t count) {
    if (!operands_hold(terms, count, VALUE_SAMPLED))
        return tidily(algebra, add_up, terms, count);
    size_t left = count;
    const Operand *rest = sampled_rest(algebra, terms, &left, false);
    return sampled_sum(algebra, terms, count, tidily(algebra, add_up, rest, left));
}

Value value_product(Algebra *algebra, const Operand *factors, size_t count) {
    if (!operands_hold(factors, count, VALUE_SAMPLED))
        return tidily(algebra, multiply_out, factors, count);
    size_t left = count;
    const Operand *rest = sampled_rest(algebra, factors, &left, true);
    return sampled_product(algebra, factors, count, tidily(algebra, multiply_out, rest, left));
}

static bool is_repeatable(double exponent) {
    return exponent == floor(exponent) && fabs(exponent) <= REPEAT_LIMIT;
}

static Value repeat(Algebra *algebra, Value base, double exponent) {
    const size_t count = (size_t)fabs(exponent);
    Operand *factors = NEW(algebra->scope, Operand, count);
    for (size_t i = 0; i < count; i++)
        factors[i] = (Operand){base, exponent < 0};
    return value_product(algebra, factors, count);
}

static Value number_power(Algebra *algebra, Value base, double complex exponent) {
    const double x = creal(base.number), power = creal(exponent);
    if (base.number == 0 && power < 0)
        refuse_zero_divisor(algebra->scope);
    if (base.number == M_E)
        return value_of_number(algebra->scope, cimag(exponent) == 0 ? exp(power) : cexp(exponent));
    if (cimag(base.number) == 0 && cimag(exponent) == 0 && (x >= 0 || power == floor(power)))
        return value_of_number(algebra->scope, pow(x, power));
    if (cimag(exponent) == 0 && is_repeatable(power))
        return repeat(algebra, base, power);
    return value_of_number(algebra->scope, exponent == 0.5 ? csqrt(base.number) : cpow(base.number, exponent));
}

/* base^exponent = exp(exponent log base), where the exponent depends on s. */
static Value varying_power(Algebra *algebra, Value base, const Form *exponent) {
    if (!value_is_constant(base)) {
        const Form *logarithm = form_log(algebra, value_to_block(algebra, base)->form);
        return value_of_form(algebra, form_exp(algebra, form_multiply(algebra, exponent, logarithm)));
    }
    const double number = value_to_real(algebra->scope, base);
    if (number <= 0)
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "%g to a power of s is not real; the base must be positive",
                   number);
    return value_of_form(algebra, form_exp(algebra, form_scale(algebra, exponent, log(number))));
}

Value value_power(Algebra *algebra, Value base, Value exponent) {
    if (!value_is_constant(exponent))
        return varying_power(algebra, base, value_to_block(algebra, exponent)->form);
    if (base.kind == VALUE_NUMBER)
        return number_power(algebra, base, value_to_number(algebra->scope, exponent));
    const double power = value_to_real(algebra->scope, exponent);
    if (base.kind == VALUE_COMPLEX_FORM && is_repeatable(power))
        return repeat(algebra, base, power);
    const Block *block = value_to_block(algebra, base);
    if (power == 1)
        return base;
    if (power == -1 || (block->kind != BLOCK_LEAF && is_repeatable(power)))
        return repeat(algebra, base, power);
    if (power < 0 && form_is_zero(block->form))
        refuse_zero_divisor(algebra->scope);
    return value_of_form(algebra, form_power(algebra, block->form, power));
}
