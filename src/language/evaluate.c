#include "language/evaluate.h"

#include <math.h>
#include <string.h>

static Value evaluate(Interpreter *interpreter, const Node *node);
static Value evaluate_product(Interpreter *interpreter, const Node *node, bool divides);

static void push(Interpreter *interpreter, Value value, bool inverse) {
    PUSH(interpreter->algebra->scope, interpreter->stack, (Operand){value, inverse});
}

/* Takes the operands above `base` off the stack. They last until the next push. */
static const Operand *pop(Interpreter *interpreter, const Node *node, size_t base, size_t *count) {
    *count = interpreter->stack.count - base;
    interpreter->stack.count = base;
    interpreter->place = node->place;
    return interpreter->stack.items + base;
}

static Value power(Interpreter *interpreter, Value base, Value exponent) {
    return base.kind == VALUE_SIGNAL || exponent.kind == VALUE_SIGNAL
               ? signal_power(interpreter->wiring, base, exponent)
               : value_power(interpreter->algebra, base, exponent);
}

/* Pushes the factors of a product. Products inside it that have no brackets of their own are part of the same chain,
 * and a negative whole power is a divisor. */
static void push_factors(Interpreter *interpreter, const Node *product) {
    for (size_t i = 0; i < product->count; i++) {
        const Node *factor = &product->parts[i];
        if (factor->kind == NODE_PRODUCT && !factor->bracketed && !factor->inverse) {
            push_factors(interpreter, factor);
        } else if (factor->kind == NODE_PRODUCT) {
            push(interpreter, evaluate_product(interpreter, factor, factor->inverse), factor->inverse);
        } else if (factor->kind == NODE_POWER && !factor->inverse) {
            const Value base = evaluate(interpreter, &factor->parts[0]);
            Value exponent = evaluate(interpreter, &factor->parts[1]);
            const bool divides = base.kind != VALUE_NUMBER && base.kind != VALUE_SIGNAL &&
                                 exponent.kind == VALUE_NUMBER && creal(exponent.number) < 0 &&
                                 exponent.number == floor(creal(exponent.number));
            if (divides)
                exponent.number = -creal(exponent.number);
            interpreter->place = factor->place;
            push(interpreter, power(interpreter, base, exponent), divides);
        } else {
            push(interpreter, evaluate(interpreter, factor), factor->inverse);
        }
    }
}

/* In 1/(s+1)u, the signal could be meant above the line. */
static void check_divisor(Interpreter *interpreter, const Node *divisor, const Operand *factors, size_t count) {
    Scope *scope = interpreter->algebra->scope;
    size_t first = 1;
    while (first < count && factors[first].value.kind != VALUE_SIGNAL)
        first++;
    if (first == count)
        return;
    first = first < divisor->count ? first : divisor->count - 1;
    const char *before = node_product_text(scope, divisor->parts, first);
    const char *after = node_product_text(scope, divisor->parts + first, divisor->count - first);
    interpreter->place = divisor->parts[first].place;
    scope_fail(scope, BILIN_BAD_INPUT,
               "this signal could be above or below the line; write .../(%s*%s) or .../%s%s%s*%s", before, after,
               first > 1 ? "(" : "", before, first > 1 ? ")" : "", after);
}

static Value evaluate_product(Interpreter *interpreter, const Node *node, bool divides) {
    const size_t base = interpreter->stack.count;
    size_t count = 0;
    push_factors(interpreter, node);
    const Operand *factors = pop(interpreter, node, base, &count);
    if (!operands_hold(factors, count, VALUE_SIGNAL))
        return value_product(interpreter->algebra, factors, count);
    if (divides && node->unwritten && !node->bracketed)
        check_divisor(interpreter, node, factors, count);
    return signal_product(interpreter->wiring, factors, count);
}

static Value evaluate_reference(Interpreter *interpreter, const Node *node) {
    const Value value = interpreter->values[node->index];
    if (value.kind == VALUE_SIGNAL && (node->suffix == SUFFIX_BRACKET || node->suffix == SUFFIX_NUMBER)) {
        const char *name = clipped(interpreter->algebra->scope, node->text);
        interpreter->place = node->place;
        scope_fail(interpreter->algebra->scope, BILIN_BAD_INPUT,
                   "the signal %s cannot be called; write %s for its value now, delay(1)*%s for its value at t - 1, or "
                   "%s*(...) for a product",
                   name, name, name, name);
    }
    return value;
}

