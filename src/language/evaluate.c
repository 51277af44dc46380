#include "language/evaluate.h"

#include "language/function.h"

#include <math.h>

typedef struct Evaluator {
    Algebra *algebra;
    const Definition *definitions;
    const size_t *order;
    size_t count, model;
    Value *values;
    const Block *s;      /* made when first needed */
    Place place;         /* of the operation under way */
    LIST(Operand) stack; /* the operands of the operations under way */
} Evaluator;

static Value evaluate(Evaluator *evaluator, const Node *node);

static void push(Evaluator *evaluator, Value value, bool inverse) {
    PUSH(evaluator->algebra->scope, evaluator->stack, (Operand){value, inverse});
}

/* Takes the operands above `base` off the stack. They last until the next push. */
static const Operand *pop(Evaluator *evaluator, const Node *node, size_t base, size_t *count) {
    *count = evaluator->stack.count - base;
    evaluator->stack.count = base;
    evaluator->place = node->place;
    return evaluator->stack.items + base;
}

/* Pushes the factors of a product. Products inside it that have no brackets of their own are part of the same chain,
 * and a negative whole power is a divisor. */
static void push_factors(Evaluator *evaluator, const Node *product) {
    for (size_t i = 0; i < product->count; i++) {
        const Node *factor = &product->parts[i];
        if (factor->kind == NODE_PRODUCT && !factor->bracketed && !factor->inverse) {
            push_factors(evaluator, factor);
        } else if (factor->kind == NODE_POWER && !factor->inverse) {
            const Value base = evaluate(evaluator, &factor->parts[0]);
            Value exponent = evaluate(evaluator, &factor->parts[1]);
            const bool divides = base.kind != VALUE_NUMBER && exponent.kind == VALUE_NUMBER &&
                                 creal(exponent.number) < 0 && exponent.number == floor(creal(exponent.number));
            if (divides)
                exponent.number = -creal(exponent.number);
            evaluator->place = factor->place;
            push(evaluator, value_power(evaluator->algebra, base, exponent), divides);
        } else {
            push(evaluator, evaluate(evaluator, factor), factor->inverse);
        }
    }
}

static Value evaluate_product(Evaluator *evaluator, const Node *node) {
    const size_t base = evaluator->stack.count;
    size_t count = 0;
    push_factors(evaluator, node);
    const Operand *factors = pop(evaluator, node, base, &count);
    return value_product(evaluator->algebra, factors, count);
}

/* A sum, a power, a call or a prime: an operation on the values of the node's parts. */
static Value evaluate_operation(Evaluator *evaluator, const Node *node) {
    Algebra *algebra = evaluator->algebra;
    const size_t base = evaluator->stack.count;
    size_t count = 0;
    for (size_t i = 0; i < node->count; i++)
        push(evaluator, evaluate(evaluator, &node->parts[i]), node->parts[i].inverse);
    const Operand *operands = pop(evaluator, node, base, &count);
    if (node->kind == NODE_SUM)
        return value_sum(algebra, operands, count);
    if (node->kind == NODE_POWER)
        return value_power(algebra, operands[0].value, operands[1].value);
    if (node->kind == NODE_CALL)
        return function_apply(&(Call){algebra, node, &evaluator->place, count, operands});
    if (operands[0].value.kind == VALUE_BLOCK)
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "a prime transposes a matrix; for a derivative, multiply by s");
    const Matrix matrix = value_to_matrix(algebra->scope, operands[0].value);
    return value_of_matrix(algebra->scope,
                           fmod(node->number, 2) == 0 ? matrix : matrix_transpose(algebra->scope, matrix));
}

/* A row of items, or a matrix of rows. */
static Value evaluate_matrix(Evaluator *evaluator, const Node *node) {
    Scope *scope = evaluator->algebra->scope;
    Matrix *parts = NEW(scope, Matrix, node->count);
    for (size_t i = 0; i < node->count; i++) {
        const Value value = evaluate(evaluator, &node->parts[i]);
        evaluator->place = node->parts[i].place;
        if (value.kind == VALUE_BLOCK && !value_is_constant(value))
            scope_fail(scope, BILIN_BAD_INPUT,
                       "a matrix holds only numbers, and this depends on s; use round brackets for grouping");
        parts[i] = value_to_matrix(scope, value);
    }
    evaluator->place = node->place;
    return value_of_matrix(scope, matrix_join(scope, parts, node->count, node->kind == NODE_ROW));
}

static Value evaluate(Evaluator *evaluator, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return (Value){.kind = VALUE_NUMBER, .number = node->number};
    case NODE_IMAGINARY:
        return (Value){.kind = VALUE_NUMBER, .number = node->number * I};
    case NODE_STRING:
        return (Value){.kind = VALUE_STRING, .string = node->text};
    case NODE_VARIABLE:
        if (evaluator->s == NULL)
            evaluator->s = block_leaf(evaluator->algebra, form_s(evaluator->algebra));
        return value_of_block(evaluator->s);
    case NODE_REFERENCE:
        return evaluator->values[node->index];
    case NODE_PRODUCT:
        return evaluate_product(evaluator, node);
    case NODE_MATRIX:
    case NODE_ROW:
        return evaluate_matrix(evaluator, node);
    default:
        return evaluate_operation(evaluator, node);
    }
}

static void evaluate_in_order(void *data) {
    Evaluator *evaluator = data;
    for (size_t i = 0; i < evaluator->count; i++) {
        const size_t index = evaluator->order[i];
        const Node *tree = &evaluator->definitions[index].bound;
        evaluator->place = tree->place;
        const Value value = evaluate(evaluator, tree);
        evaluator->place = tree->place;
        evaluator->values[index] =
            index == evaluator->model ? value_of_block(value_to_block(evaluator->algebra, value)) : value;
    }
}

void evaluate_definitions(Algebra *algebra, const Definition *definitions, const size_t *order, size_t count,
                          size_t model, Value *values) {
    Evaluator evaluator = {algebra, definitions, order, count, model, values, .s = NULL};
    const bilin_status status = scope_attempt(algebra->scope, evaluate_in_order, &evaluator);
    if (status != BILIN_OK)
        place_raise(algebra->scope, status, evaluator.place, algebra->scope->message);
}
