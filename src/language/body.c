/* Turning statements into definitions. */
#include "language/body.h"

Body *body_new(Scope *scope, Catalogue *catalogue, const Statement *element) {
    Body *body = NEW(scope, Body, 1);
    *body = (Body){catalogue, element, .definitions = {.scope = scope}};
    return body;
}

size_t body_add_tree(Body *body, Origin origin, const Statement *statement, const Node *tree) {
    const size_t index = definitions_add(&body->definitions, NULL, origin);
    body->definitions.list.items[index].statement = statement;
    body->definitions.list.items[index].written = tree;
    return index;
}

/* The setting or parameter that overrides a statement, or NOT_FOUND. Fails if its name is taken. */
static size_t find_override(const Body *body, const Statement *statement) {
    Scope *scope = body->definitions.scope;
    const Node *name = &statement->left;
    if (node_is_name(name, "s"))
        place_fail(scope, name->place, "s is the Laplace variable and cannot be defined; choose another name");
    const size_t index = definitions_find(&body->definitions, name->text);
    const Statement *earlier = index != NOT_FOUND ? body->definitions.list.items[index].statement : NULL;
    if (earlier != NULL)
        place_fail(scope, name->place, "%s is already %s on %s; a name is defined once, so choose another",
                   clipped(scope, name->text), earlier->kind == STATEMENT_INPUT ? "an input, declared" : "defined",
                   place_line_from(scope, earlier->left.place, name->place));
    return index;
}

static void declare(Body *body, const Statement *statement) {
    Scope *scope = body->definitions.scope;
    const bool input = statement->kind == STATEMENT_INPUT;
    size_t start = find_override(body, statement);
    if (input && start != NOT_FOUND)
        place_fail(scope, statement->left.place,
                   "%s is an input, so it cannot be set or varied; drive it with sim --input",
                   clipped(scope, statement->left.text));
    const size_t index =
        definitions_add(&body->definitions, statement->left.text, input ? ORIGIN_INPUT : ORIGIN_UNKNOWN);
    body->definitions.list.items[index].statement = statement;
    if (start == NOT_FOUND && statement->valued)
        start = body_add_tree(body, ORIGIN_VALUE, statement, &statement->right);
    if (start != NOT_FOUND)
        PUSH(scope, body->starts, (Start){index, start});
}

void body_declare(Body *body, Statements statements) {
    for (const Statement *statement = statements.items; statement < statements.items + statements.count; statement++) {
        if (statement->kind == STATEMENT_INPUT || statement->kind == STATEMENT_VARIABLE)
            declare(body, statement);
        body->implicit = body->implicit || statement->kind == STATEMENT_VARIABLE || statement->kind == STATEMENT_PART;
    }
}

/* An equation is kept as the difference of its sides. */
static void add_equation(Body *body, const Statement *statement) {
    Scope *scope = body->definitions.scope;
    const Node *left = &statement->left;
    if (left->kind == NODE_PRODUCT && left->count == 2 && left->parts[0].suffix == SUFFIX_BRACKET &&
        node_is_name(&left->parts[1], "t"))
        place_fail(scope, left->place, "a signal is written without (t); write %s = ...",
                   clipped(scope, left->parts[0].text));
    if (!body->implicit && body->element == NULL) {
        const bool slope = left->kind == NODE_PRIME && left->parts[0].kind == NODE_NAME;
        place_fail(scope, left->place,
                   "only a name can be defined; write G = ... or G(s) = ..., or for an equation declare its unknowns, "
                   "as in var %s",
                   slope ? clipped(scope, left->parts[0].text) : "x");
    }
    Node *nodes = NEW(scope, Node, 3);
    nodes[0] = (Node){.kind = NODE_SUM, .place = left->place, .count = 2, .parts = nodes + 1};
    nodes[1] = *left;
    nodes[2] = statement->right;
    nodes[2].inverse = true;
    body_add_tree(body, ORIGIN_EQUATION, statement, nodes);
}

static void define(Body *body, const Statement *statement) {
    Definitions *definitions = &body->definitions;
    size_t index = definitions_find(definitions, statement->left.text);
    if (index != NOT_FOUND && definitions->list.items[index].origin == ORIGIN_UNKNOWN) {
        add_equation(body, statement);
        return;
    }
    if (find_override(body, statement) == NOT_FOUND) {
        index = definitions_add(definitions, statement->left.text, ORIGIN_SOURCE);
        definitions->list.items[index].written = &statement->right;
    }
    definitions->list.items[index].statement = statement;
}

void body_define(Body *body, Statements statements) {
    Scope *scope = body->definitions.scope;
    for (const Statement *statement = statements.items; statement < statements.items + statements.count; statement++) {
        if (statement->kind == STATEMENT_DEFINITION) {
            define(body, statement);
        } else if (statement->kind == STATEMENT_EQUATION) {
            add_equation(body, statement);
        } else if (statement->kind == STATEMENT_OUTPUT) {
            PUSH(scope, body->outputs, body_add_tree(body, ORIGIN_VALUE, statement, &statement->right));
        } else if (statement->kind == STATEMENT_START) {
            const size_t target = body_add_tree(body, ORIGIN_VALUE, statement, &statement->left);
            PUSH(scope, body->starts, (Start){target, body_add_tree(body, ORIGIN_VALUE, statement, &statement->right)});
        }
    }
}

bool is_through(const Statement *connector, size_t variable) {
    return node_is_name(&connector->parameters.items[variable].right, "through");
}
