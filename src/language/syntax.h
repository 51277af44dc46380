/* The syntax tree: what was written, with no meaning yet given to names. */
#ifndef LANGUAGE_SYNTAX_H
#define LANGUAGE_SYNTAX_H

#include "base/text.h"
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
    NODE_PRIME,     /* one part, followed by `number` primes; once bound, `text` is that part as written */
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

typedef enum StatementKind {
    STATEMENT_EXPRESSION, /* right */
    STATEMENT_DEFINITION, /* left = right, where left is a name; it is an equation if that is an unknown's */
    STATEMENT_EQUATION,   /* left = right */
    STATEMENT_INPUT,      /* input left */
    STATEMENT_OUTPUT,     /* output right */
    STATEMENT_VARIABLE,   /* var left [= right] */
    STATEMENT_START,      /* var left = right, where left is a derivative or a dotted name */
    STATEMENT_USE,        /* use right */
    STATEMENT_PART,       /* part left = right(parameters) at terminals */
    STATEMENT_CONNECTOR,  /* connector left(parameters) */
    STATEMENT_ELEMENT     /* element left(parameters) with terminals body end */
} StatementKind;

typedef struct Statements {
    size_t count;
    const struct Statement *items;
} Statements;

/* The items of a list in a statement are statements too: "across v" and "pin p" have the first word on the right. */
typedef struct Statement {
    StatementKind kind;
    bool valued; /* it has "= right" */
    size_t line;
    Node left, right;
    Statements parameters, terminals, body;
} Statement;

struct Source {
    const Document *document;
    Statements used; /* those of the files that it uses */
    Statements own;  /* only the last can be a bare expression */
};

bool node_is_dotted(const Node *node);
bool node_is_name(const Node *node, const char *name);

/* Whether the node is a call whose only argument is s. That is also how a definition named like a function is used. */
bool node_is_call_of_s(const Node *node);

/* An unbound tree as text that reads back the same, with every product written out. */
const char *node_text(Scope *scope, const Node *node);
void node_print(Text *text, const Node *node);

/* The text of the product of some nodes, fit to stand beside a * in a message. */
const char *node_product_text(Scope *scope, const Node *factors, size_t count);

/* Prints the items of a list, with commas between. */
void statements_print(Text *text, Statements list);

Statements statements_parse(Scope *scope, Document *document);

/* Parses a text that must be one statement of the given kind. `name` stands for the file in messages. */
const Statement *statement_parse(Scope *scope, const char *name, const char *folder, const char *text,
                                 StatementKind kind);

#endif
