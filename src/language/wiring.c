/* Adding the equations of signals, blocks and derivatives. */
#include "language/wiring.h"

#include "language/joining.h"

Wiring wiring_start(Algebra *algebra) {
    Network *network = NEW(algebra->scope, Network, 1);
    network->algebra = algebra;
    return (Wiring){network, algebra->scope, .origin = "y", .prefix = "", .time = NO_SIGNAL};
}

static Combination *combination_new(Scope *scope, size_t count) {
    return scope_allocate(scope, 1, sizeof(Combination) + count * sizeof(Term));
}

Value signal_value(Scope *scope, Term term) {
    Combination *combination = combination_new(scope, 1);
    combination->terms[combination->count++] = term;
    return (Value){.kind = VALUE_SIGNAL, .signal = combination};
}

Value signal_of_time(Wiring *wiring) {
    if (wiring->time == NO_SIGNAL) {
        wiring->time = network_add_signal(wiring->network, "t");
        network_add_equation(wiring->network,
                             (Equation){EQUATION_TIME, true, 1, &(Term){wiring->time, 1}, .origin = "t"});
    }
    return signal_value(wiring->scope, (Term){wiring->time, 1});
}

static double checked(Scope *scope, double number) {
    return creal(value_of_number(scope, number).number);
}

static double constant_of(Scope *scope, Value value) {
    if (value.kind == VALUE_SAMPLED || (value.kind == VALUE_BLOCK && !value_is_constant(value)))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "expected a signal or a number, not a transfer function; multiply it by the signal that it acts on");
    return value_to_real(scope, value);
}

static void add_multiple(Scope *scope, Combination *sum, Value value, double factor) {
    const double constant = value.kind == VALUE_SIGNAL ? value.signal->constant : constant_of(scope, value);
    sum->constant = checked(scope, sum->constant + factor * constant);
    for (size_t k = 0; value.kind == VALUE_SIGNAL && k < value.signal->count; k++)
        sum->terms[sum->count++] =
            (Term){value.signal->terms[k].signal, checked(scope, factor * value.signal->terms[k].coefficient)};
}

Value signal_sum(Wiring *wiring, const Operand *terms, size_t count, const Node *parts, Place *place) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += terms[i].value.kind == VALUE_SIGNAL ? terms[i].value.signal->count : 0;
    Combination *sum = combination_new(wiring->scope, total);
    for (size_t i = 0; i < count; i++) {
        const Value term = terms[i].value;
        if (parts != NULL)
            *place = parts[i].place;
        if (term.kind == VALUE_SAMPLED || (term.kind == VALUE_BLOCK && !value_is_constant(term)))
            scope_fail(wiring->scope, BILIN_BAD_INPUT,
                       "a transfer function cannot be added to a signal; multiply it by the signal that it acts on, as "
                       "in G*u, or by step(t) for its step response");
        add_multiple(wiring->scope, sum, term, terms[i].inverse ? -1 : 1);
    }
    return (Value){.kind = VALUE_SIGNAL, .signal = sum};
}

static bool is_one_term(Value value) {
    return value.kind == VALUE_SIGNAL && value.signal->count == 1 && value.signal->constant == 0;
}

static size_t add_sum(Wiring *wiring, size_t signal, Value value) {
    if (value.kind == VALUE_SIGNAL)
        network_add_sum(wiring->network, signal, value.signal->terms, value.signal->count, value.signal->constant,
                        wiring->origin);
    else
        network_add_sum(wiring->network, signal, NULL, 0, constant_of(wiring->scope, value), wiring->origin);
    return signal;
}

size_t signal_whole(Wiring *wiring, Value value) {
    if (is_one_term(value) && value.signal->terms[0].coefficient == 1)
        return value.signal->terms[0].signal;
    return add_sum(wiring, network_add_signal(wiring->network, NULL), value);
}

Term signal_term(Wiring *wiring, Value value) {
    if (value.kind != VALUE_SIGNAL)
        return (Term){NO_SIGNAL, constant_of(wiring->scope, value)};
    return is_one_term(value) ? value.signal->terms[0] : (Term){signal_whole(wiring, value), 1};
}

/* The last equation, if the value is its output, or a multiple of that which its block can take on. */
static Equation *fresh_source(const Wiring *wiring, Value value, size_t fresh) {
    const Network *network = wiring->network;
    if (!is_one_term(value) || network->equations.count == 0)
        return NULL;
    const Term term = value.signal->terms[0];
    Equation *last = &network->equations.items[network->equations.count - 1];
    const bool fits = last->kind == EQUATION_BLOCK || last->kind == EQUATION_SAMPLED ||
                      (last->kind == EQUATION_OPERATION && term.coefficient == 1);
    return fits && term.signal >= fresh && term.signal + 1 == network->signals.count &&
                   last->terms[0].signal == term.signal && term.coefficient != 0
               ? last
               : NULL;
}

size_t signal_define(Wiring *wiring, size_t signal, const char *name, Value value, size_t fresh) {
    Network *network = wiring->network;
    Equation *source = fresh_source(wiring, value, fresh);
    network->signals.count -= source != NULL;
    if (signal == NO_SIGNAL)
        signal = network_add_signal(network, name);
    if (source == NULL)
        return add_sum(wiring, signal, value);
    Term *terms = scope_copy(wiring->scope, source->terms, source->count, sizeof(Term));
    terms[0].signal = signal;
    source->terms = terms;
    if (value.signal->terms[0].coefficient != 1)
        source->form = form_scale(network->algebra, source->form, value.signal->terms[0].coefficient);
    return signal;
}

