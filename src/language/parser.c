#include "language/parser.h"

#include "base/text.h"

/* The list of statements starts with room for one a line, and this many for the items of the last one. */
enum { SPARE_STATEMENTS = 8 };

static char closer_of(char opener) {
    return (char)(opener == '(' ? ')' : opener == '[' ? ']' : '}');
}

static _Noreturn void refuse_nesting(Scope *scope, Place place) {
    place_raise(scope, BILIN_LIMIT, place,
                text_format(scope, "brackets, signs and powers are nested past the limit of %d; name the inner parts",
                            NESTING_LIMIT));
}

typedef struct Opener {
    char bracket;
    Place place;
} Opener;

static _Noreturn void refuse_unclosed(Scope *scope, Opener opener) {
    place_fail(scope, opener.place, "this '%c' is never closed; add a '%c'", opener.bracket, closer_of(opener.bracket));
}

static void check_closer(Scope *scope, const Token *token, const Opener *openers, size_t depth) {
    if (depth == 0)
        place_fail(scope, token->place, "this '%c' closes nothing; remove it, or add its opening bracket",
                   token->bracket);
    const Opener last = openers[depth - 1];
    if (closer_of(last.bracket) == token->bracket)
        return;
    for (size_t i = 0; i < depth; i++)
        if (closer_of(openers[i].bracket) == token->bracket)
            refuse_unclosed(scope, last);
    place_fail(scope, token->place, "this '%c' does not match the open '%c'; remove it, or write '%c'", token->bracket,
               last.bracket, closer_of(last.bracket));
}

/* An open bracket swallows the lines after it, so the parser would notice it far from its cause. Returns the
 * number of lines that hold anything. */
static size_t check_brackets(Scope *scope, const Document *document) {
    Opener openers[NESTING_LIMIT];
    size_t depth = 0, lines = 1;
    for (Token token = token_first(scope, document); token.kind != TOKEN_END; token = token_after(scope, &token)) {
        lines += token.gap >= GAP_LINE && depth == 0;
        if (token.kind == TOKEN_OPEN && depth == NESTING_LIMIT)
            refuse_nesting(scope, token.place);
        if (token.kind == TOKEN_OPEN)
            openers[depth++] = (Opener){token.bracket, token.place};
        if (token.kind == TOKEN_CLOSE)
            check_closer(scope, &token, openers, depth--);
    }
    if (depth > 0)
        refuse_unclosed(scope, openers[depth - 1]);
    return lines;
}

Parser parser_start(Scope *scope, const Document *document) {
    const size_t room = check_brackets(scope, document) + SPARE_STATEMENTS;
    return (Parser){.scope = scope,
                    .token = token_first(scope, document),
                    .line = 1,
                    .statements = {NEW(scope, Statement, room), 0, room}};
}

void parser_advance(Parser *parser) {
    parser->previous = parser->token;
    parser->token = token_after(parser->scope, &parser->previous);
}

Token parser_peek(const Parser *parser) {
    return token_after(parser->scope, &parser->token);
}

bool parser_accept(Parser *parser, TokenKind kind) {
    if (parser->token.kind != kind)
        return false;
    parser_advance(parser);
    return true;
}

void parser_descend(Parser *parser) {
    if (++parser->depth > NESTING_LIMIT)
        refuse_nesting(parser->scope, parser->token.place);
}

void parser_push(Parser *parser, Node part) {
    PUSH(parser->scope, parser->pending, part);
}

Node parser_collect(Parser *parser, NodeKind kind, Place place, size_t base) {
    const size_t count = parser->pending.count - base;
    parser->pending.count = base;
    const Node *parts = count > 0 ? scope_copy(parser->scope, parser->pending.items + base, count, sizeof(Node)) : NULL;
    return (Node){.kind = kind, .place = place, .count = count, .parts = parts};
}

Node parser_wrap(Parser *parser, NodeKind kind, Place place, Node part) {
    parser_push(parser, part);
    return parser_collect(parser, kind, place, parser->pending.count - 1);
}

Node parser_pair(Parser *parser, NodeKind kind, Place place, Node first, Node second) {
    parser_push(parser, first);
    parser_push(parser, second);
    return parser_collect(parser, kind, place, parser->pending.count - 2);
}

Node parser_negate(Parser *parser, Place place, Node operand) {
    operand.inverse = true;
    return parser_wrap(parser, NODE_SUM, place, operand);
}

void parser_add(Parser *parser, Statement statement) {
    statement.line = parser->line;
    PUSH(parser->scope, parser->statements, statement);
}

Statements parser_take(Parser *parser, size_t base) {
    const size_t count = parser->statements.count - base;
    parser->statements.count = base;
    return (Statements){
        count, scope_copy(parser->scope, count > 0 ? parser->statements.items + base : NULL, count, sizeof(Statement))};
}

void parser_refuse(Parser *parser) {
    const Token *token = &parser->token;
    const char *mend = "is an operator missing before it?";
    if (token->kind == TOKEN_COMMA) {
        const Token next = parser_peek(parser);
        const bool decimal = parser->previous.kind == TOKEN_NUMBER && next.kind == TOKEN_NUMBER && next.gap == GAP_NONE;
        mend = decimal ? "write decimals with a point"
                       : "commas part only the arguments of a function and the numbers of a matrix";
    } else if (token->kind == TOKEN_EQUALS) {
        mend = "a statement defines one name; is the statement before it complete, and ended by a line end or ;?";
    } else if (token->kind == TOKEN_SEMICOLON) {
        mend = "inside brackets it parts only the rows of a matrix of numbers";
    }
    place_fail(parser->scope, token->place, "unexpected %s; %s", token_description(parser->scope, token), mend);
}

bool parser_at_factor(const Parser *parser) {
    const TokenKind kind = parser->token.kind;
    const Gap gap = parser->token.gap;
    if ((parser->layout == LAYOUT_STATEMENT && gap >= GAP_LINE) || (parser->layout == LAYOUT_MATRIX && gap != GAP_NONE))
        return false;
    return kind == TOKEN_NUMBER || kind == TOKEN_IMAGINARY || kind == TOKEN_NAME || kind == TOKEN_OPEN ||
           kind == TOKEN_ROOT || kind == TOKEN_FRACTION;
}
