/* Parts: finding their elements, and matching their arguments and nodes. */
#include "base/text.h"
#include "language/body.h"
#include "network/network.h"

/* A few warnings of loose nodes show the trouble; more would bury the result. */
enum { LOOSE_NODES_SHOWN = 5 };

static void check_distinct(Scope *scope, Statements list) {
    Names seen = {0};
    for (size_t i = 0; i < list.count; i++) {
        const Node *name = &list.items[i].left;
        if (names_find(&seen, name->text) != NOT_FOUND)
            place_fail(scope, name->place, "%s comes twice in this list; choose another name",
                       clipped(scope, name->text));
        names_put(scope, &seen, name->text, i);
    }
}

void catalogue_add(Scope *scope, Catalogue *catalogue, Statements statements) {
    for (const Statement *statement = statements.items; statement < statements.items + statements.count; statement++) {
        if (statement->kind != STATEMENT_CONNECTOR && statement->kind != STATEMENT_ELEMENT)
            continue;
        Names *names = statement->kind == STATEMENT_CONNECTOR ? &catalogue->connectors : &catalogue->elements;
        const Node *name = &statement->left;
        const size_t earlier = names_find(names, name->text);
        if (earlier != NOT_FOUND && name->place.document->built_in)
            continue;
        const Place *place = earlier != NOT_FOUND ? &catalogue->statements.items[earlier]->left.place : NULL;
        if (place != NULL && !place->document->built_in)
            place_fail(scope, name->place, "%s is already defined on %s; choose another name",
                       clipped(scope, name->text), place_line_from(scope, *place, name->place));
        check_distinct(scope, statement->parameters);
        check_distinct(scope, statement->terminals);
        names_put(scope, names, name->text, catalogue->statements.count);
        PUSH(scope, catalogue->statements, statement);
        PUSH(scope, catalogue->bodies, NULL);
    }
}

static size_t look_up(Scope *scope, const Names *names, const Node *name, const char *kind) {
    const size_t index = names_find(names, name->text);
    if (index == NOT_FOUND)
        place_fail(scope, name->place, "unknown %s %s%s", kind, clipped(scope, name->text),
                   names_mend(scope, names, name->text, "; define it, or bring it in with use, as in use electrical"));
    return index;
}

static size_t add_node(Body *body, const Node *name, const Statement *connector) {
    Scope *scope = body->definitions.scope;
    names_put(scope, &body->node_names, name->text, body->nodes.count);
    PUSH(scope, body->nodes, (Junction){name, connector, .first_part = body->parts.count});
    body->size += (double)connector->parameters.count / 2;
    return body->nodes.count - 1;
}

static void prepare_element(Body *body, int depth) {
    Definitions *definitions = &body->definitions;
    const Catalogue *catalogue = body->catalogue;
    const Statement *element = body->element;
    for (size_t i = 0; i < element->parameters.count; i++) {
        const Statement *parameter = &element->parameters.items[i];
        if (node_is_name(&parameter->left, "s"))
            place_fail(definitions->scope, parameter->left.place, "s is the Laplace variable; choose another name");
        definitions_add(definitions, parameter->left.text, ORIGIN_ARGUMENT);
        definitions->list.items[i].statement = parameter;
        definitions->list.items[i].written = parameter->valued ? &parameter->right : NULL;
    }
    for (size_t i = 0; i < element->terminals.count; i++) {
        const Statement *terminal = &element->terminals.items[i];
        const size_t connector = look_up(definitions->scope, &catalogue->connectors, &terminal->right, "connector");
        add_node(body, &terminal->left, catalogue->statements.items[connector]);
    }
    body_declare(body, element->body);
    body_define(body, element->body);
    body_add_parts(body, element->body, depth);
    body_bind(body, false);
    body->order = definitions_order(definitions);
    body_check_nodes(body);
    body->size += 1;
    for (size_t i = 0; i < definitions->list.count; i++)
        body->size += definitions->list.items[i].origin == ORIGIN_UNKNOWN;
}

static const Body *find_element(Body *body, const Node *name, int depth) {
    Scope *scope = body->definitions.scope;
    Catalogue *catalogue = body->catalogue;
    const size_t index = look_up(scope, &catalogue->elements, name, "element");
    Body *element = catalogue->bodies.items[index];
    if (element != NULL && element->order == NULL)
        place_fail(scope, name->place, "element %s holds itself, directly or through other elements; use another here",
                   clipped(scope, name->text));
    if (depth + (element != NULL ? element->height : 0) >= NESTING_LIMIT)
        place_raise(scope, BILIN_LIMIT, name->place,
                    text_format(scope, "parts are nested past the limit of %d", NESTING_LIMIT));
    if (element == NULL) {
        element = catalogue->bodies.items[index] = body_new(scope, catalogue, catalogue->statements.items[index]);
        prepare_element(element, depth + 1);
    }
    return element;
}

/* resistor(R) at p, n */
static const char *usage(Scope *scope, const Statement *element) {
    Text text = {.scope = scope};
    text_add(&text, "%s(", element->left.text);
    statements_print(&text, element->parameters);
    text_add(&text, ")");
    for (size_t i = 0; i < element->terminals.count; i++)
        text_add(&text, "%s%s", i > 0 ? ", " : " at ", element->terminals.items[i].left.text);
    return clipped(scope, text_string(&text));
}

