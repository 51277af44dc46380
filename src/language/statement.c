/* Statements, and whole sources. */
#include "language/display.h"
#include "language/function.h"
#include "language/parser.h"
#include "language/script.h"

#include <string.h>

/* The ways in which a MATLAB script declares the Laplace variable, as node_text prints them. */
static const char *const declarations_of_s[] = {"tf(\"s\")", "zpk(\"s\")", "tf([1, 0], 1)", "tf([1, 0], [0, 1])"};

static Node defined_name(Parser *parser, const Node *left) {
    if (node_is_call_of_s(left))
        return (Node){.kind = NODE_NAME, .suffix = SUFFIX_OF_S, .place = left->place, .text = left->function->name};
    if (left->kind != NODE_NAME)
        place_fail(parser->scope, left->place, "only a name can be defined; write G = ... or G(s) = ...");
    return *left;
}

/* A comma ends a statement only before another definition, so that a decimal comma is never taken for one. */
static bool at_separating_comma(const Parser *parser) {
    if (parser->token.kind != TOKEN_COMMA)
        return false;
    const Token next = parser_peek(parser);
    return next.kind == TOKEN_NAME && token_after(parser->scope, &next).kind == TOKEN_EQUALS;
}

static Statement parse_statement(Parser *parser) {
    Statement statement = {.kind = STATEMENT_EXPRESSION, .right = parse_expression(parser)};
    if (parser_accept(parser, TOKEN_EQUALS)) {
        statement.kind = STATEMENT_DEFINITION;
        statement.left = defined_name(parser, &statement.right);
        statement.right = parse_expression(parser);
    }
    const Token *next = &parser->token;
    if (at_separating_comma(parser))
        parser_advance(parser);
    else if (next->kind != TOKEN_END && next->kind != TOKEN_SEMICOLON && next->gap < GAP_LINE)
        parser_refuse(parser);
    return statement;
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

static const Source *parse_document(Scope *scope, Document *document) {
    display_flatten(scope, document);
    Parser parser = parser_start(scope, document);
    LIST(Statement) statements = {0};
    while (parser.token.kind != TOKEN_END) {
        if (parser_accept(&parser, TOKEN_SEMICOLON))
            continue;
        const Statement *last = statements.count > 0 ? &statements.items[statements.count - 1] : NULL;
        if (last != NULL && last->kind == STATEMENT_EXPRESSION)
            place_fail(scope, last->right.place,
                       "a bare expression must come last, or it would be dropped; name it, as in G = ..., or join it "
                       "to the next line with an operator");
        const Statement statement = parse_statement(&parser);
        if (!declares_s(scope, &statement))
            PUSH(scope, statements, statement);
    }
    Source *source = NEW(scope, Source, 1);
    *source = (Source){document, statements.count, statements.items};
    return source;
}

const Source *source_parse(Scope *scope, const char *text, const char *path) {
    const char *slash = path != NULL ? strrchr(path, '/') : NULL;
    const char *folder = slash != NULL ? span_string(scope, (Span){path, (size_t)(slash - path) + 1}) : "";
    const char *name = path == NULL ? "model" : strcmp(path, "-") == 0 ? "standard input" : path;
    const Source *source = parse_document(scope, document_new(scope, name, folder, text));
    if (source->count == 0)
        place_fail(scope, (Place){source->document, 0}, "the model is empty; write a transfer function, as in 1/(s+1)");
    return source;
}

const Statement *statement_parse(Scope *scope, const char *name, const char *folder, const char *text,
                                 StatementKind kind) {
    const Source *source = parse_document(scope, document_new(scope, name, folder, text));
    if (source->count != 1 || source->statements[0].kind != kind)
        place_fail(scope, (Place){source->document, 0}, "%s",
                   kind == STATEMENT_DEFINITION ? "this must be one NAME=EXPRESSION, as in K=0.5"
                                                : "this must be one expression");
    return source->statements;
}
