#include "simulation/unknowns.h"

#include "network/explicit.h"

typedef struct Chooser {
    const Network *network;
    bool *kept, *states; /* by signal; an input counts as a state */
    bool *defined;       /* by signal */
    bool *defining;      /* by equation */
    size_t *uses;
    Entry *definitions;
    size_t count;
} Chooser;

static void define(Chooser *chooser, size_t equation, size_t signal) {
    chooser->defining[equation] = chooser->defined[signal] = true;
    chooser->definitions[chooser->count++] = (Entry){(int)equation, (int)signal};
}

static bool is_free(const Chooser *chooser, size_t signal) {
    return signal != NO_SIGNAL && !chooser->kept[signal] && !chooser->defined[signal];
}

/* The one signal of a linear equation that is no state, if putting the others in its place adds no entries. */
static size_t given_by_states(const Chooser *chooser, const Equation *equation) {
    size_t found = NO_SIGNAL, others = 0;
    for (const Term *term = equation->terms; term < equation->terms + equation->count; term++) {
        others += chooser->states[term->signal];
        found = chooser->states[term->signal] ? found : term->signal;
    }
    if (others + 1 != equation->count)
        return NO_SIGNAL;
    return others * (chooser->uses[found] - 1) <= others + chooser->uses[found] ? found : NO_SIGNAL;
}

static void survey_signals(Chooser *chooser) {
    const Network *network = chooser->network;
    bool any = false;
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++) {
        if (e->kind != EQUATION_LINEAR && e->kind != EQUATION_OPERATION)
            chooser->kept[e->terms[0].signal] = true;
        if (e->kind == EQUATION_STATE || e->kind == EQUATION_INPUT)
            chooser->states[e->terms[0].signal] = true;
        for (const Term *term = e->terms; term < e->terms + e->count; term++)
            if (term->signal != NO_SIGNAL)
                chooser->uses[term->signal]++;
    }
    for (size_t i = 0; i < network->signals.count; i++)
        any |= chooser->kept[i];
    chooser->kept[0] |= !any; /* a method needs something to solve for */
}

static void choose_definitions(Chooser *chooser, bool read_slopes, Unknowns *unknowns) {
    const Equation *equations = chooser->network->equations.items;
    const size_t size = chooser->network->equations.count;
    const Assignment *chain = unknowns->chain, *end = chain + unknowns->chain_count;
    for (const Assignment *link = chain; link < end; link++)
        chooser->defining[link->equation] = chooser->defined[equations[link->equation].terms[0].signal] = true;
    for (size_t i = 0; i < size && read_slopes; i++)
        if (equations[i].kind == EQUATION_STATE && is_free(chooser, equations[i].terms[1].signal))
            define(chooser, i, equations[i].terms[1].signal);
    unknowns->slope_count = chooser->count;
    for (size_t i = 0; i < size; i++) {
        const bool open = equations[i].kind == EQUATION_LINEAR && !chooser->defining[i];
        const size_t signal = open ? given_by_states(chooser, &equations[i]) : NO_SIGNAL;
        if (is_free(chooser, signal))
            define(chooser, i, signal);
    }
    unknowns->sum_count = chooser->count - unknowns->slope_count;
    for (const Assignment *link = chain; link < end; link++)
        define(chooser, link->equation, equations[link->equation].terms[0].signal);
}

Unknowns choose_unknowns(Scope *scope, const Network *network, const bool *watched, bool read_slopes) {
    const size_t size = network->signals.count;
    Chooser chooser = {network,
                       scope_copy(scope, watched, size, sizeof(bool)),
                       NEW(scope, bool, size),
                       NEW(scope, bool, size),
                       NEW(scope, bool, size),
                       NEW(scope, size_t, size),
                       .definitions = NEW(scope, Entry, size)};
    survey_signals(&chooser);
    Unknowns unknowns = {0};
    unknowns.chain_count = explicit_chain(scope, network, chooser.kept, &unknowns.chain);
    choose_definitions(&chooser, read_slopes, &unknowns);
    Entry *kept = chooser.definitions + chooser.count;
    for (size_t i = 0, rows = 0, columns = 0; i < size; i++) {
        if (!chooser.defining[i])
            kept[rows++].row = (int)i;
        if (!chooser.defined[i])
            kept[columns++].column = (int)i;
    }
    unknowns.partition = (Partition){size, size - chooser.count, kept, chooser.definitions};
    return unknowns;
}
