/* Applying choices to a source, and planning which definitions are computed once and which at each build. */
#include "language/script.h"

#include "language/instance.h"
#include "language/lexer.h"
#include "language/sampled.h"
#include "language/transcript.h"

#include <math.h>
#include <string.h>

struct Script {
    const Source *source;
    Body *body;
    size_t parameter_count;
    const Node *of; /* the expression that was chosen as the model, or NULL */
    size_t model;   /* the definition that is the model, or NOT_FOUND if that is made of signals */
    bool *needed;   /* by the model, for each definition */
    Value *values;  /* of the definitions that are computed once */
    Indices steps;  /* the definitions that each build computes, in order */
};

/* Definitions to compute in turn. */
typedef struct Run {
    Interpreter interpreter;
    const Script *script;
    Indices steps;
    Value *values;
} Run;

static void add_parameter(Definitions *definitions, const char *text) {
    Scope *scope = definitions->scope;
    const Token token = token_first(scope, document_new(scope, "--vary", "", text));
    if (token.kind != TOKEN_NAME || token_after(scope, &token).kind != TOKEN_END || span_is(token.text, "s") ||
        memchr(token.text.bytes, '.', token.text.length) != NULL)
        place_fail(scope, token.place, "this cannot be varied; give the name of a number in the model");
    const char *name = span_string(scope, token.text);
    if (definitions_find(definitions, name) != NOT_FOUND)
        place_fail(scope, token.place, "%s is varied twice; give it one range", clipped(scope, name));
    definitions_add(definitions, name, ORIGIN_PARAMETER);
}

/* A later setting overrides an earlier one, and a parameter overrides both. */
static void add_setting(Definitions *definitions, const Statement *setting) {
    size_t index = definitions_find(definitions, setting->left.text);
    if (index == NOT_FOUND)
        index = definitions_add(definitions, setting->left.text, ORIGIN_SETTING);
    if (definitions->list.items[index].origin == ORIGIN_SETTING)
        definitions->list.items[index].written = &setting->right;
}

static void add_source(Body *body, const Source *source) {
    const Statements lists[] = {source->used, source->own};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        catalogue_add(body->definitions.scope, body->catalogue, lists[i]);
        body_declare(body, lists[i]);
    }
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        body_define(body, lists[i]);
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        body_add_parts(body, lists[i], 0);
}

/* Adds the expression of --of, or else a bare last one. Returns its number, or NOT_FOUND. */
static size_t add_chosen(Script *script, const char *of) {
    const Statements own = script->source->own;
    size_t index = NOT_FOUND;
    if (own.items[own.count - 1].kind == STATEMENT_EXPRESSION)
        index = body_add_tree(script->body, ORIGIN_SOURCE, NULL, &own.items[own.count - 1].right);
    if (of == NULL)
        return index;
    script->of = &statement_parse(script->body->definitions.scope, "--of", script->source->document->folder, of,
                                  STATEMENT_EXPRESSION)
                      ->right;
    return body_add_tree(script->body, ORIGIN_SOURCE, NULL, script->of);
}

/* A terminal's across variable has no signal of its own name, so a dotted name in --to is made an output. Returns its
 * number, or NOT_FOUND. */
static size_t add_probe(Body *body, const char *to) {
    if (to == NULL || !body->implicit || strchr(to, '.') == NULL || strpbrk(to, " +-*/^('") != NULL)
        return NOT_FOUND;
    const Statement *statement = statement_parse(body->definitions.scope, "--to", "", to, STATEMENT_EXPRESSION);
    return body_add_tree(body, ORIGIN_VALUE, NULL, &statement->right);
}

/* The last name that the source's own statements define with one of these traits, or with any if they are 0. */
static size_t last_defined(const Script *script, unsigned traits) {
    const Definitions *definitions = &script->body->definitions;
    const Statements own = script->source->own;
    for (size_t i = own.count; i-- > 0;) {
        if (own.items[i].kind != STATEMENT_DEFINITION)
            continue;
        const size_t index = definitions_find(definitions, own.items[i].left.text);
        const Definition *definition = &definitions->list.items[index];
        if (definition->origin != ORIGIN_UNKNOWN && (traits == 0 || definition_has(definition, traits)))
            return index;
    }
    return NOT_FOUND;
}

/* With none declared, the output is the last signal defined, or else every unknown. */
static void choose_outputs(Script *script) {
    Body *body = script->body;
    Scope *scope = body->definitions.scope;
    const size_t last = last_defined(script, TRAIT_SIGNAL);
    if (last != NOT_FOUND)
        PUSH(scope, body->outputs, last);
    for (size_t i = 0; last == NOT_FOUND && i < body->definitions.list.count; i++)
        if (body->definitions.list.items[i].origin == ORIGIN_UNKNOWN)
            PUSH(scope, body->outputs, i);
}

