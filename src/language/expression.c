/* The grammar of expressions. Operators, from the loosest: + and -; * and /; signs; unwritten products; powers and
 * primes. Then operands: numbers, names, calls, brackets, matrices, and LaTeX's roots and fractions. */
#include "language/function.h"
#include "language/parser.h"

#include <math.h>

/* A few remarks on how a text was read show the rule; more would bury the result. */
enum { REMARK_LIMIT = 5 };

static bool at_sign(const Parser *parser) {
    return parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS;
}

static Node parse_exponent(Parser *parser) {
    parser_descend(parser);
    const Token sign = parser->token;
    const bool has_sign = parser_accept(parser, TOKEN_PLUS) || parser_accept(parser, TOKEN_MINUS);
    const Node exponent = has_sign ? parse_exponent(parser) : parse_power(parser);
    parser->depth--;
    return sign.kind == TOKEN_MINUS ? parser_negate(parser, sign.place, exponent) : exponent;
}

Node parse_power(Parser *parser) {
    const Place start = parser->token.place;
    Node base = parse_operand(parser);
    if (parser->token.kind == TOKEN_PRIME) {
        base = parser_wrap(parser, NODE_PRIME, start, base);
        while (parser_accept(parser, TOKEN_PRIME))
            base.number++;
        if (parser->token.bracket == '(' && parser->token.gap == GAP_NONE)
            place_fail(parser->scope, parser->token.place,
                       "a derivative cannot be called; write x' alone, delay(1)*x' to delay it, or * for a product");
    }
    if (parser_accept(parser, TOKEN_SUPERSCRIPT)) {
        const Token *raised = &parser->previous;
        Node exponent = {.kind = NODE_NUMBER, .place = raised->place, .number = fabs(raised->number)};
        if (raised->number < 0)
            exponent = parser_negate(parser, raised->place, exponent);
        exponent.bracketed = true;
        return parser_pair(parser, NODE_POWER, start, base, exponent);
    }
    if (parser_accept(parser, TOKEN_POWER))
        return parser_pair(parser, NODE_POWER, start, base, parse_exponent(parser));
    return base;
}

static bool is_exponential(const Node *node) {
    if (node->kind == NODE_POWER)
        return node_is_name(&node->parts[0], "e") || is_exponential(&node->parts[0]);
    return node->kind == NODE_CALL && node->function->exponential;
}

/* A power of e whose exponent has no brackets to show where it ends. */
static bool is_open_exponential(const Node *node) {
    return node->kind == NODE_POWER && !node->bracketed && node_is_name(&node->parts[0], "e") &&
           !node->parts[1].bracketed;
}

static void check_next_factor(Parser *parser, const Node *last) {
    Scope *scope = parser->scope;
    if (is_open_exponential(last)) {
        const char *exponent = clipped(scope, node_text(scope, &last->parts[1]));
        const Node next = parse_power(parser);
        const char *factor = node_product_text(scope, &next, 1);
        place_fail(scope, next.place, "it is not clear where the exponent ends; write e^(%s*%s) or e^(%s)*%s", exponent,
                   factor, exponent, factor);
    }
    /* A number after a factor is often an exponent that was lowered in pasting. 2 pi 50 is not. */
    if ((parser->token.kind == TOKEN_NUMBER || parser->token.kind == TOKEN_IMAGINARY) && !node_is_name(last, "pi"))
        place_fail(scope, parser->token.place,
                   "an operator is missing before %s; write * for a product, or ^ for a power",
                   token_description(scope, &parser->token));
}

/* Shows how an unwritten product after a / is read, or refuses it if its factor `doubtful` could be meant above. */
static void judge_denominator(Parser *parser, const Node *numerator, const Node *product, size_t doubtful) {
    Scope *scope = parser->scope;
    if (doubtful == 0 && ++parser->remarks > REMARK_LIMIT)
        return;
    const char *above = numerator->inverse ? "..." : node_product_text(scope, numerator, 1);
    const char *below = node_product_text(scope, product->parts, product->count);
    if (doubtful == 0) {
        scope_note(scope, "%s: an unwritten product binds tighter than /, so this is read as %s/(%s)",
                   place_name(scope, product->place), above, below);
        return;
    }
    const bool several = doubtful > 1;
    place_fail(scope, product->parts[doubtful].place,
               "this factor could be above or below the line; write %s/(%s) or %s/%s%s%s*%s", above, below, above,
               several ? "(" : "", node_product_text(scope, product->parts, doubtful), several ? ")" : "",
               node_product_text(scope, product->parts + doubtful, product->count - doubtful));
}

