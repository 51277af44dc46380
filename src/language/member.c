/* Names that no statement of a body defines: dotted names, the model's names inside an element, and the time. */
#include "base/text.h"
#include "language/body.h"
#include "language/function.h"

#include <string.h>

/* A message lists no more of a part's variables than this. */
enum { LISTED_VARIABLES = 8 };

static size_t find_variable(const Junction *node, const char *name) {
    for (size_t i = 0; i < node->connector->parameters.count; i++)
        if (node_is_name(&node->connector->parameters.items[i].left, name))
            return i;
    return NOT_FOUND;
}

static bool is_terminal(const Body *body, size_t node) {
    return body->element != NULL && node < body->element->terminals.count;
}

static void list_node(Scope *scope, Names *names, const char *prefix, const Body *body, size_t index) {
    const Junction *node = &body->nodes.items[index];
    for (size_t k = 0; k < node->connector->parameters.count; k++)
        if (is_terminal(body, index) || !is_through(node->connector, k))
            names_put(
                scope, names,
                text_format(scope, "%s%s.%s", prefix, node->name->text, node->connector->parameters.items[k].left.text),
                names->count);
}

/* The variables of a part, or of one of its nodes unless `node` is NOT_FOUND. */
static const char *list_variables(Scope *scope, const char *prefix, const Body *body, size_t node) {
    Names names = {0};
    for (size_t i = 0; i < body->nodes.count; i++)
        if (node == NOT_FOUND || node == i)
            list_node(scope, &names, prefix, body, i);
    for (size_t i = 0; node == NOT_FOUND && i < body->definitions.list.count; i++) {
        const Definition *definition = &body->definitions.list.items[i];
        if (definition->name != NULL && definition->statement != NULL)
            names_put(scope, &names, text_format(scope, "%s%s", prefix, definition->name), names.count);
    }
    const char *listed[LISTED_VARIABLES] = {0};
    for (size_t i = 0; i < names.capacity; i++)
        if (names.entries[i].name != NULL && names.entries[i].number < LISTED_VARIABLES)
            listed[names.entries[i].number] = names.entries[i].name;
    Text text = {.scope = scope};
    for (size_t i = 0; i < LISTED_VARIABLES && listed[i] != NULL; i++)
        text_add(&text, "%s%s", i > 0 ? ", " : "", listed[i]);
    text_add(&text, "%s", names.count > LISTED_VARIABLES ? ", ..." : names.count == 0 ? "none" : "");
    return text_string(&text);
}

/* `rest` is the tail of the name that means nothing in `body`, and `head` its first word. */
static _Noreturn void refuse_member(const Body *body, const Node *name, const char *rest, const char *head) {
    Scope *scope = body->definitions.scope;
    const char *prefix = span_string(scope, (Span){name->text, (size_t)(rest - name->text)});
    const char *whole = clipped(scope, name->text);
    const size_t node = names_find(&body->node_names, head);
    if (node != NOT_FOUND)
        place_fail(scope, name->place, "unknown name %s; that %s has %s%s", whole,
                   is_terminal(body, node) ? "terminal" : "node", list_variables(scope, prefix, body, node),
                   is_terminal(body, node) ? "" : ", and a flow belongs to a part's terminal");
    if (rest > name->text)
        place_fail(scope, name->place, "unknown name %s; that part has %s", whole,
                   list_variables(scope, prefix, body, NOT_FOUND));
    place_fail(scope, name->place, "unknown name %s: there is no part or node %s%s", whole, clipped(scope, head),
               names_mend(scope, &body->node_names, head,
                          names_mend(scope, &body->part_names, head, "; for a product, write * and not a dot")));
}

