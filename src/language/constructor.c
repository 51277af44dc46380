/* The functions that make and join transfer functions and matrices. */
#include "language/function.h"
#include "language/lookup.h"
#include "language/sampled.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* Conjugate roots that come from two formulas, as exp(3j pi/4) and exp(5j pi/4) do, agree this closely. */
static const double CONJUGATE_TOLERANCE = 1e-10;

/* An argument's value. Failures are shown at that argument from here on. */
static Value argument(const Call *call, size_t index) {
    *call->place = call->node->parts[index].place;
    return call->arguments[index].value;
}

static double real_argument(const Call *call, size_t index, double otherwise) {
    return index < call->count ? value_to_real(call->algebra->scope, argument(call, index)) : otherwise;
}

static size_t whole_argument(const Call *call, size_t index, size_t least, size_t most, const char *what) {
    const double number = real_argument(call, index, 0);
    if (number != floor(number) || number < (double)least || number > (double)most)
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT, "%s is %g; it must be a whole number from %zu to %zu", what,
                   number, least, most);
    return (size_t)number;
}

static const Block *block_argument(const Call *call, size_t index) {
    return value_to_block(call->algebra, argument(call, index));
}

static Matrix real_matrix_argument(const Call *call, size_t index) {
    Scope *scope = call->algebra->scope;
    const Matrix matrix = value_to_matrix(scope, argument(call, index));
    for (size_t i = 0; i < matrix_size(matrix); i++)
        value_to_real(scope, value_of_number(scope, matrix.entries[i]));
    return matrix;
}

static size_t vector_length(Scope *scope, Matrix matrix) {
    if (matrix.rows > 1 && matrix.columns > 1)
        scope_fail(scope, BILIN_BAD_INPUT, "expected a list of numbers, not a %zu by %zu matrix; write it as one row",
                   matrix.rows, matrix.columns);
    check_order(scope, (double)matrix_size(matrix) - 1);
    return matrix_size(matrix);
}

static const Form *polynomial_argument(const Call *call, size_t index) {
    Scope *scope = call->algebra->scope;
    const Matrix matrix = real_matrix_argument(call, index);
    const size_t count = vector_length(scope, matrix);
    if (count == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "there are no coefficients; write [1] for a polynomial of degree 0");
    double *coefficients = NEW(scope, double, count);
    for (size_t i = 0; i < count; i++)
        coefficients[i] = creal(matrix.entries[i]);
    return form_polynomial(call->algebra, coefficients, count);
}

static _Noreturn void refuse_discrete(Scope *scope) {
    scope_fail(scope, BILIN_BAD_INPUT, "this would be a discrete-time model; give the continuous one, in s");
}

/* MATLAB's arguments after the model's own: a sample time of 0, and pairs such as 'InputDelay', 2. */
static Value with_options(const Call *call, size_t index, const Form *form) {
    static const char *const delays[] = {"InputDelay", "OutputDelay", "IODelay"};
    Scope *scope = call->algebra->scope;
    if (index < call->count && argument(call, index).kind != VALUE_STRING && real_argument(call, index++, 0) != 0)
        refuse_discrete(scope);
    for (; index < call->count; index += 2) {
        const Value option = argument(call, index);
        bool known = false;
        for (size_t i = 0; i < COUNT_OF(delays); i++)
            known = known || (option.kind == VALUE_STRING && strcasecmp(option.string, delays[i]) == 0);
        if (!known || index + 1 == call->count)
            scope_fail(scope, BILIN_BAD_INPUT, "unknown option; only a delay can follow, as in 'InputDelay', 2");
        form = form_multiply(call->algebra, form, form_delay(call->algebra, real_argument(call, index + 1, 0)));
    }
    return value_of_form(call->algebra, form);
}

/* tf('s') is s, and tf(G), zpk(G) and ss(G) are G. */
static Value convert(const Call *call, size_t needed) {
    const Function *function = call->node->function;
    const Value value = call->arguments[0].value;
    if (value.kind == VALUE_STRING && strcmp(value.string, "z") == 0)
        refuse_discrete(call->algebra->scope);
    if (call->count > 1 || value.kind == VALUE_MATRIX)
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT, "%s needs %zu arguments; write %s(%s)", function->name,
                   needed, function->name, function->usage);
    if (value.kind == VALUE_STRING && strcmp(value.string, "s") == 0)
        return value_of_form(call->algebra, form_s(call->algebra));
    return value_of_block(block_argument(call, 0));
}

