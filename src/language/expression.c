/* Operators, from the loosest: + and -; * and /; signs; unwritten products; powers and primes. */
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