void signal_equate(Wiring *wiring, Value value) {
    if (value.kind != VALUE_SIGNAL)
        scope_fail(wiring->scope, BILIN_BAD_INPUT,
                   "this equation has no unknown in it; declare one with var, or define a name with name = ...");
    const Combination *sum = value.signal;
    PUSH(wiring->scope, wiring->network->equations,
         (Equation){EQUATION_LINEAR, false, sum->count, sum->terms, sum->constant, .origin = wiring->origin});
}

/* An expression that has a prime is one signal, however often it is written. */
static Term primed_term(Wiring *wiring, Value value, const char *text) {
    if (is_one_term(value) && wiring->network->signals.items[value.signal->terms[0].signal].name != NULL)
        return value.signal->terms[0];
    const char *key = JOIN(wiring->scope, wiring->prefix, " ", text);
    if (names_find(&wiring->primed, key) == NOT_FOUND)
        names_put(wiring->scope, &wiring->primed, key, signal_whole(wiring, value));
    return (Term){names_find(&wiring->primed, key), 1};
}

Value signal_derivative(Wiring *wiring, Value value, const char *text) {
    Network *network = wiring->network;
    const Term state = primed_term(wiring, value, text);
    while (wiring->slopes.count <= state.signal)
        PUSH(wiring->scope, wiring->slopes, NO_SIGNAL);
    size_t *slope = &wiring->slopes.items[state.signal];
    if (*slope == NO_SIGNAL) {
        const char *name = network->signals.items[state.signal].name;
        *slope = network_add_signal(network, name != NULL ? JOIN(wiring->scope, name, "'") : NULL);
        network_add_equation(network, (Equation){EQUATION_STATE, true, 2, (Term[]){{state.signal, 1}, {*slope, 1}},
                                                 .origin = wiring->origin});
    }
    return signal_value(wiring->scope, (Term){*slope, state.coefficient});
}

Value signal_through(Wiring *wiring, Value block, Value input) {
    Scope *scope = wiring->scope;
    if (block.kind == VALUE_NUMBER || (value_is_constant(block) && block.block->form->rational.count == 0)) {
        Combination *scaled = combination_new(scope, input.signal->count);
        add_multiple(scope, scaled, input, value_to_real(scope, block));
        return (Value){.kind = VALUE_SIGNAL, .signal = scaled};
    }
    const Form *form = value_to_block(wiring->network->algebra, block)->form;
    const Term fed = signal_term(wiring, input);
    if (fed.signal == wiring->time && rational_degree(form->rational) > 0 && form->count == 0)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "t is the time here, so this would be its derivative; for a constant, define t or use another name");
    const size_t output = network_add_signal(wiring->network, NULL);
    network_add_block(wiring->network, output, form, fed, wiring->origin);
    return signal_value(scope, (Term){output, 1});
}

static bool has_delay(const Form *form) {
    for (size_t k = 0; k < form->count; k++)
        if (form->factors[k].atom->delayed)
            return true;
    return form->delay > 0;
}

/* Notes the first delay, and the first derivative block, that is fed a signal whose given initial value is not 0. */
static void note_starts(Scope *scope, const Network *network) {
    const Signal *signals = network->signals.items, *delayed = NULL, *jumping = NULL;
    const Signal **causes = NEW(scope, const Signal *, network->signals.count); /* of each signal's start away from 0 */
    for (size_t i = 0; i < network->signals.count; i++)
        causes[i] = signals[i].start != 0 && signals[i].name != NULL ? &signals[i] : NULL;
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        const Term *terms = equation->terms;
        const Form *form = equation->kind == EQUATION_BLOCK ? equation->form : NULL;
        if (form != NULL && delayed == NULL && has_delay(form))
            delayed = causes[terms[1].signal];
        if (form != NULL && jumping == NULL && form->count == 0 && rational_degree(form->rational) > 0)
            jumping = causes[terms[1].signal];
        const bool passes =
            equation->kind == EQUATION_OPERATION || (equation->kind == EQUATION_LINEAR && equation->directed);
        for (size_t k = 1; passes && k < equation->count; k++)
            if (terms[k].signal != NO_SIGNAL && causes[terms[k].signal] != NULL)
                causes[terms[0].signal] = causes[terms[k].signal];
    }
    if (delayed != NULL)
        scope_note(scope, "%s starts at %g, but its delay sees zero before t = 0", delayed->name, delayed->start);
    if (jumping != NULL)
        scope_note(scope, "%s starts at %g, and s*%s sees that as a jump from zero; %s' does not", jumping->name,
                   jumping->start, jumping->name, jumping->name);
}

void wiring_finish(Wiring *wiring) {
    const Network *network = wiring->network;
    for (Equation *equation = network->equations.items; equation < network->equations.items + network->equations.count;
         equation++)
        if (equation->kind == EQUATION_STATE)
            equation->constant = network->signals.items[equation->terms[0].signal].start;
    note_starts(wiring->scope, network);
}
