/* Applying choices to a source, and planning which definitions are computed once and which at each build. */
#include "language/script.h"

#include "base/text.h"
#include "language/evaluate.h"
#include "language/lexer.h"

#include <math.h>

typedef LIST(size_t) Indices;

struct Script {
    Definitions definitions; /* the parameters come first, in their order */
    size_t parameter_count;
    size_t model;
    const bool *needed; /* by the model, for each definition */
    Value *values;      /* of the definitions that are computed once */
    Indices steps;      /* the definitions that each build computes, in order */
};

static void add_parameter(Definitions *definitions, const char *text) {
    Scope *scope = definitions->scope;
    const Token token = token_first(scope, document_new(scope, "--vary", "", text));
    if (token.kind != TOKEN_NAME || token_after(scope, &token).kind != TOKEN_END || span_is(token.text, "s"))
        place_fail(scope, token.place, "this cannot be varied; give the name of a number in the model");
    const char *name = span_string(scope, token.text);
    if (definitions_find(definitions, name) != NO_DEFINITION)
        place_fail(scope, token.place, "%s is varied twice; give it one range", clipped(scope, name));
    definitions_add(definitions, name, ORIGIN_PARAMETER);
}

/* A later setting overrides an earlier one, and a parameter overrides both. */
static void add_setting(Definitions *definitions, const Statement *setting) {
    size_t index = definitions_find(definitions, setting->left.text);
    if (index == NO_DEFINITION)
        index = definitions_add(definitions, setting->left.text, ORIGIN_SETTING);
    if (definitions->list.items[index].origin == ORIGIN_SETTING)
        definitions->list.items[index].written = &setting->right;
}

static size_t add_statement(Definitions *definitions, const Statement *statement) {
    const char *name = statement->kind == STATEMENT_DEFINITION ? statement->left.text : NULL;
    size_t index = name != NULL ? definitions_find(definitions, name) : NO_DEFINITION;
    if (index == NO_DEFINITION)
        index = definitions_add(definitions, name, ORIGIN_SOURCE);
    Definition *definition = &definitions->list.items[index];
    if (definition->statement != NULL)
        place_fail(definitions->scope, statement->left.place,
                   "%s is already defined on line %zu; a name is defined once, so choose another",
                   clipped(definitions->scope, name), place_line(definition->statement->left.place));
    definition->statement = statement;
    if (definition->origin == ORIGIN_SOURCE)
        definition->written = &statement->right;
    return index;
}

/* Adds the settings and the statements. Returns the number of the model's definition. */
static size_t add_source(Definitions *definitions, const Source *source, const bilin_choices *choices) {
    Scope *scope = definitions->scope;
    const char *folder = source->document->folder;
    for (size_t i = 0; i < choices->setting_count; i++)
        add_setting(definitions, statement_parse(scope, "--set", folder, choices->settings[i], STATEMENT_DEFINITION));
    size_t model = 0;
    for (size_t i = 0; i < source->count; i++)
        model = add_statement(definitions, &source->statements[i]);
    if (choices->of != NULL)
        model = add_statement(definitions, statement_parse(scope, "--of", folder, choices->of, STATEMENT_EXPRESSION));
    return model;
}

static const bool *find_needed(const Definitions *definitions, const size_t *order, size_t model) {
    bool *needed = NEW(definitions->scope, bool, definitions->list.count);
    needed[model] = true;
    for (size_t i = definitions->list.count; i-- > 0;) {
        const Definition *definition = &definitions->list.items[order[i]];
        for (size_t k = 0; needed[order[i]] && k < definition->use_count; k++)
            needed[definition->uses[k].index] = true;
    }
    return needed;
}

static void check_choices_used(Scope *scope, const Script *script) {
    for (size_t i = 0; i < script->definitions.list.count; i++) {
        const Definition *definition = &script->definitions.list.items[i];
        if (script->needed[i] || (definition->origin != ORIGIN_PARAMETER && definition->origin != ORIGIN_SETTING))
            continue;
        const char *name = clipped(scope, definition->name);
        const char *likely = definition->statement == NULL ? definitions_suggest(&script->definitions, name) : NULL;
        const char *mend = likely != NULL ? text_format(scope, "; did you mean %s?", likely) : "";
        if (definition->origin == ORIGIN_PARAMETER)
            scope_fail(scope, BILIN_BAD_INPUT, "cannot vary %s: the model does not use that name%s", name, mend);
        scope_warn(scope, "--set %s has no effect: the model does not use that name%s", name, mend);
    }
}

