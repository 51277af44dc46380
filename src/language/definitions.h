/* The table of a script's definitions: finding them by name, binding names to them, and ordering them. */
#ifndef LANGUAGE_DEFINITIONS_H
#define LANGUAGE_DEFINITIONS_H

#include "language/syntax.h"

#include <stdint.h>

#define NO_DEFINITION SIZE_MAX

typedef enum Origin {
    ORIGIN_PARAMETER, /* its value is given at each build, and it has no tree */
    ORIGIN_SETTING,
    ORIGIN_SOURCE,
    ORIGIN_PART /* a part of another definition, set apart so that it can be computed once for a whole sweep */
} Origin;

typedef struct Definition {
    const char *name; /* NULL for a bare expression or a part */
    Origin origin;
    const Statement *statement; /* in the source, even if overridden; NULL if there is none */
    const Node *written;        /* the tree in force; NULL for a parameter or a part */
    Node bound;                 /* that tree, with its names resolved */
    size_t use_count;
    const Node *uses; /* the references in the bound tree */
    bool varies;      /* it depends on a parameter */
    bool structured;  /* it depends on s or on a matrix, so it is no plain number */
    bool warned;      /* a warning has named it */
} Definition;

typedef struct Definitions {
    Scope *scope;
    LIST(Definition) list;
    size_t capacity; /* of the hash table: a power of 2 */
    size_t *slots;   /* 1 + the number of a definition, or 0 */
} Definitions;

/* Whether the source defines it as G(s) = ... */
bool definition_is_of_s(const Definition *definition);

/* Starts a table for at most `count` names. */
Definitions definitions_start(Scope *scope, size_t count);

/* Each returns the number of a definition. A name that is added must be new, or NULL. */
size_t definitions_find(const Definitions *definitions, const char *name);
size_t definitions_add(Definitions *definitions, const char *name, Origin origin);

/* The name of another definition that `word` may be a misspelling of, or NULL. */
const char *definitions_suggest(const Definitions *definitions, const char *word);

/* Sets `bound` and `uses` of every definition, and adds the parts: costly calls, and sums too if `sweeping`. */
void definitions_bind(Definitions *definitions, bool sweeping);

/* Lists all the definitions, each after those that it uses, and sets `varies` and `structured`. Fails on a circle. */
const size_t *definitions_order(Definitions *definitions);

/* Judges what follows each name, as in G(0), once `structured` is known. */
void definitions_check_suffixes(Definitions *definitions);

#endif