/* `numerator` is the factor before the /, if this product follows one. */
static Node parse_unwritten(Parser *parser, const Node *numerator) {
    const Place start = parser->token.place;
    Node factor = parse_power(parser);
    if (!parser_at_factor(parser))
        return factor;
    const size_t base = parser->pending.count;
    size_t doubtful = 0;
    parser_push(parser, factor);
    while (parser_at_factor(parser)) {
        check_next_factor(parser, &factor);
        const bool spaced = parser->token.gap != GAP_NONE;
        factor = parse_power(parser);
        if (doubtful == 0 && (spaced || is_exponential(&factor)))
            doubtful = parser->pending.count - base;
        parser_push(parser, factor);
    }
    Node product = parser_collect(parser, NODE_PRODUCT, start, base);
    product.unwritten = true;
    if (numerator != NULL)
        judge_denominator(parser, numerator, &product, doubtful);
    return product;
}

static Node parse_signed(Parser *parser, const Node *numerator) {
    if (!at_sign(parser))
        return parse_unwritten(parser, numerator);
    const Token sign = parser->token;
    parser_descend(parser);
    parser_advance(parser);
    const Node operand = parse_signed(parser, numerator);
    parser->depth--;
    return sign.kind == TOKEN_MINUS ? parser_negate(parser, sign.place, operand) : operand;
}

/* e^-2*s has one reading by the rules of precedence, but a delay was probably meant. */
static void warn_of_short_exponent(Parser *parser, const Node *before, const Node *factor) {
    if (before->unwritten && !before->bracketed)
        before = &before->parts[before->count - 1];
    if (factor->inverse || !node_is_name(factor, "s") || !is_open_exponential(before) ||
        ++parser->remarks > REMARK_LIMIT)
        return;
    const char *exponent = clipped(parser->scope, node_text(parser->scope, &before->parts[1]));
    scope_warn(parser->scope, "%s: this is read as e^(%s)*s; for a delay write e^(%s*s)",
               place_name(parser->scope, before->place), exponent, exponent);
}

static Node parse_product(Parser *parser) {
    const Place start = parser->token.place;
    Node last = parse_signed(parser, NULL);
    if (parser->token.kind != TOKEN_TIMES && parser->token.kind != TOKEN_DIVIDE)
        return last;
    const size_t base = parser->pending.count;
    parser_push(parser, last);
    while (parser_accept(parser, TOKEN_TIMES) || parser_accept(parser, TOKEN_DIVIDE)) {
        const bool divides = parser->previous.kind == TOKEN_DIVIDE;
        Node factor = parse_signed(parser, divides ? &last : NULL);
        factor.inverse = divides;
        warn_of_short_exponent(parser, &last, &factor);
        parser_push(parser, factor);
        last = factor;
    }
    return parser_collect(parser, NODE_PRODUCT, start, base);
}

/* A sign that is apart from what precedes it and close to what follows starts something new: in a matrix an item, as
 * in [1 -2], and after an empty line a statement. */
static bool at_next_term(const Parser *parser) {
    if (!at_sign(parser))
        return false;
    const Token *sign = &parser->token;
    const bool apart = parser->layout == LAYOUT_MATRIX ? sign->gap != GAP_NONE
                                                       : parser->layout == LAYOUT_STATEMENT &&
                                                             sign->gap == GAP_EMPTY_LINE && sign->kind == TOKEN_MINUS;
    return !apart || parser_peek(parser).gap != GAP_NONE;
}

Node parse_expression(Parser *parser) {
    const Place start = parser->token.place;
    const size_t base = parser->pending.count;
    do {
        const bool subtracted = parser_accept(parser, TOKEN_MINUS);
        if (!subtracted)
            parser_accept(parser, TOKEN_PLUS);
        Node term = parse_product(parser);
        if (!subtracted && parser->pending.count == base && !at_next_term(parser))
            return term;
        term.inverse = subtracted;
        parser_push(parser, term);
    } while (at_next_term(parser));
    return parser_collect(parser, NODE_SUM, start, base);
}

static bool is_bracket(const Token *token, char bracket) {
    return token->bracket == bracket;
}

static bool is_s(const Token *token) {
    return token->kind == TOKEN_NAME && span_is(token->text, "s");
}

/* Steps into a bracket. Returns the layout outside it, for close_bracket. */
static Layout open_bracket(Parser *parser, Layout layout) {
    const Layout outer = parser->layout;
    parser_descend(parser);
    parser_advance(parser);
    parser->layout = layout;
    return outer;
}

static void close_bracket(Parser *parser, Layout outer) {
    if (!parser_accept(parser, TOKEN_CLOSE))
        parser_refuse(parser);
    parser->layout = outer;
    parser->depth--;
}

