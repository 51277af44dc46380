#include "linear/loop.h"

#include "base/text.h"
#include "linear/linearize.h"
#include "linear/matrix.h"
#include "model/rewrite.h"

#include <string.h>

/* A message lists no more names than this. */
enum { LISTED_NAMES = 12 };

static size_t find_signal(Scope *scope, const Network *network, const char *name) {
    for (size_t k = 0; k < network->outputs.count && name != NULL; k++)
        if (strcmp(network->outputs.items[k].name, name) == 0)
            return network->outputs.items[k].signal;
    const size_t signal = name != NULL ? network_find(network, name) : NO_SIGNAL;
    if (signal != NO_SIGNAL)
        return signal;
    const Port *outputs = network->outputs.items;
    return outputs[port_find(scope, outputs, network->outputs.count, name,
                             name != NULL ? "signal or output" : "output")]
        .signal;
}

Channel channel_find(Scope *scope, const Network *network, const char *from, const char *to) {
    const size_t input = port_find(scope, network->inputs.items, network->inputs.count, from, "input");
    size_t source = 0;
    while (network->equations.items[source].kind != EQUATION_INPUT || network->equations.items[source].input != input)
        source++;
    return (Channel){source, find_signal(scope, network, to)};
}

const Network *network_closed(Algebra *algebra, const Network *network, Channel channel) {
    Network *closed = network_draft(algebra, network);
    Equation *source = &closed->equations.items[channel.source];
    const Term terms[2] = {source->terms[0], {channel.signal, 1}};
    *source = (Equation){EQUATION_LINEAR, true, 2, scope_copy(algebra->scope, terms, 2, sizeof(Term)),
                         .origin = source->origin};
    closed->inputs.count = 0;
    return closed;
}

/* Marks the signals that an equation of their own defines, and that come back to it. */
static bool *signals_in_loops(Algebra *algebra, const Network *network) {
    Scope *scope = algebra->scope;
    const size_t size = network->signals.count;
    bool *looped = NEW(scope, bool, size), *cyclic = NEW(scope, bool, size);
    if (network->equations.count != size)
        return looped;
    const FormMatrix graph = form_matrix_new(scope, size);
    const Form *one = form_constant(algebra, 1);
    for (size_t i = 0; i < size; i++) {
        const Equation *equation = &network->equations.items[i];
        FormEntry *terms = NEW(scope, FormEntry, equation->count);
        size_t count = 0;
        for (size_t k = 0; k < equation->count; k++)
            if (equation->terms[k].signal != NO_SIGNAL)
                terms[count++] = (FormEntry){equation->terms[k].signal, one};
        for (size_t k = 1; k < count; k++)
            cyclic[i] |= terms[k].column == terms[0].column;
        graph.rows[i] = form_row_of(algebra, terms, count);
    }
    const Partition partition = partition_of(scope, graph);
    for (const size_t *start = partition.starts; start < partition.starts + partition.count; start++)
        for (size_t place = start[0]; place < start[1]; place++) {
            const Equation *equation = &network->equations.items[partition.rows[place]];
            const size_t own = equation->directed ? partition.place_of[equation->terms[0].signal] : SIZE_MAX;
            if (own >= start[0] && own < start[1] && (start[1] - start[0] > 1 || cyclic[partition.rows[place]]))
                looped[equation->terms[0].signal] = true;
        }
    return looped;
}

static const char *list_signals(Scope *scope, const Network *network, const bool *chosen) {
    Text names = {.scope = scope};
    for (size_t i = 0, count = 0; i < network->signals.count && count <= LISTED_NAMES; i++)
        if (chosen[i] && network->signals.items[i].name != NULL) {
            text_add(&names, "%s%s", count > 0 ? ", " : "",
                     count < LISTED_NAMES ? network->signals.items[i].name : "...");
            count++;
        }
    return names.length > 0 ? text_string(&names) : NULL;
}

