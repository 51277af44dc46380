#include "language/instance.h"

#include "language/joining.h"

/* The model, or one part. */
typedef struct Instance {
    const Body *body;
    const char *prefix; /* of its names */
    const char *origin; /* "part R1"; NULL for the model */
    Value *values;      /* of its definitions */
    size_t *signals;    /* of its definitions, or NO_SIGNAL */
    size_t **nodes;     /* the signal of each variable of each node; an inner node has no through variables */
    struct Instance *parts;
} Instance;

typedef struct Builder {
    Interpreter *interpreter;
    Wiring *wiring;
    Scope *scope;
    const Instance *model;
} Builder;

static size_t terminal_count(const Body *body) {
    return body->element != NULL ? body->element->terminals.count : 0;
}

static size_t definition_signal(const Builder *builder, const Instance *instance, size_t index) {
    if (instance->signals[index] == NO_SIGNAL)
        instance->signals[index] =
            network_add_signal(builder->wiring->network, JOIN(builder->scope, instance->prefix,
                                                              instance->body->definitions.list.items[index].name));
    return instance->signals[index];
}

/* A terminal shares its across variables with `outer`, the node that it is at. An inner node has no `outer`. */
static size_t *node_signals(const Builder *builder, const char *prefix, const Junction *node, const size_t *outer) {
    const Statements variables = node->connector->parameters;
    size_t *signals = NEW(builder->scope, size_t, variables.count);
    for (size_t k = 0; k < variables.count; k++) {
        if (is_through(node->connector, k) == (outer != NULL))
            signals[k] = network_add_signal(builder->wiring->network, JOIN(builder->scope, prefix, node->name->text,
                                                                           ".", variables.items[k].left.text));
        else
            signals[k] = outer != NULL ? outer[k] : NO_SIGNAL;
    }
    return signals;
}

/* Makes every part and node before anything is computed, so that a dotted name can lead anywhere. */
static void expand(const Builder *builder, Instance *instance, const Instance *outer, const Part *part) {
    Scope *scope = builder->scope;
    const Body *body = instance->body;
    instance->signals = NEW(scope, size_t, body->definitions.list.count);
    for (size_t i = 0; i < body->definitions.list.count; i++)
        instance->signals[i] = NO_SIGNAL;
    instance->nodes = NEW(scope, size_t *, body->nodes.count);
    for (size_t i = 0; i < body->nodes.count; i++)
        instance->nodes[i] =
            node_signals(builder, instance->prefix, &body->nodes.items[i],
                         outer != NULL && i < terminal_count(body) ? outer->nodes[part->nodes[i]] : NULL);
    instance->parts = body->parts.count > 0 ? NEW(scope, Instance, body->parts.count) : NULL;
    for (size_t i = 0; i < body->parts.count; i++) {
        const Part *inner = &body->parts.items[i];
        const char *name = inner->statement->left.text;
        instance->parts[i] = (Instance){inner->element, JOIN(scope, instance->prefix, name, "."),
                                        .origin = JOIN(scope, "part ", instance->prefix, name)};
        expand(builder, &instance->parts[i], instance, inner);
    }
}

static size_t member_signal(const Builder *builder, const Instance *instance, const Member *member) {
    for (size_t i = 0; i < member->depth; i++)
        instance = &instance->parts[member->parts[i]];
    return member->variable != NOT_FOUND ? instance->nodes[member->index][member->variable]
                                         : definition_signal(builder, instance, member->index);
}

/* Gives values to the definitions that are signals before anything is computed. */
static void start_signals(const Builder *builder, const Instance *instance) {
    const Definitions *definitions = &instance->body->definitions;
    for (size_t i = 0; i < definitions->list.count; i++) {
        const Definition *definition = &definitions->list.items[i];
        if (definition->origin == ORIGIN_INPUT)
            instance->signals[i] = network_add_input(builder->wiring->network, JOIN(builder->scope, definition->name));
        if (definition->origin == ORIGIN_TIME) {
            instance->values[i] = signal_of_time(builder->wiring);
        } else if (definition->origin == ORIGIN_MODEL) {
            instance->values[i] = builder->model->values[definition->outer];
        } else if (definition->origin == ORIGIN_MEMBER) {
            instance->values[i] =
                signal_value(builder->scope, (Term){member_signal(builder, instance, definition->member), 1});
        } else if (definition->origin == ORIGIN_INPUT || definition->origin == ORIGIN_UNKNOWN || definition->early) {
            const Value given = instance->values[i];
            instance->values[i] = signal_value(builder->scope, (Term){definition_signal(builder, instance, i), 1});
            builder->wiring->origin = builder->wiring->network->signals.items[instance->signals[i]].name;
            if (definition->origin == ORIGIN_PARAMETER)
                signal_define(builder->wiring, instance->signals[i], NULL, given, NO_SIGNAL);
        }
    }
}

