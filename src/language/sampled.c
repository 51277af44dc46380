#include "language/sampled.h"

/* The factors of a product act in this order. */
typedef enum SampledKind { SAMPLED_HOLD, SAMPLED_SUM, SAMPLED_LOOP, SAMPLED_PRODUCT } SampledKind;

struct Sampled {
    SampledKind kind;
    const Form *form; /* a hold's controller; the continuous term of a sum or factor of a product */
    double number;    /* a hold's period; the sign of a loop's feedback */
    size_t count;
    const Value *parts; /* the sampled terms or factors; a loop's forward and return paths, of which one is sampled */
    size_t size;
    bool literal; /* the loop was written as a call of feedback */
};

static Value value_of_sampled(Scope *scope, Sampled sampled) {
    sampled.size = 1;
    for (size_t i = 0; i < sampled.count; i++)
        sampled.size += sampled.parts[i].kind == VALUE_SAMPLED ? sampled.parts[i].sampled->size : 1;
    if (sampled.size > BLOCK_SIZE_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "a sampled model is past the limit of %d blocks; write it as a diagram",
                   BLOCK_SIZE_LIMIT);
    sampled.parts = scope_copy(scope, sampled.parts, sampled.count, sizeof(Value));
    return (Value){.kind = VALUE_SAMPLED, .sampled = scope_copy(scope, &sampled, 1, sizeof sampled)};
}

Value sampled_new(Algebra *algebra, const Form *controller, double period) {
    return value_of_sampled(algebra->scope, (Sampled){SAMPLED_HOLD, controller, .number = period});
}

static Value loop(Algebra *algebra, Value forward, Value back, double sign, bool literal) {
    Value parts[2] = {forward, back};
    for (size_t i = 0; i < 2; i++)
        if (parts[i].kind != VALUE_SAMPLED)
            parts[i] = value_of_block(value_to_block(algebra, parts[i]));
    return value_of_sampled(algebra->scope, (Sampled){SAMPLED_LOOP, NULL, sign, 2, parts, .literal = literal});
}

Value sampled_feedback(Algebra *algebra, Value forward, Value back, double sign) {
    return loop(algebra, forward, back, sign, true);
}

static Value times(Algebra *algebra, Value value, double factor) {
    const Form *rest = value.sampled->kind == SAMPLED_PRODUCT ? form_scale(algebra, value.sampled->form, factor)
                                                              : form_constant(algebra, factor);
    return sampled_product(algebra, &(Operand){value, false}, 1, value_of_form(algebra, rest));
}

Operand *sampled_rest(Algebra *algebra, const Operand *operands, size_t *count, bool product) {
    Operand *rest = NEW(algebra->scope, Operand, *count);
    size_t kept = 0;
    for (const Operand *operand = operands; operand < operands + *count; operand++)
        if (operand->value.kind != VALUE_SAMPLED)
            rest[kept++] = *operand;
        else if (product && !operand->inverse && operand->value.sampled->kind == SAMPLED_PRODUCT)
            rest[kept++] = (Operand){value_of_form(algebra, operand->value.sampled->form), false};
    *count = kept;
    return rest;
}

Value sampled_sum(Algebra *algebra, const Operand *terms, size_t count, Value rest) {
    Value *parts = NEW(algebra->scope, Value, count);
    size_t part_count = 0;
    for (size_t i = 0; i < count; i++)
        if (terms[i].value.kind == VALUE_SAMPLED)
            parts[part_count++] = terms[i].inverse ? times(algebra, terms[i].value, -1) : terms[i].value;
    if (count == 1)
        return parts[0];
    return value_of_sampled(
        algebra->scope, (Sampled){SAMPLED_SUM, value_to_block(algebra, rest)->form, 0, part_count, parts, .size = 0});
}

static bool is_one(const Form *form) {
    return form_is_constant(form) && form->rational.count == 0 && form->rational.gain == 1;
}

static bool same(Value a, Value b) {
    if (a.kind != VALUE_SAMPLED || b.kind != VALUE_SAMPLED)
        return a.kind == VALUE_BLOCK && b.kind == VALUE_BLOCK && form_equal(a.block->form, b.block->form);
    const Sampled *x = a.sampled, *y = b.sampled;
    if (x->kind != y->kind || x->number != y->number || x->count != y->count ||
        (x->form != NULL && !form_equal(x->form, y->form)))
        return false;
    for (size_t i = 0; i < x->count; i++)
        if (!same(x->parts[i], y->parts[i]))
            return false;
    return true;
}