static Value make_tf(const Call *call) {
    if (call->count < 2 || call->arguments[0].value.kind == VALUE_STRING)
        return convert(call, 2);
    const Form *numerator = polynomial_argument(call, 0), *denominator = polynomial_argument(call, 1);
    if (form_is_zero(denominator))
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT, "the denominator is zero; check its coefficients");
    return with_options(call, 2, form_divide(call->algebra, numerator, denominator));
}

/* The product of (s - root)^power over a list of roots, in which each complex one must have its conjugate. */
static Rational roots_argument(const Call *call, size_t index, double power) {
    Scope *scope = call->algebra->scope;
    const Matrix list = value_to_matrix(scope, argument(call, index));
    const size_t count = vector_length(scope, list);
    bool *paired = NEW(scope, bool, count);
    Rational *factors = NEW(scope, Rational, count);
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const double complex root = list.entries[i];
        if (paired[i])
            continue;
        if (is_real(root)) {
            factors[used++] = rational_factor(scope, creal(root), power);
            continue;
        }
        size_t k = i + 1;
        while (k < count && (paired[k] || cabs(list.entries[k] - conj(root)) > CONJUGATE_TOLERANCE * cabs(root)))
            k++;
        if (k == count)
            scope_fail(scope, BILIN_BAD_INPUT, "the root %g%+gj has no conjugate; add %g%+gj to the list",
                       creal(root) + 0.0, cimag(root), creal(root) + 0.0, -cimag(root));
        paired[k] = true;
        factors[used++] = rational_factor(scope, cimag(root) > 0 ? root : conj(root), power);
    }
    return used > 0 ? rational_product(scope, factors, used) : rational_constant(1);
}

static Value make_zpk(const Call *call) {
    if (call->count < 3)
        return convert(call, 3);
    Algebra *algebra = call->algebra;
    const Rational zeros = roots_argument(call, 0, 1), poles = roots_argument(call, 1, -1);
    const Form *shape = form_rational(algebra, rational_multiply(algebra->scope, zeros, poles));
    return with_options(call, 3, form_scale(algebra, shape, real_argument(call, 2, 1)));
}

static const Form *channel_form(const Call *call, const System *system, size_t output, size_t input) {
    Scope *scope = call->algebra->scope;
    const size_t order = system->A.rows, inputs = system->D.columns;
    *call->place = call->node->place;
    const double feedthrough = creal(system->D.entries[output * inputs + input]);
    if (order == 0)
        return form_constant(call->algebra, feedthrough);
    StateSpace channel = state_space_new(scope, order);
    for (size_t i = 0; i < order * order; i++)
        channel.A[i] = creal(system->A.entries[i]);
    for (size_t i = 0; i < order; i++) {
        channel.B[i] = creal(system->B.entries[i * inputs + input]);
        channel.C[i] = creal(system->C.entries[output * order + i]);
    }
    channel.D = feedthrough;
    return form_rational(call->algebra, state_space_factors(scope, &channel, NULL));
}

/* B or C. Where it is a vector, it may lie either way. */
static Matrix coupling_argument(const Call *call, size_t index, size_t order, bool state_a_row) {
    Matrix matrix = real_matrix_argument(call, index);
    const size_t states = state_a_row ? matrix.rows : matrix.columns;
    if (states == 1 && order > 1 && matrix_size(matrix) == order)
        return (Matrix){matrix.columns, matrix.rows, matrix.entries};
    if (states != order || (order > 0 && matrix_size(matrix) == 0))
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT, "%s is %zu by %zu; it must have %zu %s, as A does",
                   state_a_row ? "B" : "C", matrix.rows, matrix.columns, order, state_a_row ? "rows" : "columns");
    return matrix;
}