/* A comma in the bracket after a name shows that the name was meant as a function. */
static void refuse_unknown_function(Parser *parser, const Token *name) {
    const char *word = span_string(parser->scope, name->text), *likely = function_suggest(parser->scope, word);
    const Token next = parser_peek(parser);
    if (likely != NULL)
        place_fail(parser->scope, name->place, "unknown function %s; did you mean %s?", word, likely);
    if (next.kind != TOKEN_NUMBER || next.gap != GAP_NONE || parser->previous.kind != TOKEN_NUMBER)
        place_fail(parser->scope, name->place, "unknown function %s; only built-in functions take arguments",
                   clipped(parser->scope, word));
}

static Node parse_group(Parser *parser) {
    const Token before = parser->previous, opener = parser->token;
    const Layout outer = open_bracket(parser, LAYOUT_BRACKETS);
    Node inner = parse_expression(parser);
    if (parser->token.kind == TOKEN_COMMA && before.kind == TOKEN_NAME && is_bracket(&opener, '(') && !is_s(&before))
        refuse_unknown_function(parser, &before);
    close_bracket(parser, outer);
    inner.bracketed = true;
    inner.place = inner.count > 0 ? opener.place : inner.place;
    return inner;
}

/* A square bracket holds a matrix unless it is a divisor, an exponent or a later factor, or s is inside it. */
static bool at_matrix(const Parser *parser) {
    const Token *before = &parser->previous;
    const bool new_item = parser->layout == LAYOUT_MATRIX
                              ? parser->token.gap != GAP_NONE
                              : parser->layout == LAYOUT_STATEMENT && parser->token.gap >= GAP_LINE;
    if (before->kind == TOKEN_DIVIDE || before->kind == TOKEN_POWER || before->kind == TOKEN_ROOT ||
        (token_ends_operand(before) && !new_item))
        return false;
    Token token = parser->token;
    for (size_t depth = 1; depth > 0 && !is_s(&token);) {
        token = token_after(parser->scope, &token);
        depth += token.kind == TOKEN_OPEN;
        depth -= token.kind == TOKEN_CLOSE;
    }
    return !is_s(&token);
}

/* Reads items up to a ; or a line end. Clears `*lists` unless they are lists parted by commas, as in [[1, 2], [3, 4]].
 */
static Node parse_row(Parser *parser, bool *lists) {
    const Place start = parser->token.place;
    const size_t base = parser->pending.count;
    for (;;) {
        const bool square = is_bracket(&parser->token, '[');
        const Node item = parse_expression(parser);
        parser_push(parser, item);
        const bool comma = parser_accept(parser, TOKEN_COMMA);
        const bool last = parser->token.kind == TOKEN_CLOSE || parser->token.kind == TOKEN_SEMICOLON;
        *lists = *lists && square && (comma || last) && (item.kind == NODE_MATRIX ? item.count == 1 : item.bracketed);
        if (last || (parser->token.gap >= GAP_LINE && !comma))
            return parser_collect(parser, NODE_ROW, start, base);
        if (!comma && parser->token.gap == GAP_NONE)
            parser_refuse(parser);
    }
}

static Node parse_matrix(Parser *parser) {
    const Place start = parser->token.place;
    const size_t base = parser->pending.count;
    const Layout outer = open_bracket(parser, LAYOUT_MATRIX);
    bool lists = true;
    while (parser->token.kind != TOKEN_CLOSE)
        if (!parser_accept(parser, TOKEN_SEMICOLON))
            parser_push(parser, parse_row(parser, &lists));
    close_bracket(parser, outer);
    if (parser->pending.count != base + 1)
        return parser_collect(parser, NODE_MATRIX, start, base);
    const Node row = parser->pending.items[--parser->pending.count];
    if (row.count == 1) {
        Node only = row.parts[0];
        only.bracketed = true;
        return only;
    }
    if (!lists)
        return parser_wrap(parser, NODE_MATRIX, start, row);
    for (size_t i = 0; i < row.count; i++)
        parser_push(parser, parser_wrap(parser, NODE_ROW, row.parts[i].place, row.parts[i]));
    return parser_collect(parser, NODE_MATRIX, start, base);
}

static Node parse_arguments(Parser *parser, Place start) {
    const size_t base = parser->pending.count;
    const Layout outer = open_bracket(parser, LAYOUT_BRACKETS);
    if (parser->token.kind != TOKEN_CLOSE) {
        do
            parser_push(parser, parse_expression(parser));
        while (parser_accept(parser, TOKEN_COMMA));
    }
    close_bracket(parser, outer);
    return parser_collect(parser, NODE_CALL, start, base);
}

