/* The table of the definitions of a model or an element: finding them by name, and ordering them. */
#ifndef LANGUAGE_DEFINITIONS_H
#define LANGUAGE_DEFINITIONS_H

#include "language/names.h"
#include "language/syntax.h"

typedef struct Member Member;

typedef enum Origin {
    ORIGIN_PARAMETER, /* its value is given at each build */
    ORIGIN_SETTING,
    ORIGIN_SOURCE,
    ORIGIN_PIECE,    /* a piece of another definition, set apart so that it can be computed once for a whole sweep */
    ORIGIN_VALUE,    /* an output, an initial value or the argument of a part */
    ORIGIN_EQUATION, /* the difference of its sides */
    /* Each of the rest is, or may be, a signal in its own right. */
    ORIGIN_INPUT,
    ORIGIN_UNKNOWN,
    ORIGIN_TIME,
    ORIGIN_MEMBER,   /* a dotted name */
    ORIGIN_ARGUMENT, /* an element's parameter; its tree is its default */
    ORIGIN_MODEL     /* one of the model's names, inside an element */
} Origin;

/* What a definition depends on, directly or not. */
typedef enum Trait {
    TRAIT_VARIES = 1,     /* a parameter */
    TRAIT_STRUCTURED = 2, /* s or a matrix, so it is no plain number */
    TRAIT_SAMPLED = 4,    /* a sampled block */
    TRAIT_DRIVEN = 8,     /* a signal in its own right */
    TRAIT_SIGNAL = 16     /* that, or a circle of definitions */
} Trait;

typedef struct Definition {
    const char *name; /* NULL if it has none */
    Origin origin;
    unsigned traits;
    const Statement *statement; /* in the source, even if overridden; NULL if there is none */
    const Node *written;        /* the tree in force, or NULL */
    Node bound;                 /* that tree, with its names resolved */
    size_t use_count;
    const Node *uses; /* the references in the bound tree */
    union {
        const Member *member;
        size_t outer; /* its number in the model */
    };
    bool early;  /* it is a signal whatever its tree gives, and may be used before it is computed */
    bool shared; /* an element uses it */
    bool warned; /* a warning has named it */
} Definition;

/* Start it as `Definitions definitions = {.scope = scope};`. */
typedef struct Definitions {
    Scope *scope;
    LIST(Definition) list;
    Names names;
} Definitions;

bool definition_has(const Definition *definition, unsigned traits);

/* Whether the source defines it as G(s) = ... */
bool definition_is_of_s(const Definition *definition);

/* Each returns the number of a definition. A name that is added may be NULL, and hides any earlier one like it. */
size_t definitions_find(const Definitions *definitions, const char *name);
size_t definitions_add(Definitions *definitions, const char *name, Origin origin);

/* Lists the bound definitions, each after those that it uses unless they are `early`, and completes their traits.
 * Fails on a circle that is no loop of signals. */
const size_t *definitions_order(Definitions *definitions);

/* Judges what follows each name, as in G(0), once the traits are known. */
void definitions_check_suffixes(Definitions *definitions);

#endif