/* Whether `rest`, whose first word is `head`, names a variable of the body itself; `*member` then leads to it. */
static bool find_own(const Body *body, const char *rest, const char *head, Member *member) {
    const char *dot = strchr(rest, '.');
    member->variable = NOT_FOUND;
    if (dot == NULL) {
        member->index = definitions_find(&body->definitions, rest);
        return member->index != NOT_FOUND && body->definitions.list.items[member->index].statement != NULL;
    }
    member->index = names_find(&body->node_names, head);
    if (member->index == NOT_FOUND)
        return false;
    const Junction *node = &body->nodes.items[member->index];
    member->variable = find_variable(node, dot + 1);
    return member->variable != NOT_FOUND &&
           (is_terminal(body, member->index) || !is_through(node->connector, member->variable));
}

static const Member *find_member(Body *start, const Node *name) {
    Scope *scope = start->definitions.scope;
    Member *member = NEW(scope, Member, 1);
    Indices parts = {0};
    const Body *body = start;
    for (const char *rest = name->text;;) {
        const size_t length = strcspn(rest, ".");
        const char *head = span_string(scope, (Span){rest, length});
        if (find_own(body, rest, head, member))
            break;
        const size_t part = names_find(&body->part_names, head);
        if (part == NOT_FOUND || rest[length] == '\0')
            refuse_member(body, name, rest, head);
        PUSH(scope, parts, part);
        body = body->parts.items[part].element;
        rest += length + 1;
    }
    member->depth = parts.count;
    member->parts = parts.items;
    if (member->variable != NOT_FOUND && parts.count == 0)
        start->nodes.items[member->index].read = true;
    if (member->variable != NOT_FOUND && parts.count == 1 && is_terminal(body, member->index) &&
        !is_through(body->nodes.items[member->index].connector, member->variable))
        start->nodes.items[start->parts.items[parts.items[0]].nodes[member->index]].read = true;
    return member;
}

static bool is_built_in(const Node *name) {
    double complex constant = 0;
    return node_is_name(name, "t") || constant_find(name->text, &constant);
}

/* An element sees the model's names, but one from another file keeps the built-in meaning of t, e and the like. */
static size_t find_outer(const Body *body, const Node *name) {
    const Definitions *model = &body->catalogue->model->definitions;
    const size_t index = body->element != NULL ? definitions_find(model, name->text) : NOT_FOUND;
    const Statement *statement = index != NOT_FOUND ? model->list.items[index].statement : NULL;
    return is_built_in(name) && statement != NULL && statement->left.place.document != name->place.document ? NOT_FOUND
                                                                                                            : index;
}

static void refuse_bare_name(const Body *body, const Node *name) {
    if (is_built_in(name))
        return;
    Scope *scope = body->definitions.scope;
    const size_t node = names_find(&body->node_names, name->text), part = names_find(&body->part_names, name->text);
    const char *word = clipped(scope, name->text);
    if (node != NOT_FOUND)
        place_fail(scope, name->place, "%s is a node, not a signal; write one of its variables: %s", word,
                   list_variables(scope, "", body, node));
    if (part != NOT_FOUND)
        place_fail(scope, name->place,
                   "%s is a part and has no value; define %s = ..., or write one of its variables: %s", word, word,
                   list_variables(scope, text_format(scope, "%s.", word), body->parts.items[part].element, NOT_FOUND));
}

size_t body_resolve(Body *body, const Node *name) {
    Definitions *definitions = &body->definitions;
    size_t index = definitions_find(definitions, name->text);
    if (index != NOT_FOUND)
        return index;
    const size_t outer = node_is_dotted(name) ? NOT_FOUND : find_outer(body, name);
    if (node_is_dotted(name)) {
        const Member *member = find_member(body, name);
        index = definitions_add(definitions, name->text, ORIGIN_MEMBER);
        definitions->list.items[index].member = member;
    } else if (outer != NOT_FOUND) {
        index = definitions_add(definitions, name->text, ORIGIN_MODEL);
        definitions->list.items[index].outer = outer;
        body->catalogue->model->definitions.list.items[outer].shared = true;
    } else if (node_is_name(name, "t")) {
        index = definitions_add(definitions, name->text, ORIGIN_TIME);
    } else {
        refuse_bare_name(body, name);
    }
    return index;
}