/* The argument of a LaTeX function that has no brackets, as in \tanh\sqrt{s}. */
static Node parse_bare_argument(Parser *parser, const Token *name) {
    parser_descend(parser);
    const Node argument = parse_power(parser);
    parser->depth--;
    if (parser_at_factor(parser))
        place_fail(parser->scope, parser->token.place,
                   "it is not clear where the argument of %s ends; put it in brackets",
                   token_description(parser->scope, name));
    return parser_wrap(parser, NODE_CALL, name->place, argument);
}

/* Reads the (s) after a name, if it is there, and otherwise says what kind of bracket follows. */
static Suffix parse_suffix(Parser *parser, const Token *name) {
    if (!is_bracket(&parser->token, '(') || is_s(name))
        return SUFFIX_NONE;
    const Token inside = parser_peek(parser);
    const bool alone =
        (is_s(&inside) || inside.kind == TOKEN_NUMBER) && token_after(parser->scope, &inside).kind == TOKEN_CLOSE;
    if (alone && is_s(&inside)) {
        for (int i = 0; i < 3; i++)
            parser_advance(parser);
        return SUFFIX_OF_S;
    }
    return parser->token.gap != GAP_NONE ? SUFFIX_NONE : alone ? SUFFIX_NUMBER : SUFFIX_BRACKET;
}

static Node parse_name(Parser *parser) {
    const Token name = parser->token;
    parser_advance(parser);
    const bool bracket = parser->token.kind == TOKEN_OPEN && parser_at_factor(parser);
    const Function *function = bracket || name.command ? function_find(name.text) : NULL;
    if (function != NULL) {
        Node call = bracket ? parse_arguments(parser, name.place) : parse_bare_argument(parser, &name);
        call.function = function;
        return call;
    }
    return (Node){.kind = NODE_NAME,
                  .place = name.place,
                  .text = is_s(&name) ? "s" : span_string(parser->scope, name.text),
                  .suffix = bracket ? parse_suffix(parser, &name) : SUFFIX_NONE};
}

/* √x, \sqrt{x} or \sqrt[n]{x}. */
static Node parse_root(Parser *parser) {
    const Token sign = parser->token;
    parser_advance(parser);
    if (sign.command && is_bracket(&parser->token, '[')) {
        Node degree = parse_group(parser);
        degree.inverse = true;
        const Node one = {.kind = NODE_NUMBER, .place = sign.place, .number = 1};
        const Node exponent = parser_pair(parser, NODE_PRODUCT, sign.place, one, degree);
        if (parser->token.kind != TOKEN_OPEN)
            place_fail(parser->scope, parser->token.place, "a root needs braces, as in \\sqrt[3]{s}");
        return parser_pair(parser, NODE_POWER, sign.place, parse_group(parser), exponent);
    }
    parser_descend(parser);
    Node call = parser_wrap(parser, NODE_CALL, sign.place, parse_operand(parser));
    parser->depth--;
    call.function = function_find((Span){"sqrt", 4});
    return call;
}

static Node parse_fraction(Parser *parser) {
    const Place start = parser->token.place;
    Node parts[2];
    parser_advance(parser);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (!is_bracket(&parser->token, '{'))
            place_fail(parser->scope, parser->token.place, "a fraction needs two parts in braces, as in \\frac{1}{s}");
        parts[i] = parse_group(parser);
    }
    parts[1].inverse = true;
    return parser_pair(parser, NODE_PRODUCT, start, parts[0], parts[1]);
}

static Node parse_literal(Parser *parser, NodeKind kind) {
    const Token token = parser->token;
    parser_advance(parser);
    const char *text = token.text.bytes != NULL ? span_string(parser->scope, token.text) : NULL;
    return (Node){.kind = kind, .place = token.place, .text = text, .number = token.number};
}

Node parse_operand(Parser *parser) {
    switch (parser->token.kind) {
    case TOKEN_NUMBER:
        return parse_literal(parser, NODE_NUMBER);
    case TOKEN_IMAGINARY:
        return parse_literal(parser, NODE_IMAGINARY);
    case TOKEN_STRING:
        return parse_literal(parser, NODE_STRING);
    case TOKEN_NAME:
        return parse_name(parser);
    case TOKEN_ROOT:
        return parse_root(parser);
    case TOKEN_FRACTION:
        return parse_fraction(parser);
    case TOKEN_OPEN:
        return is_bracket(&parser->token, '[') && at_matrix(parser) ? parse_matrix(parser) : parse_group(parser);
    default:
        place_fail(parser->scope, parser->token.place,
                   "something is missing before %s; add a number, a name or a bracket",
                   token_description(parser->scope, &parser->token));
    }
}
