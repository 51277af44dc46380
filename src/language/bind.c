/* Resolving names: each definition gets a copy of its tree in which they are references, constants or s. */
#include "base/text.h"
#include "language/body.h"
#include "language/function.h"

#include <string.h>

/* A longer name is not a product with its signs left out. */
enum { LONGEST_RUN_TOGETHER = 24 };

typedef struct Binder {
    Body *body;
    Definitions *definitions;
    bool sweeping;
    const Statement *statement; /* that is being bound */
    unsigned traits;            /* of the tree that is being bound */
    LIST(Node) uses;            /* a stack: the references in the trees being bound */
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
            if (strcmp(name, "s") != 0 && strcmp(name, "pi") != 0 && definitions_find(definitions, name) == NOT_FOUND)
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
        likely = names_suggest(definitions->scope, &definitions->names, word);
    if (likely == NULL && node->suffix != SUFFIX_NONE)
        likely = function_suggest(definitions->scope, word);
    return likely != NULL ? likely : bilin_suggest(word, built_in, COUNT_OF(built_in));
}

/* The notations of circuit simulators and of calculus: 10k and dx/dt. */
static void refuse_foreign(Scope *scope, const Node *node) {
    static const struct {
        const char *prefix;
        int exponent;
    } PREFIXES[] = {{"p", -12}, {"n", -9}, {"u", -6}, {"m", -3}, {"k", 3}, {"M", 6}, {"meg", 6}, {"G", 9}};
    const char *code = node->place.document->code, *name = node->text;
    const size_t offset = node->place.offset, length = strlen(name);
    if (strncmp(code + offset, name, length) != 0)
        return;
    if (length > 1 && name[0] == 'd' && strncmp(code + offset + length, "/dt", 3) == 0)
        place_fail(scope, node->place, "unknown name %s; write a derivative as %s'", clipped(scope, name),
                   clipped(scope, name + 1));
    for (size_t i = 0; i < COUNT_OF(PREFIXES) && offset > 0 && strchr("0123456789", code[offset - 1]) != NULL; i++)
        if (strcmp(name, PREFIXES[i].prefix) == 0)
            place_fail(scope, node->place,
                       "unknown name %s; define it, or give --set %s=VALUE; for a unit's prefix, write e%d", name, name,
                       PREFIXES[i].exponent);
}

static _Noreturn void refuse_unknown(const Body *body, const Node *node) {
    const Definitions *definitions = &body->definitions;
    Scope *scope = definitions->scope;
    const char *name = clipped(scope, node->text), *likely = likely_meaning(definitions, node);
    const Function *function = function_find((Span){node->text, strlen(node->text)});
    if (function != NULL)
        place_fail(scope, node->place, "%s is a function; write %s(%s)", name, name, function->usage);
    refuse_foreign(scope, node);
    if (likely != NULL)
        place_fail(scope, node->place, "unknown name %s; did you mean %s?", name, likely);
    if (node_is_name(node, "z") && !body->implicit)
        place_fail(scope, node->place, "unknown name %s; a model is a function of the Laplace variable s", name);
    if (body->element != NULL)
        place_fail(scope, node->place, "unknown name %s; make it a parameter of %s, or declare it with var %s", name,
                   clipped(scope, body->element->left.text), name);
    place_fail(scope, node->place, "unknown name %s; define it, or give --set %s=VALUE; for a signal, declare %s %s",
               name, name, body->implicit ? "var" : "input", name);
}

static Node refer(Binder *binder, const Node *node, size_t index, Suffix suffix) {
    const Node reference = {.kind = NODE_REFERENCE,
                            .suffix = suffix,
                            .inverse = node->inverse,
                            .place = node->place,
                            .text = node->kind == NODE_NAME ? node->text : NULL,
                            .index = index};
    PUSH(binder->definitions->scope, binder->uses, reference);
    return reference;
}

static Node bind_name(Binder *binder, const Node *node) {
    Node bound = *node;
    if (node_is_name(node, "s")) {
        binder->traits |= TRAIT_STRUCTURED;
        bound.kind = NODE_VARIABLE;
        return bound;
    }
    const size_t index = body_resolve(binder->body, node);
    if (index != NOT_FOUND)
        return refer(binder, node, index, node->suffix);
    double complex constant = 0;
    if (!constant_find(node->text, &constant))
        refuse_unknown(binder->body, node);
    if (node->suffix == SUFFIX_OF_S)
        place_fail(binder->definitions->scope, node->place, "%s is a number, not a function of s; write %s*s",
                   node->text, node->text);
    bound.kind = cimag(constant) != 0 ? NODE_IMAGINARY : NODE_NUMBER;
    bound.number = cabs(constant);
    return bound;
}