/* Computes the definitions that depend on no parameter, and leaves to each build those that cannot be carried there. */
static void plan(Scope *scope, Script *script, const size_t *order) {
    const Definition *list = script->definitions.list.items;
    const size_t count = script->definitions.list.count;
    Indices fixed = {0};
    for (size_t i = 0; i < count; i++)
        if (script->needed[order[i]] && !list[order[i]].varies && order[i] != script->model)
            PUSH(scope, fixed, order[i]);
    script->values = NEW(scope, Value, count);
    Algebra algebra = algebra_start(scope, NULL);
    evaluate_definitions(&algebra, list, fixed.items, fixed.count, script->model, script->values);

    bool *wanted = NEW(scope, bool, count);
    wanted[script->model] = true;
    for (size_t i = count; i-- > 0;) {
        const Definition *definition = &list[order[i]];
        for (size_t k = 0; wanted[order[i]] && k < definition->use_count; k++) {
            const size_t used = definition->uses[k].index;
            wanted[used] = list[used].varies || !value_is_portable(script->values[used]);
        }
    }
    for (size_t i = 0; i < count; i++)
        if (wanted[order[i]] && list[order[i]].origin != ORIGIN_PARAMETER)
            PUSH(scope, script->steps, order[i]);
}

const Script *script_prepare(Scope *scope, const Source *source, const bilin_choices *choices,
                             const char *const *parameters, size_t parameter_count) {
    const bilin_choices chosen = choices != NULL ? *choices : (bilin_choices){0};
    Script *script = NEW(scope, Script, 1);
    Definitions *definitions = &script->definitions;
    *definitions = definitions_start(scope, parameter_count + chosen.setting_count + source->count);
    script->parameter_count = parameter_count;
    for (size_t i = 0; i < parameter_count; i++)
        add_parameter(definitions, parameters[i]);
    script->model = add_source(definitions, source, &chosen);
    definitions_bind(definitions, parameter_count > 0);
    const size_t *order = definitions_order(definitions);
    definitions_check_suffixes(definitions);
    script->needed = find_needed(definitions, order, script->model);
    check_choices_used(scope, script);
    plan(scope, script, order);
    return script;
}

const Block *script_build(Algebra *algebra, const Script *script, const double *values) {
    const Definition *list = script->definitions.list.items;
    Value *all = scope_copy(algebra->scope, script->values, script->definitions.list.count, sizeof(Value));
    for (size_t i = 0; i < script->parameter_count; i++) {
        if (!isfinite(values[i]))
            scope_fail(algebra->scope, BILIN_BAD_INPUT, "the value of %s must be finite", list[i].name);
        all[i] = value_of_number(algebra->scope, values[i]);
    }
    evaluate_definitions(algebra, list, script->steps.items, script->steps.count, script->model, all);
    return value_to_block(algebra, all[script->model]);
}

static void add_reading(Text *text, const Definition *definition) {
    if (definition->written == NULL)
        return;
    const char *formula = node_text(text->scope, definition->written);
    if (text->length > 0) /* without the ; a line that starts with - would continue the one before */
        text_add(text, "%s\n", definition->name == NULL && formula[0] == '-' ? ";" : "");
    if (definition->name != NULL)
        text_add(text, "%s%s = ", definition->name, definition_is_of_s(definition) ? "(s)" : "");
    text_add(text, "%s", formula);
}

const char *script_reading(Scope *scope, const Script *script) {
    const Definition *list = script->definitions.list.items;
    Text text = {.scope = scope};
    for (size_t i = 0; i < script->definitions.list.count; i++)
        if (script->needed[i] && i != script->model)
            add_reading(&text, &list[i]);
    add_reading(&text, &list[script->model]);
    return text_string(&text);
}
