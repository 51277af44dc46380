/* Questions about syntax trees, and their printing. */
#include "language/syntax.h"

#include "language/function.h"
#include "language/joining.h"

#include <string.h>

/* How tightly a node holds together. It is printed in brackets where its surroundings need more. */
typedef enum Binding { BINDS_AS_SUM, BINDS_AS_PRODUCT, BINDS_AS_POWER, BINDS_AS_ATOM } Binding;

static void print(Text *text, const Node *node, Binding needed);

bool node_is_name(const Node *node, const char *name) {
    return node->kind == NODE_NAME && strcmp(node->text, name) == 0;
}

bool node_is_dotted(const Node *node) {
    return node->kind == NODE_NAME && strchr(node->text, '.') != NULL;
}

bool node_is_call_of_s(const Node *node) {
    return node->kind == NODE_CALL && node->count == 1 && node_is_name(&node->parts[0], "s");
}

static Binding binding(const Node *node) {
    switch (node->kind) {
    case NODE_SUM:
        return BINDS_AS_SUM;
    case NODE_PRODUCT:
        return BINDS_AS_PRODUCT;
    case NODE_POWER:
        return BINDS_AS_POWER;
    default:
        return BINDS_AS_ATOM;
    }
}

static void print_list(Text *text, const Node *node, const char *separator) {
    for (size_t i = 0; i < node->count; i++) {
        APPEND(text, i > 0 ? separator : "");
        print(text, &node->parts[i], BINDS_AS_SUM);
    }
}

static void print_sum(Text *text, const Node *node) {
    for (size_t i = 0; i < node->count; i++) {
        const Node *term = &node->parts[i];
        if (i > 0)
            APPEND(text, term->inverse ? " - " : " + ");
        else if (term->inverse)
            APPEND(text, "-");
        print(text, term, BINDS_AS_PRODUCT);
    }
}

static void print_product(Text *text, const Node *node) {
    for (size_t i = 0; i < node->count; i++) {
        const Node *factor = &node->parts[i];
        if (i > 0)
            APPEND(text, factor->inverse ? "/" : "*");
        print(text, factor, factor->inverse || factor->bracketed ? BINDS_AS_POWER : BINDS_AS_PRODUCT);
    }
}

static void print_bare(Text *text, const Node *node) {
    char digits[BILIN_NUMBER_SIZE];
    switch (node->kind) {
    case NODE_NUMBER:
    case NODE_IMAGINARY:
        APPEND(text, bilin_format_number(node->number, digits), node->kind == NODE_IMAGINARY ? "j" : "");
        break;
    case NODE_STRING:
        text_add(text, strchr(node->text, '"') != NULL ? "'%s'" : "\"%s\"", node->text);
        break;
    case NODE_SUM:
        print_sum(text, node);
        break;
    case NODE_PRODUCT:
        print_product(text, node);
        break;
    case NODE_POWER:
        print(text, &node->parts[0], BINDS_AS_ATOM);
        APPEND(text, "^");
        print(text, &node->parts[1], BINDS_AS_ATOM);
        break;
    case NODE_PRIME:
        print(text, &node->parts[0], BINDS_AS_ATOM);
        for (size_t i = 0; i < (size_t)node->number; i++)
            APPEND(text, "'");
        break;
    case NODE_CALL:
        APPEND(text, node->function->name, "(");
        print_list(text, node, ", ");
        APPEND(text, ")");
        break;
    case NODE_MATRIX:
        APPEND(text, "[");
        print_list(text, node, "; ");
        APPEND(text, "]");
        break;
    case NODE_ROW:
        print_list(text, node, ", ");
        break;
    default:
        APPEND(text, node->text != NULL ? node->text : "(...)");
    }
}

static void print(Text *text, const Node *node, Binding needed) {
    const bool brackets = binding(node) < needed;
    if (brackets)
        APPEND(text, "(");
    print_bare(text, node);
    if (brackets)
        APPEND(text, ")");
}

void node_print(Text *text, const Node *node) {
    print_bare(text, node);
}

const char *node_text(Scope *scope, const Node *node) {
    Text text = {.scope = scope};
    print_bare(&text, node);
    return text_string(&text);
}

const char *node_product_text(Scope *scope, const Node *factors, size_t count) {
    const Node product = {.kind = NODE_PRODUCT, .count = count, .parts = factors};
    return clipped(scope, node_text(scope, &product));
}