static void choose_model(Script *script, size_t chosen) {
    Body *body = script->body;
    Scope *scope = body->definitions.scope;
    script->model = NOT_FOUND;
    if (chosen != NOT_FOUND && !definition_has(&body->definitions.list.items[chosen], TRAIT_SIGNAL)) {
        script->model = chosen;
    } else if (chosen != NOT_FOUND) {
        body->outputs.count = 0;
        PUSH(scope, body->outputs, chosen);
    } else if (body->outputs.count == 0) {
        choose_outputs(script);
    }
    if (chosen != NOT_FOUND || body->outputs.count > 0)
        return;
    bool signals = body->implicit;
    for (size_t i = 0; i < body->definitions.list.count; i++)
        signals = signals || body->definitions.list.items[i].origin == ORIGIN_INPUT;
    script->model = signals ? NOT_FOUND : last_defined(script, 0);
    if (script->model == NOT_FOUND)
        place_fail(scope, (Place){script->source->document, 0}, "the model has no output; %s",
                   body->parts.count > 0 ? "name one, as in output a.v for the node a"
                   : signals             ? "define a signal from its input, as in y = G*u"
                                         : "it only declares things, so use it from another file, or add parts");
}

/* Whether the model uses a definition's value directly. */
static bool is_root(const Script *script, size_t index) {
    const Definition *definition = &script->body->definitions.list.items[index];
    if (script->model != NOT_FOUND)
        return index == script->model;
    return definition_has(definition, TRAIT_SIGNAL) || definition->shared || definition->origin == ORIGIN_VALUE ||
           definition->origin == ORIGIN_EQUATION ||
           (definition->name != NULL && definitions_find(&script->body->definitions, definition->name) != index);
}

static void find_needed(Script *script) {
    const Body *body = script->body;
    const size_t count = body->definitions.list.count;
    bool *needed = script->needed = NEW(body->definitions.scope, bool, count);
    for (size_t i = count; i-- > 0;) {
        const size_t index = body->order[i];
        const Definition *definition = &body->definitions.list.items[index];
        needed[index] = needed[index] || is_root(script, index);
        for (size_t k = 0; needed[index] && k < definition->use_count; k++)
            needed[definition->uses[k].index] = true;
    }
}

static void check_choices_used(Scope *scope, const Script *script) {
    const Definitions *definitions = &script->body->definitions;
    for (size_t i = 0; i < definitions->list.count; i++) {
        const Definition *definition = &definitions->list.items[i];
        if (script->needed[i] || (definition->origin != ORIGIN_PARAMETER && definition->origin != ORIGIN_SETTING))
            continue;
        const char *name = clipped(scope, definition->name);
        const char *mend = definition->statement == NULL ? names_mend(scope, &definitions->names, name, "") : "";
        if (definition->origin == ORIGIN_PARAMETER)
            scope_fail(scope, BILIN_BAD_INPUT, "cannot vary %s: the model does not use that name%s", name, mend);
        scope_warn(scope, "--set %s has no effect: the model does not use that name%s", name, mend);
    }
}

/* The model's value is made a block, unless it is sampled. */
static void follow_plan(void *data) {
    Run *run = data;
    for (size_t i = 0; i < run->steps.count; i++) {
        const size_t index = run->steps.items[i];
        Value *value = &run->values[index];
        *value = interpret(&run->interpreter, &run->script->body->definitions.list.items[index], run->values);
        if (index == run->script->model && value->kind != VALUE_SAMPLED)
            *value = value_of_block(value_to_block(run->interpreter.algebra, *value));
    }
}

static bool is_fixed(const Script *script, size_t index) {
    const Definition *definition = &script->body->definitions.list.items[index];
    return index != script->model && definition->origin != ORIGIN_EQUATION &&
           !definition_has(definition, TRAIT_VARIES | TRAIT_SIGNAL);
}

/* Computes the definitions that depend on no parameter, and leaves to each build those that cannot be carried there. */
static void plan(Scope *scope, Script *script) {
    const Definition *list = script->body->definitions.list.items;
    const size_t count = script->body->definitions.list.count, *order = script->body->order;
    script->values = NEW(scope, Value, count);
    Algebra algebra = algebra_start(scope, NULL);
    Run run = {{.algebra = &algebra}, script, .values = script->values};
    for (size_t i = 0; i < count; i++)
        if (script->needed[order[i]] && is_fixed(script, order[i]))
            PUSH(scope, run.steps, order[i]);
    interpreter_run(&run.interpreter, follow_plan, &run);

    bool *wanted = NEW(scope, bool, count);
    for (size_t i = count; i-- > 0;) {
        const size_t index = order[i];
        wanted[index] = (wanted[index] || is_root(script, index)) &&
                        (!is_fixed(script, index) || !value_is_portable(script->values[index]));
        for (size_t k = 0; wanted[index] && k < list[index].use_count; k++)
            wanted[list[index].uses[k].index] = true;
    }
    for (size_t i = 0; i < count; i++) {
        const Definition *definition = &list[order[i]];
        if (wanted[order[i]] && (definition->written != NULL || definition->origin == ORIGIN_PIECE))
            PUSH(scope, script->steps, order[i]);
    }
}

