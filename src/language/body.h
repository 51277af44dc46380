/* The statements of a model or of an element, sorted into definitions, parts and nodes. */
#ifndef LANGUAGE_BODY_H
#define LANGUAGE_BODY_H

#include "language/definitions.h"

typedef struct Body Body;

/* A node. An element's terminals are its first nodes. */
typedef struct Junction {
    const Node *name;
    const Statement *connector;
    size_t first_part;
    size_t touches; /* by the terminals of parts */
    bool read;      /* an expression uses it */
} Junction;

typedef struct Part {
    const Statement *statement;
    const Body *element;
    const size_t *arguments; /* for each parameter, the definition that gives it; NOT_FOUND for its default */
    const size_t *nodes;     /* for each terminal */
} Part;

/* The definition `value` gives the initial value of the definition `target`. */
typedef struct Start {
    size_t target, value;
} Start;

/* What a dotted name leads to: down through parts, then to a definition, or to a variable of a node. */
struct Member {
    size_t depth;
    const size_t *parts;
    size_t index;
    size_t variable; /* its place in the node's connector; NOT_FOUND for a definition */
};

/* The connectors and elements that a source declares. */
typedef struct Catalogue {
    Body *model;
    Names connectors, elements;
    LIST(const Statement *) statements;
    LIST(Body *) bodies; /* of each element, once a part is made of it */
} Catalogue;

struct Body {
    Catalogue *catalogue;
    const Statement *element; /* NULL for the model */
    Definitions definitions;  /* the parameters come first, in their order */
    const size_t *order;
    LIST(Part) parts;
    LIST(Junction) nodes;
    Names part_names, node_names;
    LIST(Start) starts;
    Indices outputs;
    bool implicit; /* it has unknowns or parts */
    double size;   /* its parts and signals, with all that they hold */
    int height;    /* of its nesting of parts */
};

Body *body_new(Scope *scope, Catalogue *catalogue, const Statement *element);

/* Adding statements takes two passes: the inputs and unknowns first, since they decide what `name = ...` means. */
void body_declare(Body *body, Statements statements);
void body_define(Body *body, Statements statements);

/* Adds a definition that has no name, and returns its number. */
size_t body_add_tree(Body *body, Origin origin, const Statement *statement, const Node *tree);

/* Adds the parts among the statements, and prepares their elements. `depth` counts the elements around the body. */
void body_add_parts(Body *body, Statements statements, int depth);

/* Records the connectors and elements among the statements. The user's own take the place of built-in ones. */
void catalogue_add(Scope *scope, Catalogue *catalogue, Statements statements);

bool is_through(const Statement *connector, size_t variable);

/* The definition that a name stands for, or NOT_FOUND. Adds one at the first use of the time, of a dotted name, or in
 * an element of one of the model's names. */
size_t body_resolve(Body *body, const Node *name);

/* Sets `bound` and `uses` of every definition, and sets apart costly calls, and sums too if `sweeping`. */
void body_bind(Body *body, bool sweeping);

/* Warns of nodes that only one terminal touches and nothing reads. */
void body_check_nodes(const Body *body);

#endif
