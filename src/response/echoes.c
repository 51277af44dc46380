#include "response/echoes.h"

#include <math.h>
#include <stdlib.h>

typedef struct Expander {
    Algebra *algebra;
    double horizon, budget;
} Expander;

static _Noreturn void give_up(const Expander *expander) {
    scope_fail(expander->algebra->scope, BILIN_LIMIT, "the model is no short sum of echoes");
}

/* Like terms are merged. Others are kept apart, since adding them would mean finding roots. */
static void add_echo(Expander *expander, Echoes *echoes, const Form *term) {
    if (term->delay < 0 || --expander->budget < 0)
        give_up(expander);
    if (form_is_zero(term) || (term->delay > expander->horizon && !same_delay(term->delay, expander->horizon)))
        return;
    for (size_t i = 0; i < echoes->count; i++) {
        const Form *like = echoes->items[i];
        if (same_delay(like->delay, term->delay) && form_same_shape(like, term)) {
            const long double factor = 1 + term->rational.gain / like->rational.gain;
            echoes->items[i] =
                factor != 0 ? form_scale(expander->algebra, like, factor) : echoes->items[--echoes->count];
            return;
        }
    }
    PUSH(expander->algebra->scope, *echoes, term);
}

static Echoes multiply(Expander *expander, Echoes a, Echoes b) {
    Echoes product = {0};
    for (size_t i = 0; i < a.count; i++)
        for (size_t k = 0; k < b.count; k++)
            add_echo(expander, &product, form_multiply(expander->algebra, a.items[i], b.items[k]));
    return product;
}

/* x/(now + later) is x/now times the sum of the powers of -later/now. */
static Echoes divide(Expander *expander, Echoes x, Echoes sum) {
    Algebra *algebra = expander->algebra;
    Echoes now = {0}, ratio = {0}, quotient = {0};
    for (size_t i = 0; i < sum.count; i++)
        if (sum.items[i]->delay == 0)
            PUSH(algebra->scope, now, sum.items[i]);
    if (now.count == 0)
        give_up(expander);
    const Form *inverse = form_power(algebra, form_sum(algebra, now.items, now.count), -1);
    for (size_t i = 0; i < sum.count; i++)
        if (sum.items[i]->delay != 0)
            add_echo(expander, &ratio, form_multiply(algebra, form_scale(algebra, sum.items[i], -1), inverse));
    for (x = multiply(expander, x, (Echoes){&inverse, 1, 1}); x.count > 0; x = multiply(expander, x, ratio))
        for (size_t i = 0; i < x.count; i++)
            add_echo(expander, &quotient, x.items[i]);
    return quotient;
}

static Echoes expand(Expander *expander, const Form *form);

static Echoes expand_sum(Expander *expander, const Atom *atom) {
    Echoes sum = {0};
    for (size_t k = 0; k < atom->count; k++) {
        const Echoes part = expand(expander, atom->parts[k]);
        for (size_t i = 0; i < part.count; i++)
            add_echo(expander, &sum, part.items[i]);
    }
    return sum;
}

static Echoes expand(Expander *expander, const Form *form) {
    Algebra *algebra = expander->algebra;
    const Form *plain = form;
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++) {
        if (!factor->atom->delayed)
            continue;
        if (factor->atom->kind != ATOM_SUM || !is_whole(factor->power))
            give_up(expander);
        plain = form_multiply(algebra, plain, form_of_atom(algebra, factor->atom, -factor->power));
    }
    Echoes product = {0};
    add_echo(expander, &product, plain);
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++) {
        if (!factor->atom->delayed)
            continue;
        const Echoes sum = expand_sum(expander, factor->atom);
        for (long copy = labs(lrint(factor->power)); copy > 0 && product.count > 0; copy--)
            product = (factor->power > 0 ? multiply : divide)(expander, product, sum);
    }
    return product;
}

Echoes form_echoes(Algebra *algebra, const Form *form, double horizon, double budget) {
    return expand(&(Expander){algebra, horizon, budget}, form);
}
