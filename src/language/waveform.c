#include "language/waveform.h"

#include "language/function.h"

#include <math.h>
#include <string.h>

struct Waveform {
    Node bound;
};

static _Noreturn void refuse_name(Scope *scope, const Node *node) {
    const char *name = clipped(scope, node->text);
    const Function *function = function_find((Span){node->text, strlen(node->text)});
    if (function != NULL)
        place_fail(scope, node->place, "%s is a function; write %s(%s)", name, name,
                   function->most == 1 ? "t" : function->usage);
    const char *likely = node->suffix != SUFFIX_NONE ? function_suggest(scope, name) : NULL;
    if (likely != NULL)
        place_fail(scope, node->place, "unknown function %s; did you mean %s?", name, likely);
    place_fail(scope, node->place, "unknown name %s; an input is an expression in t, such as sin(2*t) or step(t - 1)",
               name);
}

static Node bind_time(Scope *scope, const Node *node) {
    Node bound = *node;
    double complex constant = 0;
    if (node_is_name(node, "t") && node->suffix != SUFFIX_OF_S) {
        bound.kind = NODE_VARIABLE;
    } else if (node->kind == NODE_NAME) {
        if (!constant_find(node->text, &constant) || cimag(constant) != 0 || node->suffix == SUFFIX_OF_S)
            refuse_name(scope, node);
        bound.kind = NODE_NUMBER;
        bound.number = creal(constant);
    } else if (node->kind == NODE_SUM || node->kind == NODE_PRODUCT || node->kind == NODE_POWER ||
               (node->kind == NODE_CALL && node->function->construct == NULL)) {
        if (node->kind == NODE_CALL)
            function_check_count(scope, node);
        Node *parts = NEW(scope, Node, node->count);
        for (size_t i = 0; i < node->count; i++)
            parts[i] = bind_time(scope, &node->parts[i]);
        bound.parts = parts;
    } else if (node->kind != NODE_NUMBER) {
        place_fail(scope, node->place, "an input is a real function of t, such as sin(2*t) or step(t - 1)");
    }
    return bound;
}

Waveform *waveform_parse(Scope *scope, const char *text) {
    Waveform *waveform = NEW(scope, Waveform, 1);
    waveform->bound = bind_time(scope, &statement_parse(scope, "input", "", text, STATEMENT_EXPRESSION)->right);
    return waveform;
}

static bool is_smooth(const Node *node) {
    bool smooth = node->kind != NODE_CALL || node->function->smooth != NULL;
    for (size_t i = 0; smooth && node->kind != NODE_NUMBER && node->kind != NODE_VARIABLE && i < node->count; i++)
        smooth = is_smooth(&node->parts[i]);
    return smooth;
}

bool waveform_is_smooth(const Waveform *waveform) {
    return is_smooth(&waveform->bound);
}

/* Mixes the side that one function took into the hash of them all. */
static void record_side(uint64_t *piece, double side) {
    uint64_t bits = 0;
    side += 0.0; /* zero has two signs */
    memcpy(&bits, &side, sizeof bits);
    *piece = (*piece ^ bits) * 0x9E3779B97F4A7C15U + 1;
    *piece ^= *piece >> 32U;
}

static double sum_at(const Node *node, double t, uint64_t *piece);
static double product_at(const Node *node, double t, uint64_t *piece);
static double power_at(const Node *node, double t, uint64_t *piece);
static double call_at(const Node *node, double t, uint64_t *piece);

/* It is inlined so that a leaf costs no call, and each place in the tree predicts its own branches. */
static inline __attribute__((always_inline)) double value_at(const Node *node, double t, uint64_t *piece) {
    if (node->kind == NODE_NUMBER)
        return node->number;
    if (node->kind == NODE_VARIABLE)
        return t;
    if (node->kind == NODE_PRODUCT)
        return product_at(node, t, piece);
    if (node->kind == NODE_CALL)
        return call_at(node, t, piece);
    return node->kind == NODE_SUM ? sum_at(node, t, piece) : power_at(node, t, piece);
}

static double sum_at(const Node *node, double t, uint64_t *piece) {
    double total = 0;
    for (const Node *part = node->parts; part < node->parts + node->count; part++) {
        const double value = value_at(part, t, piece);
        total += part->inverse ? -value : value;
    }
    return total;
}

static double product_at(const Node *node, double t, uint64_t *piece) {
    double total = 1;
    for (const Node *part = node->parts; part < node->parts + node->count; part++) {
        const double value = value_at(part, t, piece);
        total = part->inverse ? total / value : total * value;
    }
    return total;
}

static double power_at(const Node *node, double t, uint64_t *piece) {
    const double base = value_at(&node->parts[0], t, piece), exponent = value_at(&node->parts[1], t, piece);
    return base == M_E ? exp(exponent) : exponent == 2 ? base * base : pow(base, exponent);
}

static __attribute__((noinline)) double piecewise_at(const Node *node, double t, uint64_t *piece) {
    double x[ARGUMENT_LIMIT], side = 0;
    bool undefined = false;
    for (size_t i = 0; i < node->count; i++) {
        x[i] = value_at(&node->parts[i], t, piece);
        undefined = undefined || isnan(x[i]);
    }
    const double value = undefined ? NAN : node->function->piecewise(x, node->count, &side);
    record_side(piece, side);
    return value;
}

static double call_at(const Node *node, double t, uint64_t *piece) {
    return node->function->smooth != NULL ? node->function->smooth(value_at(node->parts, t, piece))
                                          : piecewise_at(node, t, piece);
}

double waveform_value(Waveform *waveform, double t, uint64_t *piece) {
    uint64_t hash = 0;
    const double value = value_at(&waveform->bound, t, &hash);
    if (piece != NULL)
        *piece = hash;
    return value;
}
