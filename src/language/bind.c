/* Resolving names: each definition gets a copy of its tree in which they are references, constants or s. */
#include "base/text.h"
#include "language/definitions.h"
#include "language/function.h"

#include <string.h>

/* A longer name is not a product with its signs left out. */
enum { LONGEST_RUN_TOGETHER = 24 };

typedef struct Binder {
    Definitions *definitions;
    bool sweeping;
    bool structured; /* the tree being bound mentions s or a matrix */
    LIST(Node) uses; /* a stack: the references in the trees being bound */
} Binder;

static Node bind_node(Binder *binder, const Node *node);

/* Splits a name such as RCs into known ones, and returns their product; or NULL. */
static const char *as_product(const Definitions *definitions, const char *word) {
    const size_t length = strlen(word);
    if (length > LONGEST_RUN_TOGETHER)
        return NULL;
    const char *rests[LONGEST_RUN_TOGETHER + 1] = {0}; /* the product that spells the word from each letter on */
    for (size_t start = length; start-- > 0;) {
        for (size_t end = length; end > start && rests[start] == NULL; end--) {
            const char *name = span_string(definitions->scope, (Span){word + start, end - start});
            if (strcmp(name, "s") != 0 && strcmp(name, "pi") != 0 &&
                definitions_find(definitions, name) == NO_DEFINITION)
                continue;
            if (end == length)
                rests[start] = name;
            else if (rests[end] != NULL)
                rests[start] = text_format(definitions->scope, "%s*%s", name, rests[end]);
        }
    }
    return rests[0];
}

static const char *likely_meaning(const Definitions *definitions, const Node *node) {
    static const char *const built_in[] = {"s", "pi", "e"};
    const char *word = node->text;
    if (word[0] == 's' && is_digit(word[1]) && word[2] == '\0')
        return text_format(definitions->scope, "s^%s", word + 1);
    const char *likely = as_product(definitions, word);
    if (likely == NULL)
        likely = definitions_suggest(definitions, word);
    if (likely == NULL && node->suffix != SUFFIX_NONE)
        likely = function_suggest(definitions->scope, word);
    return likely != NULL ? likely : bilin_suggest(word, built_in, COUNT_OF(built_in));
}

static _Noreturn void refuse_unknown(const Definitions *definitions, const Node *node) {
    Scope *scope = definitions->scope;
    const char *name = clipped(scope, node->text), *likely = likely_meaning(definitions, node);
    const Function *function = function_find((Span){node->text, strlen(node->text)});
    if (function != NULL)
        place_fail(scope, node->place, "%s is a function; write %s(%s)", name, name, function->usage);
    if (likely != NULL)
        place_fail(scope, node->place, "unknown name %s; did you mean %s?", name, likely);
    if (node_is_name(node, "z") || node_is_name(node, "t"))
        place_fail(scope, node->place, "unknown name %s; a model is a function of the Laplace variable s", name);
    place_fail(scope, node->place, "unknown name %s; define it, or give --set %s=VALUE", name, name);
}

static Node refer(Binder *binder, const Node *node, size_t index, Suffix suffix) {
    const Node reference = {
        .kind = NODE_REFERENCE, .suffix = suffix, .inverse = node->inverse, .place = node->place, .index = index};
    PUSH(binder->definitions->scope, binder->uses, reference);
    return reference;
}

static Node bind_name(Binder *binder, const Node *node) {
    Node bound = *node;
    if (node_is_name(node, "s")) {
        binder->structured = true;
        bound.kind = NODE_VARIABLE;
        return bound;
    }
    const size_t index = definitions_find(binder->definitions, node->text);
    if (index != NO_DEFINITION)
        return refer(binder, node, index, node->suffix);
    double complex constant = 0;
    if (!constant_find(node->text, &constant))
        refuse_unknown(binder->definitions, node);
    if (node->suffix == SUFFIX_OF_S)
        place_fail(binder->definitions->scope, node->place, "%s is a number, not a function of s; write %s*s",
                   node->text, node->text);
    bound.kind = cimag(constant) != 0 ? NODE_IMAGINARY : NODE_NUMBER;
    bound.number = cabs(constant);
    return bound;
}