static const char *origin_of(const Builder *builder, const Instance *instance, const Definition *definition) {
    const Statement *statement = definition->statement;
    if (instance->origin != NULL)
        return instance->origin;
    if (definition->name != NULL)
        return JOIN(builder->scope, definition->name);
    if (statement == NULL)
        return "the output";
    if (statement->kind == STATEMENT_PART)
        return JOIN(builder->scope, "part ", statement->left.text);
    if (statement->kind == STATEMENT_DEFINITION && definition_has(definition, TRAIT_SIGNAL) &&
        definition->origin == ORIGIN_PIECE)
        return JOIN(builder->scope, statement->left.text);
    return text_format(builder->scope, "the %s on line %zu",
                       statement->kind == STATEMENT_OUTPUT ? "output" : "equation", statement->line);
}

static void compute(const Builder *builder, const Instance *instance, size_t index) {
    Wiring *wiring = builder->wiring;
    const Definition *definition = &instance->body->definitions.list.items[index];
    if (definition_has(definition, TRAIT_SIGNAL))
        wiring->origin = origin_of(builder, instance, definition);
    const size_t fresh = wiring->network->signals.count;
    Value value = interpret(builder->interpreter, definition, instance->values);
    const bool signal = value.kind == VALUE_SIGNAL;
    if (definition->origin == ORIGIN_EQUATION) {
        signal_equate(wiring, value);
    } else if (definition->name != NULL && (signal || instance->signals[index] != NO_SIGNAL)) {
        const char *name =
            instance->origin == NULL ? wiring->origin : JOIN(builder->scope, instance->prefix, definition->name);
        instance->signals[index] = signal_define(wiring, instance->signals[index], name, value, fresh);
        if (signal || definition->early)
            value = signal_value(builder->scope, (Term){instance->signals[index], 1});
    } else if (signal && definition->origin == ORIGIN_VALUE) {
        value = signal_value(builder->scope, signal_term(wiring, value));
    }
    instance->values[index] = value;
}

/* An initial value of [] is none. */
static void set_start(const Builder *builder, const Instance *instance, Start start) {
    const Definition *list = instance->body->definitions.list.items;
    const Value target = instance->values[start.target], value = instance->values[start.value];
    builder->interpreter->place = list[start.target].statement->left.place;
    if (target.kind != VALUE_SIGNAL || target.signal->terms[0].coefficient != 1)
        scope_fail(builder->scope, BILIN_BAD_INPUT, "only an unknown or its derivative can have an initial value");
    if (value.kind == VALUE_MATRIX && matrix_size(*value.matrix) == 0)
        return;
    if (list[start.value].written != NULL)
        builder->interpreter->place = list[start.value].written->place;
    Signal *signal = &builder->wiring->network->signals.items[target.signal->terms[0].signal];
    const double number = value_to_real(builder->scope, value);
    if (signal->given && signal->start != number)
        scope_fail(builder->scope, BILIN_BAD_INPUT, "%s is given two initial values, %g and %g; remove one",
                   signal->name != NULL ? signal->name : "this", signal->start, number);
    signal->given = true;
    signal->start = number;
}

/* At each node, the flows into the parts add up to the flow into the element, if it is a terminal, or else to zero. */
static void balance_nodes(const Builder *builder, const Instance *instance) {
    Scope *scope = builder->scope;
    const Body *body = instance->body;
    const size_t ***ends = NEW(scope, const size_t **, body->nodes.count); /* the terminals at each node */
    size_t *found = NEW(scope, size_t, body->nodes.count);
    for (size_t i = 0; i < body->nodes.count; i++)
        ends[i] = NEW(scope, const size_t *, body->nodes.items[i].touches);
    for (size_t i = 0; i < body->parts.count; i++)
        for (size_t k = 0; k < terminal_count(body->parts.items[i].element); k++) {
            const size_t node = body->parts.items[i].nodes[k];
            ends[node][found[node]++] = instance->parts[i].nodes[k];
        }
    for (size_t i = 0; i < body->nodes.count; i++) {
        const Junction *node = &body->nodes.items[i];
        for (size_t k = 0; node->touches > 0 && k < node->connector->parameters.count; k++) {
            if (!is_through(node->connector, k))
                continue;
            Term *terms = NEW(scope, Term, node->touches + 1);
            for (size_t end = 0; end < node->touches; end++)
                terms[end] = (Term){ends[i][end][k], 1};
            terms[node->touches] = (Term){instance->nodes[i][k], -1};
            PUSH(scope, builder->wiring->network->equations,
                 (Equation){EQUATION_LINEAR, false, node->touches + (i < terminal_count(body)), terms,
                            .origin = JOIN(scope, "node ", instance->prefix, node->name->text)});
        }
    }
}