/* The derivative of a signal, or the transpose of a matrix. */
static Value evaluate_prime(Interpreter *interpreter, const Node *node, Value value) {
    Scope *scope = interpreter->algebra->scope;
    if (value.kind == VALUE_SIGNAL) {
        if (node->number > NESTING_LIMIT)
            scope_fail(scope, BILIN_LIMIT, "this derivative is past the limit of order %d", NESTING_LIMIT);
        for (size_t i = 0; i < (size_t)node->number; i++)
            value = signal_derivative(interpreter->wiring, value,
                                      i == 0 ? node->text : text_format(scope, "%s %zu", node->text, i));
        return value;
    }
    if (value.kind == VALUE_NUMBER && interpreter->in_time)
        return value_of_number(scope, 0);
    if (value.kind == VALUE_BLOCK)
        scope_fail(scope, BILIN_BAD_INPUT, "a prime transposes a matrix; for a derivative, multiply by s");
    const Matrix matrix = value_to_matrix(scope, value);
    return value_of_matrix(scope, fmod(node->number, 2) == 0 ? matrix : matrix_transpose(scope, matrix));
}

/* A sum, a power, a call or a prime: an operation on the values of the node's parts. */
static Value evaluate_operation(Interpreter *interpreter, const Node *node) {
    Algebra *algebra = interpreter->algebra;
    const size_t base = interpreter->stack.count;
    size_t count = 0;
    for (size_t i = 0; i < node->count; i++)
        push(interpreter, evaluate(interpreter, &node->parts[i]), node->parts[i].inverse);
    const Operand *operands = pop(interpreter, node, base, &count);
    const bool signal = operands_hold(operands, count, VALUE_SIGNAL);
    if (node->kind == NODE_SUM)
        return signal ? signal_sum(interpreter->wiring, operands, count, node->parts, &interpreter->place)
                      : value_sum(algebra, operands, count);
    if (node->kind == NODE_POWER)
        return power(interpreter, operands[0].value, operands[1].value);
    if (node->kind == NODE_PRIME)
        return evaluate_prime(interpreter, node, operands[0].value);
    const Call call = {algebra, node, &interpreter->place, count, operands};
    return signal ? signal_call(interpreter->wiring, &call) : function_apply(&call);
}

/* A row of items, or a matrix of rows. */
static Value evaluate_matrix(Interpreter *interpreter, const Node *node) {
    Scope *scope = interpreter->algebra->scope;
    Matrix *parts = NEW(scope, Matrix, node->count);
    for (size_t i = 0; i < node->count; i++) {
        const Value value = evaluate(interpreter, &node->parts[i]);
        interpreter->place = node->parts[i].place;
        if (value.kind == VALUE_BLOCK && !value_is_constant(value))
            scope_fail(scope, BILIN_BAD_INPUT,
                       "a matrix holds only numbers, and this depends on s; use round brackets for grouping");
        parts[i] = value_to_matrix(scope, value);
    }
    interpreter->place = node->place;
    return value_of_matrix(scope, matrix_join(scope, parts, node->count, node->kind == NODE_ROW));
}

static Value evaluate(Interpreter *interpreter, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return (Value){.kind = VALUE_NUMBER, .number = node->number};
    case NODE_IMAGINARY:
        return (Value){.kind = VALUE_NUMBER, .number = node->number * I};
    case NODE_STRING:
        return (Value){.kind = VALUE_STRING, .string = node->text};
    case NODE_VARIABLE:
        if (interpreter->s == NULL)
            interpreter->s = block_leaf(interpreter->algebra, form_s(interpreter->algebra));
        return value_of_block(interpreter->s);
    case NODE_REFERENCE:
        return evaluate_reference(interpreter, node);
    case NODE_PRODUCT:
        return evaluate_product(interpreter, node, false);
    case NODE_MATRIX:
    case NODE_ROW:
        return evaluate_matrix(interpreter, node);
    default:
        return evaluate_operation(interpreter, node);
    }
}

Value interpret(Interpreter *interpreter, const Definition *definition, const Value *values) {
    interpreter->values = values;
    interpreter->in_time = definition_has(definition, TRAIT_SIGNAL) &&
                           (definition->origin != ORIGIN_PIECE || definition->bound.kind == NODE_SUM);
    interpreter->place = definition->bound.place;
    const Value value = evaluate(interpreter, &definition->bound);
    interpreter->place = definition->bound.place;
    return value;
}

void interpreter_run(Interpreter *interpreter, void (*work)(void *data), void *data) {
    Scope *scope = interpreter->algebra->scope;
    const bilin_status status = scope_attempt(scope, work, data);
    if (status == BILIN_OK)
        return;
    if (interpreter->part == NULL)
        place_raise(scope, status, interpreter->place, scope->message);
    const char *prefix = interpreter->wiring->prefix;
    place_raise(scope, status,
                interpreter->place.document->built_in ? interpreter->part->right.place : interpreter->place,
                text_format(scope, "in part %.*s: %s", (int)strlen(prefix) - 1, prefix, scope->message));
}