static Matrix feedthrough_argument(const Call *call, size_t outputs, size_t inputs) {
    Scope *scope = call->algebra->scope;
    const Matrix given = call->count > 3 ? real_matrix_argument(call, 3) : matrix_new(scope, 0, 0);
    if (matrix_size(given) == 0 || (matrix_size(given) == 1 && given.entries[0] == 0))
        return matrix_new(scope, outputs, inputs);
    if (given.rows != outputs || given.columns != inputs)
        scope_fail(scope, BILIN_BAD_INPUT, "D is %zu by %zu; it must be %zu by %zu (outputs by inputs), or 0",
                   given.rows, given.columns, outputs, inputs);
    return given;
}

static Value make_ss(const Call *call) {
    if (call->count < 3)
        return convert(call, 4);
    Scope *scope = call->algebra->scope;
    System *system = NEW(scope, System, 1);
    system->A = real_matrix_argument(call, 0);
    const size_t order = system->A.rows;
    if (system->A.columns != order)
        scope_fail(scope, BILIN_BAD_INPUT, "A is %zu by %zu; it must be square, with ; between its rows", order,
                   system->A.columns);
    system->B = coupling_argument(call, 1, order, true);
    system->C = coupling_argument(call, 2, order, false);
    system->D = feedthrough_argument(call, order > 0 ? system->C.rows : 1, order > 0 ? system->B.columns : 1);
    if (matrix_size(system->D) == 1)
        return with_options(call, 4, channel_form(call, system, 0, 0));
    if (call->count > 4)
        scope_fail(scope, BILIN_BAD_INPUT, "with several inputs or outputs, ss takes only A, B, C and D");
    return (Value){.kind = VALUE_SYSTEM, .system = system};
}

static Value make_channel(const Call *call) {
    const Value value = argument(call, 0);
    const System *system = value.kind == VALUE_SYSTEM ? value.system : NULL;
    const Block *only = system == NULL ? block_argument(call, 0) : NULL;
    const size_t output = whole_argument(call, 1, 1, system != NULL ? system->D.rows : 1, "the output");
    const size_t input = whole_argument(call, 2, 1, system != NULL ? system->D.columns : 1, "the input");
    if (system == NULL)
        return value_of_block(only);
    return value_of_form(call->algebra, channel_form(call, system, output - 1, input - 1));
}

const char *call_path(const Call *call) {
    Scope *scope = call->algebra->scope;
    const Value name = argument(call, 0);
    if (name.kind != VALUE_STRING)
        scope_fail(scope, BILIN_BAD_INPUT, "expected the name of a file; put it in quotes, as in %s(%s)",
                   call->node->function->name, call->node->function->usage);
    return place_path(scope, call->node->place, name.string);
}

static Value make_load(const Call *call) {
    return value_of_matrix(call->algebra->scope, matrix_load(call->algebra->scope, call_path(call)));
}

/* A table at a number. */
static Value make_table(const Call *call) {
    Scope *scope = call->algebra->scope;
    const Mark mark = scope_mark(scope);
    const Operation *table = lookup_read(scope, call_path(call));
    double slope = 0;
    const double y = table->apply(table, (double[]){real_argument(call, 1, 0)}, &slope);
    scope_release(scope, mark);
    return value_of_number(scope, y);
}

static Value make_sampled(const Call *call) {
    const Form *controller = block_argument(call, 0)->form;
    const double period = real_argument(call, 1, 0);
    if (period <= 0)
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT, "the sampling period is %g; it must be positive", period);
    return sampled_new(call->algebra, controller, period);
}

static Value make_conv(const Call *call) {
    Scope *scope = call->algebra->scope;
    const Matrix a = value_to_matrix(scope, argument(call, 0));
    const size_t a_count = vector_length(scope, a);
    const Matrix b = value_to_matrix(scope, argument(call, 1));
    const size_t b_count = vector_length(scope, b);
    const Matrix product = matrix_new(scope, 1, a_count > 0 && b_count > 0 ? a_count + b_count - 1 : 0);
    for (size_t i = 0; i < a_count; i++)
        for (size_t k = 0; k < b_count; k++)
            product.entries[i + k] += a.entries[i] * b.entries[k];
    return value_of_matrix(scope, product);
}