static void build_part(const Builder *builder, Instance *instance, const Instance *outer, const Part *part);

/* Parts come last, when it is known which of their definitions are read from outside. */
static void finish(const Builder *builder, const Instance *instance) {
    const Body *body = instance->body;
    for (size_t i = 0; i < body->starts.count; i++)
        set_start(builder, instance, body->starts.items[i]);
    for (size_t i = 0; i < body->parts.count; i++)
        build_part(builder, &instance->parts[i], instance, &body->parts.items[i]);
    if (body->parts.count > 0)
        balance_nodes(builder, instance);
}

static void build_part(const Builder *builder, Instance *instance, const Instance *outer, const Part *part) {
    const Body *body = instance->body;
    const size_t count = body->definitions.list.count;
    builder->interpreter->part = part->statement;
    builder->interpreter->place = part->statement->left.place;
    builder->wiring->prefix = instance->prefix;
    instance->values = NEW(builder->scope, Value, count);
    start_signals(builder, instance);
    builder->wiring->origin = instance->origin;
    for (size_t i = 0; i < count; i++) {
        const size_t index = body->order[i];
        if (index < body->element->parameters.count && part->arguments[index] != NOT_FOUND) {
            instance->values[index] = outer->values[part->arguments[index]];
            if (instance->signals[index] != NO_SIGNAL)
                signal_define(builder->wiring, instance->signals[index], NULL, instance->values[index], NO_SIGNAL);
        } else if (body->definitions.list.items[index].written != NULL) {
            compute(builder, instance, index);
        }
    }
    finish(builder, instance);
}

/* An expression is named by its text, except that the model's own is y if that name is free. */
static const char *output_name(const Builder *builder, const Definition *definition) {
    if (definition->name != NULL)
        return JOIN(builder->scope, definition->name);
    const bool unnamed = definition->statement == NULL && definition->written->kind != NODE_NAME &&
                         definitions_find(&builder->model->body->definitions, "y") == NOT_FOUND;
    return unnamed ? "y" : node_text(builder->scope, definition->written);
}

static void add_output(const Builder *builder, const Definition *definition, Value value, Names *taken) {
    Network *network = builder->wiring->network;
    const char *name = output_name(builder, definition);
    if (names_find(taken, name) != NOT_FOUND)
        return;
    names_put(builder->scope, taken, name, 0);
    builder->interpreter->place =
        definition->written != NULL ? definition->written->place : definition->statement->left.place;
    builder->wiring->origin = name;
    if (value.kind == VALUE_BLOCK && !value_is_constant(value))
        scope_fail(
            builder->scope, BILIN_BAD_INPUT,
            "%s is a transfer function, not a signal; declare an input u and multiply by it, or remove the word output",
            clipped(builder->scope, name));
    const size_t signal = signal_whole(builder->wiring, value);
    if (network->signals.items[signal].name == NULL)
        network->signals.items[signal].name = name;
    PUSH(builder->scope, network->outputs, (Port){name, signal});
}

void instance_build(Interpreter *interpreter, const Body *model, Indices steps, Value *values) {
    Instance instance = {model, "", .values = values};
    const Builder builder = {interpreter, interpreter->wiring, interpreter->algebra->scope, &instance};
    network_reserve(builder.wiring->network, 2 * (size_t)model->size + model->definitions.list.count);
    expand(&builder, &instance, NULL, NULL);
    start_signals(&builder, &instance);
    for (size_t i = 0; i < steps.count; i++)
        compute(&builder, &instance, steps.items[i]);
    Names taken = {0};
    for (size_t i = 0; i < model->outputs.count; i++)
        add_output(&builder, &model->definitions.list.items[model->outputs.items[i]], values[model->outputs.items[i]],
                   &taken);
    finish(&builder, &instance);
    builder.wiring->network->implicit = model->implicit;
}