/* A sampled block has no inverse, so only the quotients that are loops have a meaning: L/(1 + L) and 1/(1 + L). */
static Value quotient(Algebra *algebra, Value above, const Sampled *below) {
    const Value one = value_of_number(algebra->scope, 1);
    if (below != NULL && below->kind == SAMPLED_SUM && below->count == 1 && is_one(below->form)) {
        const Value gain = below->parts[0];
        if (same(above, gain))
            return loop(algebra, above, one, -1, false);
        if (same(above, times(algebra, gain, -1)))
            return loop(algebra, above, one, 1, false);
        if (value_is_constant(above))
            return times(algebra, loop(algebra, one, gain, -1, false), value_to_real(algebra->scope, above));
    }
    scope_fail(algebra->scope, BILIN_BAD_INPUT,
               "a sampled block can divide only as in L/(1 + L) or 1/(1 + L); close other loops with feedback(G, H)");
}

/* Of factors of one kind, the last written acts first. */
static Value series(Algebra *algebra, const Value *factors, size_t count, const Form *rest) {
    Value *parts = NEW(algebra->scope, Value, count);
    size_t used = 0;
    for (SampledKind kind = SAMPLED_HOLD; kind < SAMPLED_PRODUCT; kind++)
        for (size_t i = count; i-- > 0;)
            if (factors[i].sampled->kind == kind)
                parts[used++] = factors[i];
    if (count == 1 && is_one(rest))
        return parts[0];
    return value_of_sampled(algebra->scope, (Sampled){SAMPLED_PRODUCT, rest, 0, count, parts, .size = 0});
}

Value sampled_product(Algebra *algebra, const Operand *factors, size_t count, Value rest) {
    LIST(Value) parts = {0};
    size_t divisors = 0;
    const Sampled *below = NULL;
    for (size_t i = 0; i < count; i++) {
        if (factors[i].value.kind != VALUE_SAMPLED)
            continue;
        const Sampled *factor = factors[i].value.sampled;
        if (factors[i].inverse)
            below = divisors++ == 0 ? factor : NULL;
        else if (factor->kind != SAMPLED_PRODUCT)
            PUSH(algebra->scope, parts, factors[i].value);
        else
            for (size_t k = factor->count; k-- > 0;)
                PUSH(algebra->scope, parts, factor->parts[k]);
    }
    const Value above =
        parts.count > 0 ? series(algebra, parts.items, parts.count, value_to_block(algebra, rest)->form) : rest;
    return divisors > 0 ? quotient(algebra, above, below) : above;
}

static Value hold_output(Wiring *wiring, const Sampled *hold, Value input) {
    const Term fed = signal_term(wiring, input), output = {network_add_signal(wiring->network, NULL), 1};
    network_add_equation(wiring->network,
                         (Equation){EQUATION_SAMPLED, true, 2, (Term[]){output, fed}, .period = hold->number,
                                    .form = hold->form, .origin = wiring->origin});
    return signal_value(wiring->scope, output);
}

static Value sum_output(Wiring *wiring, const Sampled *sum, Value input) {
    const Value fed = signal_value(wiring->scope, signal_term(wiring, input));
    Operand *terms = NEW(wiring->scope, Operand, sum->count + 1);
    size_t count = 0;
    for (; count < sum->count; count++)
        terms[count].value = block_output(wiring, sum->parts[count], fed, NULL);
    if (!form_is_zero(sum->form) || sum->form->rational.count > 0)
        terms[count++].value = signal_through(wiring, value_of_form(wiring->network->algebra, sum->form), fed);
    return signal_sum(wiring, terms, count, NULL, NULL);
}

static Value loop_output(Wiring *wiring, const Sampled *closed, Value input, size_t *cut) {
    const size_t error = network_add_signal(wiring->network, NULL);
    const Value forward = block_output(wiring, closed->parts[0], signal_value(wiring->scope, (Term){error, 1}), NULL);
    const Value output = signal_value(wiring->scope, signal_term(wiring, forward));
    const Operand terms[] = {{input, false},
                             {block_output(wiring, closed->parts[1], output, NULL), closed->number < 0}};
    signal_define(wiring, error, NULL, signal_sum(wiring, terms, COUNT_OF(terms), NULL, NULL), NO_SIGNAL);
    if (cut != NULL && closed->literal)
        *cut = 1 + error;
    return output;
}

Value block_output(Wiring *wiring, Value block, Value input, size_t *cut) {
    if (block.kind != VALUE_SAMPLED)
        return signal_through(wiring, block, input);
    const Sampled *sampled = block.sampled;
    switch (sampled->kind) {
    case SAMPLED_HOLD:
        return hold_output(wiring, sampled, input);
    case SAMPLED_SUM:
        return sum_output(wiring, sampled, input);
    case SAMPLED_LOOP:
        return loop_output(wiring, sampled, input, cut);
    default:
        for (size_t i = 0; i < sampled->count; i++)
            input = block_output(wiring, sampled->parts[i], input, NULL);
        return signal_through(wiring, value_of_form(wiring->network->algebra, sampled->form), input);
    }
}
