#include "network/network.h"

#include "base/text.h"

#include <string.h>

/* A message lists no more names than this. */
enum { LISTED_NAMES = 12 };

void network_reserve(Network *network, size_t count) {
    network->signals.items = NEW(network->algebra->scope, Signal, count);
    network->equations.items = NEW(network->algebra->scope, Equation, count);
    network->signals.capacity = network->equations.capacity = count;
}

size_t network_add_signal(Network *network, const char *name) {
    if (network->signals.count >= SIGNAL_LIMIT)
        scope_fail(network->algebra->scope, BILIN_LIMIT, "the model is past the limit of %d signals", SIGNAL_LIMIT);
    PUSH(network->algebra->scope, network->signals, (Signal){name, false, 0});
    return network->signals.count - 1;
}

size_t network_add_input(Network *network, const char *name) {
    const Term output = {network_add_signal(network, name), 1};
    network_add_equation(network,
                         (Equation){EQUATION_INPUT, true, 1, &output, .input = network->inputs.count, .origin = name});
    PUSH(network->algebra->scope, network->inputs, (Port){name, output.signal});
    return output.signal;
}

void network_add_equation(Network *network, Equation equation) {
    equation.terms = scope_copy(network->algebra->scope, equation.terms, equation.count, sizeof(Term));
    PUSH(network->algebra->scope, network->equations, equation);
}

void network_add_sum(Network *network, size_t output, const Term *terms, size_t count, double constant,
                     const char *origin) {
    Term *all = NEW(network->algebra->scope, Term, count + 1);
    all[0] = (Term){output, -1};
    for (size_t k = 0; k < count; k++)
        all[k + 1] = terms[k];
    PUSH(network->algebra->scope, network->equations,
         (Equation){EQUATION_LINEAR, true, count + 1, all, constant, .origin = origin});
}

void network_add_block(Network *network, size_t output, const Form *form, Term input, const char *origin) {
    if (form_is_constant(form) && form->rational.count == 0) {
        input.coefficient *= (double)form->rational.gain;
        network_add_sum(network, output, &input, 1, 0, origin);
    } else {
        network_add_equation(
            network, (Equation){EQUATION_BLOCK, true, 2, (Term[]){{output, 1}, input}, .form = form, .origin = origin});
    }
}

Network *network_of_form(Algebra *algebra, const Form *form) {
    Network *network = NEW(algebra->scope, Network, 1);
    *network = (Network){.algebra = algebra, .transfer = true};
    const size_t input = network_add_input(network, "u"), output = network_add_signal(network, "y");
    network_add_block(network, output, form, (Term){input, 1}, "y");
    PUSH(algebra->scope, network->outputs, (Port){"y", output});
    return network;
}

bool network_has(const Network *network, EquationKind kind) {
    for (size_t i = 0; i < network->equations.count; i++)
        if (network->equations.items[i].kind == kind)
            return true;
    return false;
}

size_t network_find(const Network *network, const char *name) {
    for (size_t i = 0; i < network->signals.count; i++)
        if (network->signals.items[i].name != NULL && strcmp(network->signals.items[i].name, name) == 0)
            return i;
    return NO_SIGNAL;
}

size_t port_find(Scope *scope, const Port *ports, size_t count, const char *name, const char *kind) {
    Text names = {.scope = scope};
    for (size_t i = 0; i < count; i++) {
        if (name == NULL || strcmp(ports[i].name, name) == 0)
            return i;
        if (i <= LISTED_NAMES)
            text_add(&names, "%s%s", i > 0 ? ", " : "", i < LISTED_NAMES ? ports[i].name : "...");
    }
    if (count == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "the model has no %s%s", kind,
                   kind[0] == 'i' ? "; declare one with 'input u', or run it with sim" : "");
    scope_fail(scope, BILIN_BAD_INPUT, "the model has no %s named %s; it has %s", kind, name, text_string(&names));
}

const char *signal_label(const Network *network, size_t signal) {
    if (network->signals.items[signal].name != NULL)
        return network->signals.items[signal].name;
    for (const Equation *equation = network->equations.items;
         equation < network->equations.items + network->equations.count; equation++)
        for (size_t k = 0; k < equation->count; k++)
            if (equation->terms[k].signal == signal)
                return equation->origin;
    return "a signal";
}

#define OWN_LIST(scope, list)                                                                                          \
    ((list).items = scope_copy(scope, (list).items, (list).count, sizeof *(list).items), (list).capacity = (list).count)

Network *network_draft(Algebra *algebra, const Network *network) {
    Network *draft = scope_copy(algebra->scope, network, 1, sizeof *network);
    draft->algebra = algebra;
    OWN_LIST(algebra->scope, draft->signals);
    OWN_LIST(algebra->scope, draft->equations);
    OWN_LIST(algebra->scope, draft->inputs);
    OWN_LIST(algebra->scope, draft->outputs);
    return draft;
}