const Script *script_prepare(Scope *scope, const Source *source, const bilin_choices *choices,
                             const char *const *parameters, size_t parameter_count) {
    const bilin_choices chosen = choices != NULL ? *choices : (bilin_choices){0};
    Catalogue *catalogue = NEW(scope, Catalogue, 1);
    Body *body = catalogue->model = body_new(scope, catalogue, NULL);
    Script *script = NEW(scope, Script, 1);
    *script = (Script){source, body, .parameter_count = parameter_count};
    for (size_t i = 0; i < parameter_count; i++)
        add_parameter(&body->definitions, parameters[i]);
    for (size_t i = 0; i < chosen.setting_count; i++)
        add_setting(&body->definitions, statement_parse(scope, "--set", source->document->folder, chosen.settings[i],
                                                        STATEMENT_DEFINITION));
    add_source(body, source);
    const size_t expression = add_chosen(script, chosen.of), probe = add_probe(body, chosen.to);
    body_bind(body, parameter_count > 0);
    body->order = definitions_order(&body->definitions);
    definitions_check_suffixes(&body->definitions);
    choose_model(script, expression);
    if (probe != NOT_FOUND)
        PUSH(scope, body->outputs, probe);
    if (script->model == NOT_FOUND)
        body_check_nodes(body);
    find_needed(script);
    check_choices_used(scope, script);
    plan(scope, script);
    return script;
}

static Run start_run(Algebra *algebra, const Script *script, const double *values) {
    const Definitions *definitions = &script->body->definitions;
    const Run run = {{algebra, .place = {script->source->document, 0}},
                     script,
                     script->steps,
                     scope_copy(algebra->scope, script->values, definitions->list.count, sizeof(Value))};
    for (size_t i = 0; i < script->parameter_count; i++) {
        if (!isfinite(values[i]))
            scope_fail(algebra->scope, BILIN_BAD_INPUT, "the value of %s must be finite",
                       definitions->list.items[i].name);
        run.values[i] = value_of_number(algebra->scope, values[i]);
    }
    return run;
}

const Block *script_build(Algebra *algebra, const Script *script, const double *values) {
    if (script_is_network(script))
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "the model is a network, not one transfer function");
    Run run = start_run(algebra, script, values);
    interpreter_run(&run.interpreter, follow_plan, &run);
    return value_to_block(algebra, run.values[script->model]);
}

bool script_is_network(const Script *script) {
    return script->model == NOT_FOUND ||
           definition_has(&script->body->definitions.list.items[script->model], TRAIT_SAMPLED);
}

/* A transfer function with sampled blocks runs from u to y. */
static void wire_transfer(Wiring *wiring, Value model) {
    Network *network = wiring->network;
    const Value input = signal_value(wiring->scope, (Term){network_add_input(network, "u"), 1});
    const size_t output = signal_whole(wiring, block_output(wiring, model, input, &network->literal_cut));
    network->signals.items[output].name = "y";
    PUSH(wiring->scope, network->outputs, (Port){"y", output});
    network->transfer = true;
}

static void run_network(void *data) {
    Run *run = data;
    if (run->script->model == NOT_FOUND) {
        instance_build(&run->interpreter, run->script->body, run->steps, run->values);
    } else {
        follow_plan(run);
        wire_transfer(run->interpreter.wiring, run->values[run->script->model]);
    }
}

const Network *script_build_network(Algebra *algebra, const Script *script, const double *values) {
    Run run = start_run(algebra, script, values);
    for (size_t i = 0; i < script->body->definitions.list.count; i++)
        if (value_is_portable(run.values[i]))
            run.values[i] = value_import(algebra, run.values[i]);
    Wiring wiring = wiring_start(algebra);
    run.interpreter.wiring = &wiring;
    interpreter_run(&run.interpreter, run_network, &run);
    wiring_finish(&wiring);
    return wiring.network;
}

const char *script_reading(Scope *scope, const Script *script) {
    const Definitions *definitions = &script->body->definitions;
    return script->model == NOT_FOUND ? transcript_of_statements(scope, definitions, script->source->own, script->of)
                                      : transcript_of_definitions(scope, definitions, script->needed, script->model);
}