/* Warns of 2e+1 or 2j where the model defines that e or j. */
static void check_number(Definitions *definitions, const Node *node) {
    const size_t index = node->text != NULL ? definitions_find(definitions, node->text) : NOT_FOUND;
    if (index == NOT_FOUND || definitions->list.items[index].warned)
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
        binder->traits |= TRAIT_STRUCTURED;
    Node bound = *node, *parts = NEW(binder->definitions->scope, Node, node->count);
    for (size_t i = 0; i < node->count; i++)
        parts[i] = bind_node(binder, &node->parts[i]);
    bound.parts = parts;
    if (node->kind == NODE_CALL && strcmp(node->function->name, "sampled") == 0)
        binder->traits |= TRAIT_SAMPLED;
    if (node->kind == NODE_PRIME)
        bound.text = node_text(binder->definitions->scope, node->parts);
    return bound;
}

/* Binds a tree with `binding`, and makes it that of a definition. */
static void bind_into(Binder *binder, size_t index, const Node *node, Node (*binding)(Binder *, const Node *)) {
    const size_t base = binder->uses.count;
    const unsigned outer = binder->traits;
    binder->traits = 0;
    const Node bound = binding(binder, node);
    Definition *definition = &binder->definitions->list.items[index];
    definition->bound = bound;
    definition->traits |= binder->traits;
    definition->use_count = binder->uses.count - base;
    if (definition->use_count > 0)
        definition->uses =
            scope_copy(binder->definitions->scope, binder->uses.items + base, definition->use_count, sizeof(Node));
    binder->uses.count = base;
    binder->traits = outer;
}

static Node bind_node(Binder *binder, const Node *node) {
    Definitions *definitions = binder->definitions;
    if (node->kind == NODE_NAME)
        return bind_name(binder, node);
    if (node->kind == NODE_NUMBER || node->kind == NODE_IMAGINARY)
        check_number(definitions, node);
    if (node->count == 0 && node->kind != NODE_CALL)
        return *node;
    const size_t namesake = node_is_call_of_s(node) ? definitions_find(definitions, node->function->name) : NOT_FOUND;
    if (namesake != NOT_FOUND && definition_is_of_s(&definitions->list.items[namesake]))
        return refer(binder, node, namesake, SUFFIX_OF_S);
    const bool apart = node->kind == NODE_CALL ? node->function->costly
                                               : binder->sweeping && node->kind == NODE_SUM && node->count > 1;
    if (!apart)
        return bind_parts(binder, node);
    const size_t piece = body_add_tree(binder->body, ORIGIN_PIECE, binder->statement, NULL);
    bind_into(binder, piece, node, bind_parts);
    return refer(binder, node, piece, SUFFIX_NONE);
}

void body_bind(Body *body, bool sweeping) {
    Binder binder = {body, &body->definitions, .sweeping = sweeping};
    const size_t count = body->definitions.list.count;
    for (size_t i = 0; i < count; i++) {
        const Definition *definition = &body->definitions.list.items[i];
        binder.statement = definition->statement;
        if (definition->written != NULL)
            bind_into(&binder, i, definition->written, bind_node);
    }
}

static void check_suffix(Definitions *definitions, const Node *use) {
    Scope *scope = definitions->scope;
    Definition *used = &definitions->list.items[use->index];
    if (definition_has(used, TRAIT_SIGNAL))
        return;
    const bool of_s = definition_is_of_s(used), structured = definition_has(used, TRAIT_STRUCTURED);
    const char *name = clipped(scope, used->name);
    if ((use->suffix != SUFFIX_OF_S && of_s) || (use->suffix == SUFFIX_NUMBER && structured))
        place_fail(scope, use->place, "%s cannot be evaluated or indexed at an argument; for a product write %s*(...)",
                   name, name);
    if (use->suffix == SUFFIX_OF_S && !of_s && !structured && !used->warned) {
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
