/* Products, powers and functions of signals. */
#include "language/lookup.h"
#include "language/sampled.h"

#include <math.h>
#include <string.h>

static Value operate(Wiring *wiring, const Operation *operation, const Value *operands) {
    Term terms[MOST_OPERANDS + 1];
    for (size_t k = 0; k < operation->count; k++)
        terms[k + 1] = signal_term(wiring, operands[k]);
    terms[0] = (Term){network_add_signal(wiring->network, NULL), 1};
    network_add_equation(wiring->network, (Equation){EQUATION_OPERATION, true, operation->count + 1, terms,
                                                     .operation = operation, .origin = wiring->origin});
    return signal_value(wiring->scope, terms[0]);
}

/* The product of the factors that are signals. */
static Value multiply_signals(Wiring *wiring, const Operand *factors, size_t count) {
    Value product = value_of_number(wiring->scope, 1);
    for (int below = 0; below < 2; below++)
        for (size_t i = 0; i < count; i++) {
            if (factors[i].value.kind != VALUE_SIGNAL || factors[i].inverse != below)
                continue;
            product = product.kind == VALUE_NUMBER && !below
                          ? factors[i].value
                          : operate(wiring, operation_find(below ? "/" : "*"), (Value[]){product, factors[i].value});
        }
    return product;
}

Value signal_product(Wiring *wiring, const Operand *factors, size_t count) {
    Scope *scope = wiring->scope;
    Operand few[4] = {0}; /* holds nearly every product */
    Operand *others = count <= COUNT_OF(few) ? few : NEW(scope, Operand, count);
    size_t other_count = 0, above = 0;
    for (size_t i = 0; i < count; i++) {
        if (factors[i].value.kind == VALUE_SIGNAL)
            above += !factors[i].inverse;
        else
            others[other_count++] = factors[i];
    }
    const Value block = value_product(wiring->network->algebra, others, other_count);
    const bool dynamic = block.kind == VALUE_SAMPLED || (block.kind == VALUE_BLOCK && !value_is_constant(block));
    if (dynamic && count - other_count > 1)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "it is not clear which signal this block acts on; show it with brackets, as in G*(x*y) or (G*x)*y");
    if (dynamic && above == 0)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "a transfer function cannot be divided by a signal; write G*x for the block's output, or G*(1/x) to "
                   "feed it the reciprocal");
    const Value product = multiply_signals(wiring, factors, count);
    return other_count > 0 ? block_output(wiring, block, product, NULL) : product;
}

/* exp(-s*x) looks like a delay, but would be the exponential of a derivative. */
static Value exponential(Wiring *wiring, Value exponent) {
    const Network *network = wiring->network;
    const Equation *last =
        network->equations.count > 0 ? &network->equations.items[network->equations.count - 1] : NULL;
    if (last != NULL && last->kind == EQUATION_BLOCK && last->terms[0].signal == exponent.signal->terms[0].signal &&
        network->signals.items[last->terms[0].signal].name == NULL && last->form->count == 0 &&
        rational_degree(last->form->rational) > 0)
        scope_fail(wiring->scope, BILIN_BAD_INPUT,
                   "a delay cannot depend on a signal; to delay x by T write exp(-T*s)*x, with a number for T");
    return operate(wiring, operation_find("exp"), &exponent);
}

Value signal_power(Wiring *wiring, Value base, Value exponent) {
    if (base.kind == VALUE_NUMBER && base.number == M_E)
        return exponential(wiring, exponent);
    if (exponent.kind == VALUE_NUMBER && exponent.number == 1)
        return base;
    return operate(wiring, operation_find("^"), (Value[]){base, exponent});
}

static const Operation *find_table(Wiring *wiring, const Call *call) {
    const char *path = call_path(call);
    if (names_find(&wiring->table_files, path) == NOT_FOUND) {
        const Operation *table = lookup_read(wiring->scope, path);
        names_put(wiring->scope, &wiring->table_files, path, wiring->tables.count);
        PUSH(wiring->scope, wiring->tables, table);
    }
    return wiring->tables.items[names_find(&wiring->table_files, path)];
}

static void check_limits(Scope *scope, const char *name, const Value *x) {
    if (strcmp(name, "sat") == 0 && x[1].kind == VALUE_NUMBER && x[2].kind == VALUE_NUMBER &&
        creal(x[1].number) > creal(x[2].number))
        scope_fail(scope, BILIN_BAD_INPUT, "the low limit is above the high one; write sat(x, low, high)");
    if (strcmp(name, "deadzone") == 0 && x[1].kind == VALUE_NUMBER && creal(x[1].number) < 0)
        scope_fail(scope, BILIN_BAD_INPUT, "the half width is negative; write deadzone(x, half_width)");
}

Value signal_call(Wiring *wiring, const Call *call) {
    const char *name = call->node->function->name;
    if (strcmp(name, "table") == 0)
        return operate(wiring, find_table(wiring, call), &call->arguments[1].value);
    if (strcmp(name, "exp") == 0)
        return exponential(wiring, call->arguments[0].value);
    const Operation *operation = operation_find(strcmp(name, "arctan") == 0 ? "atan" : name);
    if (operation == NULL && call->node->function->construct != NULL)
        scope_fail(wiring->scope, BILIN_BAD_INPUT,
                   "%s makes a block, so its arguments cannot be signals; to feed it one, write %s(%s)*x", name, name,
                   call->node->function->usage);
    if (operation == NULL)
        scope_fail(wiring->scope, BILIN_BAD_INPUT, "%s takes only numbers; every signal is real, so leave it out",
                   name);
    Value x[MOST_OPERANDS] = {0};
    for (size_t k = 0; k < operation->count; k++)
        x[k] = call->arguments[k].value;
    check_limits(wiring->scope, name, x);
    Value result = operate(wiring, operation, x);
    for (size_t k = operation->count; k < call->count; k++) /* min and max of many */
        result = operate(wiring, operation, (Value[MOST_OPERANDS]){result, call->arguments[k].value});
    return result;
}