/* Warns of 2e+1 or 2j where the model defines that e or j. */
static void check_number(Definitions *definitions, const Node *node) {
    const size_t index = node->text != NULL ? definitions_find(definitions, node->text) : NO_DEFINITION;
    if (index == NO_DEFINITION || definitions->list.items[index].warned)
        return;
    definitions->list.items[index].warned = true;
    Scope *scope = definitions->scope;
    scope_warn(scope, "%s: this is read as the number %s; to use the model's own %s, write * before it",
               place_name(scope, node->place), node_text(scope, node), node->text);
}

static Node bind_parts(Binder *binder, const Node *node) {
    if (node->kind == NODE_CALL)
        function_check_count(binder->definitions->scope, node);
    if (node->kind == NODE_MATRIX || (node->kind == NODE_CALL && node->function->construct != NULL))
        binder->structured = true;
    Node bound = *node, *parts = NEW(binder->definitions->scope, Node, node->count);
    for (size_t i = 0; i < node->count; i++)
        parts[i] = bind_node(binder, &node->parts[i]);
    bound.parts = parts;
    return bound;
}

/* Binds a tree with `binding`, and makes it that of a definition. */
static void bind_into(Binder *binder, size_t index, const Node *node, Node (*binding)(Binder *, const Node *)) {
    const size_t base = binder->uses.count;
    const bool outer = binder->structured;
    binder->structured = false;
    const Node bound = binding(binder, node);
    Definition *definition = &binder->definitions->list.items[index];
    definition->bound = bound;
    definition->structured = binder->structured;
    definition->use_count = binder->uses.count - base;
    if (definition->use_count > 0)
        definition->uses =
            scope_copy(binder->definitions->scope, binder->uses.items + base, definition->use_count, sizeof(Node));
    binder->uses.count = base;
    binder->structured = outer;
}

static Node bind_node(Binder *binder, const Node *node) {
    Definitions *definitions = binder->definitions;
    if (node->kind == NODE_NAME)
        return bind_name(binder, node);
    if (node->kind == NODE_NUMBER || node->kind == NODE_IMAGINARY)
        check_number(definitions, node);
    if (node->count == 0 && node->kind != NODE_CALL)
        return *node;
    const size_t namesake =
        node_is_call_of_s(node) ? definitions_find(definitions, node->function->name) : NO_DEFINITION;
    if (namesake != NO_DEFINITION && definition_is_of_s(&definitions->list.items[namesake]))
        return refer(binder, node, namesake, SUFFIX_OF_S);
    const bool apart = node->kind == NODE_CALL ? node->function->costly
                                               : binder->sweeping && node->kind == NODE_SUM && node->count > 1;
    if (!apart)
        return bind_parts(binder, node);
    const size_t part = definitions_add(definitions, NULL, ORIGIN_PART);
    bind_into(binder, part, node, bind_parts);
    return refer(binder, node, part, SUFFIX_NONE);
}

void definitions_bind(Definitions *definitions, bool sweeping) {
    Binder binder = {.definitions = definitions, .sweeping = sweeping};
    const size_t count = definitions->list.count;
    for (size_t i = 0; i < count; i++)
        if (definitions->list.items[i].written != NULL)
            bind_into(&binder, i, definitions->list.items[i].written, bind_node);
}

static void check_suffix(Definitions *definitions, const Node *use) {
    Scope *scope = definitions->scope;
    Definition *used = &definitions->list.items[use->index];
    const bool of_s = definition_is_of_s(used);
    const char *name = clipped(scope, used->name);
    if ((use->suffix != SUFFIX_OF_S && of_s) || (use->suffix == SUFFIX_NUMBER && used->structured))
        place_fail(scope, use->place, "%s cannot be evaluated or indexed at an argument; for a product write %s*(...)",
                   name, name);
    if (use->suffix == SUFFIX_OF_S && !of_s && !used->structured && !used->warned) {
        used->warned = true;
        scope_warn(scope, "%s: %s(s) is read as the number %s; for a product write %s*s", place_name(scope, use->place),
                   name, name, name);
    }
}

void definitions_check_suffixes(Definitions *definitions) {
    for (size_t i = 0; i < definitions->list.count; i++) {
        const Definition *definition = &definitions->list.items[i];
        for (size_t k = 0; k < definition->use_count; k++)
            if (definition->uses[k].suffix != SUFFIX_NONE)
                check_suffix(definitions, &definition->uses[k]);
    }
}
