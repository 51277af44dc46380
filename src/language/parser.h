/* The state of a recursive-descent parser, which statement.c, declaration.c and expression.c share. */
#ifndef LANGUAGE_PARSER_H
#define LANGUAGE_PARSER_H

#include "language/lexer.h"
#include "language/syntax.h"

/* What blanks and line ends mean. */
typedef enum Layout {
    LAYOUT_STATEMENT, /* a line end may end the statement */
    LAYOUT_BRACKETS,  /* a line end is a blank */
    LAYOUT_MATRIX     /* a blank may end an item, and a line end a row */
} Layout;

typedef struct Parser {
    Scope *scope;
    Token previous, token;
    Layout layout;
    int depth;
    int remarks;                                    /* how many notes and warnings there have been */
    LIST(Node) pending;                             /* a stack: the parts of the nodes that are being read */
    LIST(Statement) statements;                     /* likewise, the statements and the items of their lists */
    const Node *element;                            /* the name of the element that is being read, or NULL */
    size_t line, line_offset;                       /* of the statement that is being read */
    void (*parse_statement)(struct Parser *parser); /* for the body of an element */
} Parser;

/* Also checks that the document's brackets are balanced, so that the parser can rely on it. */
Parser parser_start(Scope *scope, const Document *document);

void parser_advance(Parser *parser);
Token parser_peek(const Parser *parser);

/* Advances if the token is of that kind. */
bool parser_accept(Parser *parser, TokenKind kind);

/* Goes one level deeper, or fails at the limit. The caller lowers `depth` again. */
void parser_descend(Parser *parser);

void parser_push(Parser *parser, Node part);

/* Makes a node of the parts pushed since the stack had `base` of them, and takes them off it. */
Node parser_collect(Parser *parser, NodeKind kind, Place place, size_t base);

/* A node of one part, or of two. */
Node parser_wrap(Parser *parser, NodeKind kind, Place place, Node part);
Node parser_pair(Parser *parser, NodeKind kind, Place place, Node first, Node second);
Node parser_negate(Parser *parser, Place place, Node operand);

/* Fails at a token that cannot follow a complete expression. */
_Noreturn void parser_refuse(Parser *parser);

/* Whether the token starts one more factor of an unwritten product. */
bool parser_at_factor(const Parser *parser);

void parser_add(Parser *parser, Statement statement);

/* Takes off the stack the statements added since it had `base` of them. */
Statements parser_take(Parser *parser, size_t base);

/* Adds the statements that it reads. Returns false unless a keyword starts one. */
bool parse_declaration(Parser *parser);

Node parse_expression(Parser *parser);

/* An operand with its primes and its exponent. */
Node parse_power(Parser *parser);

/* A number, a string, a name, a call, a root, a \frac, a matrix, or an expression in brackets. */
Node parse_operand(Parser *parser);

#endif