static const size_t *match_arguments(Body *body, const Statement *part, const Body *element) {
    Scope *scope = body->definitions.scope;
    const Statements parameters = element->element->parameters;
    const char *name = clipped(scope, part->right.text);
    size_t *arguments = NEW(scope, size_t, parameters.count);
    for (size_t i = 0; i < parameters.count; i++)
        arguments[i] = NOT_FOUND;
    for (size_t i = 0; i < part->parameters.count; i++) {
        const Statement *argument = &part->parameters.items[i];
        const bool named = argument->kind == STATEMENT_DEFINITION;
        const size_t k = named ? definitions_find(&element->definitions, argument->left.text) : i;
        if (k >= parameters.count && named)
            place_fail(scope, argument->left.place, "%s has no parameter %s; write %s", name,
                       clipped(scope, argument->left.text), usage(scope, element->element));
        if (k >= parameters.count)
            place_fail(scope, argument->right.place, "%s takes %zu parameter%s, not %zu; write %s", name,
                       parameters.count, parameters.count == 1 ? "" : "s", part->parameters.count,
                       usage(scope, element->element));
        if (arguments[k] != NOT_FOUND)
            place_fail(scope, argument->right.place, "the parameter %s is given twice; remove one",
                       clipped(scope, parameters.items[k].left.text));
        arguments[k] = body_add_tree(body, ORIGIN_VALUE, part, &argument->right);
    }
    for (size_t i = 0; i < parameters.count; i++)
        if (arguments[i] == NOT_FOUND && !parameters.items[i].valued)
            place_fail(scope, part->right.place, "%s needs its parameter %s; write %s", name,
                       clipped(scope, parameters.items[i].left.text), usage(scope, element->element));
    return arguments;
}

static _Noreturn void refuse_unlike(const Body *body, size_t index, const Statement *part, size_t terminal,
                                    const Statement *connector) {
    Scope *scope = body->definitions.scope;
    const Junction *node = &body->nodes.items[index];
    const Statement *first =
        node->first_part < body->parts.count ? body->parts.items[node->first_part].statement : part;
    const bool own = body->element != NULL && index < body->element->terminals.count;
    place_fail(scope, part->terminals.items[terminal].left.place,
               "node %s joins unlike connectors: %s of %s %s and %s of part %s; give each kind a node of its own",
               node->name->text, node->connector->left.text, own ? "element" : "part",
               (own ? body->element : first)->left.text, connector->left.text, part->left.text);
}

static const size_t *match_nodes(Body *body, const Statement *part, const Body *element) {
    Scope *scope = body->definitions.scope;
    const size_t count = element->element->terminals.count;
    if (part->terminals.count != count)
        place_fail(scope, part->terminals.count > count ? part->terminals.items[count].left.place : part->right.place,
                   "part %s needs %zu node%s, one for each terminal, not %zu; write %s",
                   clipped(scope, part->left.text), count, count == 1 ? "" : "s", part->terminals.count,
                   usage(scope, element->element));
    size_t *nodes = NEW(scope, size_t, count);
    for (size_t i = 0; i < count; i++) {
        const Node *name = &part->terminals.items[i].left;
        const Statement *connector = element->nodes.items[i].connector;
        nodes[i] = names_find(&body->node_names, name->text);
        if (nodes[i] == NOT_FOUND)
            nodes[i] = add_node(body, name, connector);
        if (body->nodes.items[nodes[i]].connector != connector)
            refuse_unlike(body, nodes[i], part, i, connector);
        body->nodes.items[nodes[i]].touches++;
    }
    return nodes;
}

static void add_part(Body *body, const Statement *statement, int depth) {
    Scope *scope = body->definitions.scope;
    const Node *name = &statement->left;
    const size_t earlier = names_find(&body->part_names, name->text);
    if (earlier != NOT_FOUND)
        place_fail(scope, name->place, "there is already a part %s on %s; choose another name",
                   clipped(scope, name->text),
                   place_line_from(scope, body->parts.items[earlier].statement->left.place, name->place));
    Part part = {statement, .element = find_element(body, &statement->right, depth)};
    part.arguments = match_arguments(body, statement, part.element);
    part.nodes = match_nodes(body, statement, part.element);
    names_put(scope, &body->part_names, name->text, body->parts.count);
    PUSH(scope, body->parts, part);
    body->height = part.element->height >= body->height ? part.element->height + 1 : body->height;
    body->size += part.element->size;
    if (body->size > SIGNAL_LIMIT)
        place_raise(
            scope, BILIN_LIMIT, name->place,
            text_format(scope, "with this part the model is past the limit of %d signals and parts", SIGNAL_LIMIT));
}

void body_add_parts(Body *body, Statements statements, int depth) {
    for (size_t i = 0; i < statements.count; i++)
        if (statements.items[i].kind == STATEMENT_PART)
            add_part(body, &statements.items[i], depth);
}

void body_check_nodes(const Body *body) {
    Scope *scope = body->definitions.scope;
    size_t shown = 0;
    for (size_t i = body->element != NULL ? body->element->terminals.count : 0; i < body->nodes.count; i++) {
        const Junction *node = &body->nodes.items[i];
        const Statement *part = body->parts.items[node->first_part].statement;
        if (node->touches == 1 && !node->read && part->terminals.count > 1 && shown++ < LOOSE_NODES_SHOWN)
            scope_warn(scope, "%s: only part %s touches node %s, so nothing flows through that terminal%s",
                       place_name(scope, node->name->place), part->left.text, node->name->text,
                       names_mend(scope, &body->node_names, node->name->text, ""));
    }
}
