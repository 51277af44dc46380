#include "language/transcript.h"

#include "language/joining.h"

/* Without the ; a line that starts with - would continue the one before. */
static void add_line(Text *text, const char *line) {
    if (text->length > 0)
        APPEND(text, line[0] == '-' ? ";" : "", "\n");
    APPEND(text, line);
}

static void add_definition(Text *text, const Definition *definition) {
    if (definition->written == NULL)
        return;
    if (definition->name == NULL) {
        add_line(text, node_text(text->scope, definition->written));
        return;
    }
    add_line(text, definition->name);
    APPEND(text, definition_is_of_s(definition) ? "(s)" : "", " = ");
    node_print(text, definition->written);
}

const char *transcript_of_definitions(Scope *scope, const Definitions *definitions, const bool *needed, size_t model) {
    Text text = {.scope = scope};
    for (size_t i = 0; i < definitions->list.count; i++)
        if (needed[i] && i != model)
            add_definition(&text, &definitions->list.items[i]);
    add_definition(&text, &definitions->list.items[model]);
    return text_string(&text);
}

void statements_print(Text *text, Statements list) {
    for (const Statement *item = list.items; item < list.items + list.count; item++) {
        const bool labelled = item->left.text != NULL && !item->valued && item->right.text != NULL;
        APPEND(text, item > list.items ? ", " : "", labelled ? item->right.text : "", labelled ? " " : "");
        if (item->left.text != NULL)
            APPEND(text, item->left.text, item->valued ? " = " : "");
        if (item->left.text == NULL || item->valued)
            node_print(text, &item->right);
    }
}

/* A part, a connector, or the first line of an element. */
static void add_heading(Text *text, const Statement *statement, const char *word) {
    const bool part = statement->kind == STATEMENT_PART;
    APPEND(text, word, " ", statement->left.text, part ? " = " : "", part ? statement->right.text : "", "(");
    statements_print(text, statement->parameters);
    APPEND(text, ")", statement->terminals.count == 0 ? "" : part ? " at " : " with ");
    statements_print(text, statement->terminals);
}

static void add_statement(Text *text, const Statement *statement, const char *indent) {
    static const char *const words[] = {
        [STATEMENT_EXPRESSION] = "",     [STATEMENT_DEFINITION] = "",        [STATEMENT_EQUATION] = "",
        [STATEMENT_INPUT] = "input ",    [STATEMENT_OUTPUT] = "output ",     [STATEMENT_VARIABLE] = "var ",
        [STATEMENT_START] = "var ",      [STATEMENT_USE] = "use ",           [STATEMENT_PART] = "part",
        [STATEMENT_ELEMENT] = "element", [STATEMENT_CONNECTOR] = "connector"};
    const StatementKind kind = statement->kind;
    const bool right_only = kind == STATEMENT_EXPRESSION || kind == STATEMENT_OUTPUT || kind == STATEMENT_USE;
    const char *first = node_text(text->scope, right_only ? &statement->right : &statement->left);
    if (text->length > 0)
        APPEND(text, first[0] == '-' && words[kind][0] == '\0' ? ";" : "", "\n", indent);
    if (kind >= STATEMENT_PART)
        add_heading(text, statement, words[kind]);
    else
        APPEND(text, words[kind], first, statement->valued ? " = " : "");
    if (statement->valued)
        node_print(text, &statement->right);
    for (size_t i = 0; i < statement->body.count; i++)
        add_statement(text, &statement->body.items[i], "    ");
    if (kind == STATEMENT_ELEMENT)
        APPEND(text, "\nend");
}

/* A signal that is set to a number is shown with 0*t added, so that it reads back as a signal. */
static Node tree_in_force(Scope *scope, const Definitions *definitions, const Definition *definition) {
    bool stepped = definition->early;
    for (size_t k = 0; k < definition->use_count; k++)
        stepped = stepped && !definition_has(&definitions->list.items[definition->uses[k].index], TRAIT_SIGNAL);
    if (!stepped)
        return *definition->written;
    const Node terms[] = {*definition->written, {.kind = NODE_NAME, .text = "0*t"}};
    return (Node){.kind = NODE_SUM, .count = 2, .parts = scope_copy(scope, terms, 2, sizeof(Node))};
}

const char *transcript_of_statements(Scope *scope, const Definitions *definitions, Statements statements,
                                     const Node *of) {
    Text text = {.scope = scope};
    Names starts = {0}; /* the settings that are initial values */
    for (size_t i = 0; i < definitions->list.count; i++) {
        const Definition *definition = &definitions->list.items[i];
        if (definition->origin == ORIGIN_SETTING && definitions_find(definitions, definition->name) != i)
            names_put(scope, &starts, definition->name, i);
        else if (definition->origin == ORIGIN_SETTING && definition->statement == NULL)
            add_definition(&text, definition);
    }
    for (size_t i = 0; i < statements.count; i++) {
        Statement statement = statements.items[i];
        const size_t index = statement.kind == STATEMENT_DEFINITION ? definitions_find(definitions, statement.left.text)
                             : statement.kind == STATEMENT_VARIABLE ? names_find(&starts, statement.left.text)
                                                                    : NOT_FOUND;
        if (index != NOT_FOUND && definitions->list.items[index].written != NULL) {
            statement.right = tree_in_force(scope, definitions, &definitions->list.items[index]);
            statement.valued = true;
        }
        if (of == NULL || statement.kind != STATEMENT_EXPRESSION)
            add_statement(&text, &statement, "");
    }
    if (of != NULL)
        add_line(&text, node_text(scope, of));
    return text_string(&text);
}
