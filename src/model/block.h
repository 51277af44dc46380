/* The expression graph of a model: how its blocks were joined, each node with its normal form.
 *
 * The joints matter only where a loop is concerned (a hold goes inside it, and margins are taken around it), so a part
 * that holds no loop collapses into one leaf.
 */
#ifndef MODEL_BLOCK_H
#define MODEL_BLOCK_H

#include "model/form.h"

typedef enum BlockKind { BLOCK_LEAF, BLOCK_SUM, BLOCK_PRODUCT, BLOCK_LOOP, BLOCK_TOO_LARGE } BlockKind;

typedef struct Block {
    BlockKind kind;
    const Form *form;
    size_t count;
    const struct Block *const *parts; /* a loop's are its forward path and its return path */
    double sign;                      /* of a loop's feedback */
    size_t size;                      /* its nodes, with a shared one counted each time that it is used */
    bool literal;                     /* the loop was written as a call of feedback, not as a quotient */
} Block;

const Block *block_leaf(Algebra *algebra, const Form *form);
const Block *block_sum(Algebra *algebra, const Block *const *terms, size_t count);
const Block *block_product(Algebra *algebra, const Block *const *factors, size_t count);
const Block *block_feedback(Algebra *algebra, const Block *forward, const Block *back, double sign);

/* The most nodes that a block keeps apart. Past it, the joints are forgotten and the form alone is kept. */
enum { BLOCK_SIZE_LIMIT = 2000 };

/* above / below. L/(1 + L) is recognized as a loop. */
const Block *block_quotient(Algebra *algebra, const Block *above, const Block *below);

/* Rebuilds a block of another algebra in this one, sharing no memory with it. */
const Block *block_import(Algebra *algebra, const Block *block);

#endif
