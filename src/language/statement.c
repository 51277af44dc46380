/* Definitions, equations and bare expressions. */
#include "language/display.h"
#include "language/function.h"
#include "language/parser.h"

#include <string.h>

/* The ways in which a MATLAB script declares the Laplace variable, as node_text prints them. */
static const char *const declarations_of_s[] = {"tf(\"s\")", "zpk(\"s\")", "tf([1, 0], 1)", "tf([1, 0], [0, 1])"};

static Statement with_left_side(Node left) {
    if (node_is_call_of_s(&left))
        left = (Node){.kind = NODE_NAME, .suffix = SUFFIX_OF_S, .place = left.place, .text = left.function->name};
    const bool defines = left.kind == NODE_NAME && !node_is_dotted(&left);
    return (Statement){defines ? STATEMENT_DEFINITION : STATEMENT_EQUATION, .valued = true, .left = left};
}

/* A comma ends a statement only before another definition, so that a decimal comma is never taken for one. */
static bool at_separating_comma(const Parser *parser) {
    if (parser->token.kind != TOKEN_COMMA)
        return false;
    const Token next = parser_peek(parser);
    return next.kind == TOKEN_NAME && token_after(parser->scope, &next).kind == TOKEN_EQUALS;
}

static bool declares_s(Scope *scope, const Statement *statement) {
    if (statement->kind != STATEMENT_DEFINITION || !node_is_name(&statement->left, "s"))
        return false;
    const char *text = node_text(scope, &statement->right);
    for (size_t i = 0; i < COUNT_OF(declarations_of_s); i++)
        if (strcmp(text, declarations_of_s[i]) == 0)
            return true;
    place_fail(scope, statement->left.place, "s is the Laplace variable and cannot be defined; choose another name");
}

static void parse_plain(Parser *parser) {
    Statement statement = {.kind = STATEMENT_EXPRESSION, .right = parse_expression(parser)};
    if (parser_accept(parser, TOKEN_EQUALS)) {
        statement = with_left_side(statement.right);
        statement.right = parse_expression(parser);
    } else if (parser->element != NULL) {
        place_fail(parser->scope, statement.right.place,
                   "element %s holds a bare expression; make it an equation, or close the element with end",
                   clipped(parser->scope, parser->element->text));
    }
    if (!declares_s(parser->scope, &statement))
        parser_add(parser, statement);
}

/* Counts on from the last statement, so that numbering them all takes linear time. */
static void count_lines(Parser *parser) {
    const Place place = parser->token.place;
    for (; parser->line_offset < place.offset; parser->line_offset++)
        parser->line += place.document->code[parser->line_offset] == '\n';
}

static void parse_statement(Parser *parser) {
    count_lines(parser);
    if (!parse_declaration(parser))
        parse_plain(parser);
    const Token *next = &parser->token;
    if (at_separating_comma(parser))
        parser_advance(parser);
    else if (next->kind != TOKEN_END && next->kind != TOKEN_SEMICOLON && next->gap < GAP_LINE)
        parser_refuse(parser);
}

Statements statements_parse(Scope *scope, Document *document) {
    display_flatten(scope, document);
    Parser parser = parser_start(scope, document);
    parser.parse_statement = parse_statement;
    while (parser.token.kind != TOKEN_END) {
        if (parser_accept(&parser, TOKEN_SEMICOLON))
            continue;
        const size_t count = parser.statements.count;
        const Statement *last = count > 0 ? &parser.statements.items[count - 1] : NULL;
        if (last != NULL && last->kind == STATEMENT_EXPRESSION)
            place_fail(scope, last->right.place, "%s",
                       node_is_name(&last->right, "end")
                           ? "this end closes no element; remove it"
                           : "a bare expression must come last, or it would be dropped; name it, as in G = ..., or "
                             "join it to the next line with an operator");
        parse_statement(&parser);
    }
    return (Statements){parser.statements.count, parser.statements.items};
}

const Statement *statement_parse(Scope *scope, const char *name, const char *folder, const char *text,
                                 StatementKind kind) {
    Document *document = document_new(scope, name, folder, text);
    const Statements statements = statements_parse(scope, document);
    if (statements.count != 1 || statements.items[0].kind != kind)
        place_fail(scope, (Place){document, 0}, "%s",
                   kind == STATEMENT_DEFINITION ? "this must be one NAME=EXPRESSION, as in K=0.5"
                                                : "this must be one expression");
    return statements.items;
}