/* Kp + Ki/s + Kd s/(Tf s + 1). A term with a gain of zero brings no pole. */
static Value make_pid(const Call *call) {
    Algebra *algebra = call->algebra;
    const double proportional = real_argument(call, 0, 0), integral = real_argument(call, 1, 0);
    const double derivative = real_argument(call, 2, 0), filter[] = {real_argument(call, 3, 0), 1};
    *call->place = call->node->place;
    const Form *terms[3] = {form_constant(algebra, proportional)};
    size_t count = 1;
    if (integral != 0)
        terms[count++] = form_divide(algebra, form_constant(algebra, integral), form_s(algebra));
    if (derivative != 0)
        terms[count++] = form_divide(algebra, form_scale(algebra, form_s(algebra), derivative),
                                     form_polynomial(algebra, filter, COUNT_OF(filter)));
    return value_of_form(algebra, form_sum(algebra, terms, count));
}

static Value make_delay(const Call *call) {
    return value_of_form(call->algebra, form_delay(call->algebra, real_argument(call, 0, 0)));
}

static Value make_pade(const Call *call) {
    const double time = real_argument(call, 0, 0), order = real_argument(call, 1, 0);
    if (order != floor(order) || order < 0)
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT, "the order is %g; it must be a whole number, 0 or more",
                   order);
    return value_of_form(call->algebra, form_pade(call->algebra, time, (int)fmin(order, ORDER_LIMIT)));
}

static Value make_feedback(const Call *call) {
    Algebra *algebra = call->algebra;
    Value paths[2] = {value_of_number(algebra->scope, 1), value_of_number(algebra->scope, 1)};
    for (size_t i = 0; i < COUNT_OF(paths) && i < call->count; i++)
        paths[i] =
            argument(call, i).kind == VALUE_SAMPLED ? argument(call, i) : value_of_block(block_argument(call, i));
    const double sign = real_argument(call, 2, -1);
    if (fabs(sign) != 1)
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "the sign of the feedback is %g; it must be -1 or +1", sign);
    *call->place = call->node->place;
    if (paths[0].kind == VALUE_SAMPLED || paths[1].kind == VALUE_SAMPLED)
        return sampled_feedback(algebra, paths[0], paths[1], sign);
    return value_of_block(block_feedback(algebra, paths[0].block, value_to_block(algebra, paths[1]), sign));
}

static Value make_series(const Call *call) {
    return value_product(call->algebra, call->arguments, call->count);
}

static Value make_parallel(const Call *call) {
    return value_sum(call->algebra, call->arguments, call->count);
}

static const Function constructors[] = {
    {"tf", "numerator, denominator", 1, ARGUMENT_LIMIT, .construct = make_tf, .costly = true},
    {"zpk", "zeros, poles, gain", 1, ARGUMENT_LIMIT, .construct = make_zpk, .costly = true},
    {"ss", "A, B, C, D", 1, ARGUMENT_LIMIT, .construct = make_ss, .costly = true},
    {"channel", "G, output, input", 3, 3, .construct = make_channel, .costly = true},
    {"load", "\"file\"", 1, 1, .construct = make_load, .costly = true},
    {"table", "\"file.csv\", x", 2, 2, .construct = make_table},
    {"sampled", "C, Ts", 2, 2, .construct = make_sampled},
    {"conv", "a, b", 2, 2, .construct = make_conv},
    {"pid", "Kp, Ki, Kd[, Tf]", 1, 4, .construct = make_pid, .costly = true},
    {"delay", "T", 1, 1, .construct = make_delay, .exponential = true},
    {"pade", "T, order", 2, 2, .construct = make_pade, .exponential = true, .costly = true},
    {"feedback", "G[, H[, sign]]", 1, 3, .construct = make_feedback},
    {"series", "G, H, ...", 2, ARGUMENT_LIMIT, .construct = make_series},
    {"parallel", "G, H, ...", 2, ARGUMENT_LIMIT, .construct = make_parallel}};

const Function *constructor_table(size_t *count) {
    *count = COUNT_OF(constructors);
    return constructors;
}