/* The signal to open the loop at, or NO_SIGNAL if the network's channel is itself the loop gain. */
static size_t choose_cut(Algebra *algebra, const Network *network, const char *name) {
    Scope *scope = algebra->scope;
    if (name == NULL && network->transfer) {
        if (network->literal_cut > 0)
            scope_note(scope, "the model is feedback(G, H), so the gain around that loop is taken");
        return network->literal_cut > 0 ? network->literal_cut - 1 : NO_SIGNAL;
    }
    const bool *looped = signals_in_loops(algebra, network);
    const char *choices = list_signals(scope, network, looped);
    if (name == NULL && choices == NULL) {
        scope_note(scope, "the model has no loop to open, so its transfer function is taken as the loop gain");
        return NO_SIGNAL;
    }
    if (name == NULL)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "say where to open the loop, with --break and one of %s; or take the model's transfer function as "
                   "the loop gain, with --as-loop",
                   choices);
    const size_t signal = network_find(network, name);
    if (signal == NO_SIGNAL || !looped[signal])
        scope_fail(scope, BILIN_BAD_INPUT, "--break %s: %s; %s%s", name,
                   signal == NO_SIGNAL ? "the model has no such signal" : "that is not a signal defined in a loop",
                   choices != NULL ? "choose one of " : "the model has none", choices != NULL ? choices : "");
    return signal;
}

/* All that read the signal read a new input instead. */
static Channel cut(Network *network, size_t signal) {
    Scope *scope = network->algebra->scope;
    const size_t count = network->equations.count, input = network_add_input(network, "the opened loop");
    bool defined = false;
    for (Equation *equation = network->equations.items; equation < network->equations.items + count; equation++) {
        Term *terms = scope_copy(scope, equation->terms, equation->count, sizeof(Term));
        const bool defines = !defined && equation->directed && terms[0].signal == signal;
        for (size_t k = defines; k < equation->count; k++)
            terms[k].signal = terms[k].signal == signal ? input : terms[k].signal;
        equation->terms = terms;
        defined |= defines;
    }
    const size_t output = network_add_signal(network, NULL);
    network_add_sum(network, output, &(Term){signal, -1}, 1, 0, "the opened loop");
    return (Channel){count, output};
}

/* Leaves the channel's ends as the only ports. */
static void keep_channel(Network *network, Channel channel) {
    Scope *scope = network->algebra->scope;
    for (size_t i = 0; i < network->equations.count; i++) {
        Equation *equation = &network->equations.items[i];
        equation->input = 0;
        if (equation->kind == EQUATION_INPUT && i != channel.source)
            equation->kind = EQUATION_LINEAR; /* its one term is 0 */
    }
    network->inputs.count = network->outputs.count = 0;
    PUSH(scope, network->inputs, (Port){"u", network->equations.items[channel.source].terms[0].signal});
    PUSH(scope, network->outputs, (Port){"y", channel.signal});
    network->transfer = true;
    network->literal_cut = 0;
}

const Network *network_loop_gain(Algebra *algebra, const Network *network, const char *break_at, const char *from,
                                 const char *to) {
    const size_t signal = choose_cut(algebra, network, break_at);
    Network *loop = network_draft(algebra, network_linearized(algebra, network));
    keep_channel(loop, signal != NO_SIGNAL ? cut(loop, signal) : channel_find(algebra->scope, loop, from, to));
    return loop;
}

static const char *own_text(Scope *scope, const char *text) {
    return text != NULL ? scope_copy(scope, text, strlen(text) + 1, 1) : NULL;
}

const Network *network_import(Algebra *algebra, const Network *loop) {
    Scope *scope = algebra->scope;
    Network *copy = network_draft(algebra, loop);
    for (size_t i = 0; i < copy->signals.count; i++)
        copy->signals.items[i].name = own_text(scope, copy->signals.items[i].name);
    for (size_t i = 0; i < copy->equations.count; i++) {
        Equation *equation = &copy->equations.items[i];
        equation->terms = scope_copy(scope, equation->terms, equation->count, sizeof(Term));
        equation->origin = own_text(scope, equation->origin);
        if (equation->form != NULL)
            equation->form = form_rewrite(algebra, equation->form, &(Rewriting){0});
    }
    return copy;
}
