#include "model/block.h"

#include "model/rewrite.h"

#include <math.h>

static const Block *block_new(Algebra *algebra, Block block) {
    const Rational rational = block.form->rational;
    check_order(algebra->scope, fmax(rational_order(rational, 1), rational_order(rational, -1)));
    block.size = 1;
    for (size_t i = 0; i < block.count; i++)
        block.size += block.parts[i]->size;
    if (block.size > BLOCK_SIZE_LIMIT && !block.literal)
        block = (Block){BLOCK_TOO_LARGE, block.form, .size = 1};
    block.parts = block.count > 0 ? scope_copy(algebra->scope, block.parts, block.count, sizeof(const Block *)) : NULL;
    return scope_copy(algebra->scope, &block, 1, sizeof block);
}

const Block *block_leaf(Algebra *algebra, const Form *form) {
    return block_new(algebra, (Block){BLOCK_LEAF, form, .size = 1});
}

/* A sum or a product. Its leaves become one, which comes last. */
static const Block *join(Algebra *algebra, BlockKind kind, const Block *const *blocks, size_t count) {
    if (count == 1)
        return blocks[0];
    const Form *(*operation)(Algebra *, const Form *const *, size_t) = kind == BLOCK_SUM ? form_sum : form_product;
    const Form **forms = NEW(algebra->scope, const Form *, count);
    size_t leaves = 0, others = 0;
    for (size_t i = 0; i < count; i++)
        if (blocks[i]->kind == BLOCK_LEAF)
            forms[leaves++] = blocks[i]->form;
    const Block *leaf = block_leaf(algebra, operation(algebra, forms, leaves));
    if (leaves == count)
        return leaf;
    const Block **parts = NEW(algebra->scope, const Block *, count + 1);
    for (size_t i = 0; i < count; i++)
        if (blocks[i]->kind != BLOCK_LEAF)
            parts[others++] = blocks[i];
    parts[others] = leaf;
    others += leaves > 0;
    for (size_t i = 0; i < others; i++)
        forms[i] = parts[i]->form;
    return block_new(algebra, (Block){kind, operation(algebra, forms, others), others, parts, .size = 0});
}

const Block *block_sum(Algebra *algebra, const Block *const *terms, size_t count) {
    return join(algebra, BLOCK_SUM, terms, count);
}

const Block *block_product(Algebra *algebra, const Block *const *factors, size_t count) {
    return join(algebra, BLOCK_PRODUCT, factors, count);
}

const Block *block_feedback(Algebra *algebra, const Block *forward, const Block *back, double sign) {
    const Form *form = form_feedback(algebra, forward->form, back->form, sign);
    const Block *parts[2] = {forward, back};
    for (size_t i = 0; i < 2; i++)
        if (parts[i]->size > BLOCK_SIZE_LIMIT)
            parts[i] = block_new(algebra, (Block){BLOCK_TOO_LARGE, parts[i]->form, .size = 1});
    return block_new(algebra, (Block){BLOCK_LOOP, form, 2, parts, sign, .literal = true});
}

/* Whether `below` is 1 + `above`, or 1 - `above`, judged by its poles first so that most quotients cost nothing. */
static bool closes_loop(Algebra *algebra, const Form *above, const Form *below, double sign) {
    if (form_is_constant(above) || form_is_constant(below))
        return false;
    const Rational poles = rational_part(algebra->scope, above->rational, -1);
    if (!rational_same_roots(poles, rational_part(algebra->scope, below->rational, -1)) ||
        (poles.count == 0 && form_is_rational(above)))
        return false;
    return form_equal(below, form_add(algebra, form_constant(algebra, 1), form_scale(algebra, above, -sign)));
}

const Block *block_quotient(Algebra *algebra, const Block *above, const Block *below) {
    const Form *form = form_divide(algebra, above->form, below->form);
    for (int sign = -1; sign <= 1; sign += 2)
        if (closes_loop(algebra, above->form, below->form, sign)) {
            const Block *parts[2] = {above, block_leaf(algebra, form_constant(algebra, 1))};
            return block_new(algebra, (Block){BLOCK_LOOP, form, 2, parts, sign, .literal = false});
        }
    if (above->kind == BLOCK_LEAF || below->kind != BLOCK_LEAF)
        return block_leaf(algebra, form);
    const Block *parts[2] = {above, block_leaf(algebra, form_power(algebra, below->form, -1))};
    return block_new(algebra, (Block){BLOCK_PRODUCT, form, 2, parts, .size = 0});
}

const Block *block_import(Algebra *algebra, const Block *block) {
    Block copy = *block;
    const Block **parts = NEW(algebra->scope, const Block *, block->count);
    for (size_t i = 0; i < block->count; i++)
        parts[i] = block_import(algebra, block->parts[i]);
    copy.parts = parts;
    copy.form = form_rewrite(algebra, block->form, &(Rewriting){0});
    return block_new(algebra, copy);
}
