/* The syntax tree: what was written, with no meaning yet given to names. */
#ifndef LANGUAGE_SYNTAX_H
#define LANGUAGE_SYNTAX_H

#include "language/document.h"

/* The deepest nesting of brackets, signs and powers. It bounds the stack of everything that walks a tree. */
enum { NESTING_LIMIT = 200 };

typedef struct Function Function;
typedef struct Source Source;

typedef enum NodeKind {
    NODE_NUMBER,    /* `number`; `text`, if not NULL, is a name that could be read into it, as e in 2e+1 */
    NODE_IMAGINARY, /* `number` times j; `text` as for a number */
    NODE_STRING,    /* `text` */
    NODE_NAME,      /* `text` */
    NODE_SUM,       /* of any number of parts; a negation is a sum of one inverse part */
    NODE_PRODUCT,   /* of two or more parts */
    NODE_POWER,     /* a base and an exponent */
    NODE_PRIME,     /* one part, followed by `number` primes */
    NODE_CALL,      /* `function` of its parts */
    NODE_MATRIX,    /* its parts are rows */
    NODE_ROW,
    /* In a bound tree, these take the place of names. */
    NODE_VARIABLE, /* s in a model, t in a waveform */
    NODE_REFERENCE /* to the definition numbered `index` */
} NodeKind;

/* What follows a name that is not a function's. */
typedef enum Suffix {
    SUFFIX_NONE,
    SUFFIX_OF_S,    /* (s), which is part of the node */
    SUFFIX_BRACKET, /* a round bracket with no space before it, which is the next factor */
    SUFFIX_NUMBER   /* likewise, and the bracket holds just a number */
} Suffix;

typedef struct Node {
    NodeKind kind;
    Suffix suffix;
    bool inverse;   /* in a sum it is subtracted, and in a product it divides */
    bool bracketed; /* it stands in brackets of its own */
    bool unwritten; /* a product with no signs between its factors */
    Place place;    /* where it starts */
    const char *text;
    union {
        double number;
        const Function *function;
        size_t index;
    };
    size_t count;
    const struct Node *parts;
} Node;

typedef enum StatementKind { STATEMENT_EXPRESSION, STATEMENT_DEFINITION } StatementKind;

typedef struct Statement {
    StatementKind kind;
    Node left; /* of a definition: a name */
    Node right;
} Statement;

struct Source {
    const Document *document;
    size_t count;
    const Statement *statements; /* only the last can be a bare expression */
};

bool node_is_name(const Node *node, const char *name);

/* Whether the node is a call whose only argument is s. That is also how a definition named like a function is used. */
bool node_is_call_of_s(const Node *node);

/* An unbound tree as text that reads back the same, with every product written out. */
const char *node_text(Scope *scope, const Node *node);

/* Parses a text that must be one statement of the given kind. `name` stands for the file in messages. */
const Statement *statement_parse(Scope *scope, const char *name, const char *folder, const char *text,
                                 StatementKind kind);

#endif
