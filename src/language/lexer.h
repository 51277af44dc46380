/* The tokens of a document, one at a time. */
#ifndef LANGUAGE_LEXER_H
#define LANGUAGE_LEXER_H

#include "language/document.h"
#include "language/spelling.h"

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_IMAGINARY,
    TOKEN_SUPERSCRIPT, /* a raised whole number */
    TOKEN_NAME,
    TOKEN_STRING,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_POWER,
    TOKEN_PRIME,
    TOKEN_ROOT,
    TOKEN_FRACTION,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_COMMA,
    TOKEN_SEMICOLON,
    TOKEN_EQUALS
} TokenKind;

/* What lies between a token and the one before. A line end is no token: the parser decides what it means. */
typedef enum Gap { GAP_NONE, GAP_SPACE, GAP_LINE, GAP_EMPTY_LINE } Gap;

typedef struct Token {
    TokenKind kind;
    Gap gap;
    char bracket; /* one of ( [ { ) ] } */
    bool command; /* it is a LaTeX command */
    Place place;
    size_t end;
    double number;
    Span text; /* a name; a string; for a number, the name that could be read into it, as e in 2e+1 */
} Token;

Token token_first(Scope *scope, const Document *document);
Token token_after(Scope *scope, const Token *previous);

/* The token as it was written and in quotes, or "the end". */
const char *token_description(Scope *scope, const Token *token);

/* Whether an operand can end with this token. */
bool token_ends_operand(const Token *token);

#endif
