/* Sums of forms: like terms are added by finding roots, common factors come out, and what is left is an atom. */
#include "algebra/sum.h"
#include "model/atom.h"
#include "model/series.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A sum inside a sum is opened, so that terms can cancel, while there are no more terms than this. */
enum { OPENING_LIMIT = 64 };

/* Unlike terms are compared one by one, so their number bounds a quadratic cost. */
enum { TERM_LIMIT = 2 * ORDER_LIMIT };

/* A gain this small beside the gains that were added to make it is rounding. */
static const double CANCELLED = 16 * DBL_EPSILON;

typedef LIST(const Form *) Terms;

/* Terms of one shape, added up. */
typedef struct Heap {
    const Form *form;
    long double gain, size;
} Heap;

static Terms add_equal_shapes(Algebra *algebra, const Form *const *terms, size_t count) {
    LIST(Heap) heaps = {0};
    for (size_t i = 0; i < count; i++) {
        size_t k = 0;
        while (k < heaps.count && !form_same_shape(heaps.items[k].form, terms[i]))
            k++;
        if (k == TERM_LIMIT)
            scope_fail(algebra->scope, BILIN_LIMIT, "this sum is past the limit of %d unlike terms", TERM_LIMIT);
        if (k == heaps.count)
            PUSH(algebra->scope, heaps, (Heap){terms[i], 0, 0});
        heaps.items[k].gain += terms[i]->rational.gain;
        heaps.items[k].size += fabsl(terms[i]->rational.gain);
    }
    Terms distinct = {0};
    for (size_t k = 0; k < heaps.count; k++) {
        Rational rational = heaps.items[k].form->rational;
        rational.gain = heaps.items[k].gain;
        if (fabsl(rational.gain) > CANCELLED * heaps.items[k].size)
            PUSH(algebra->scope, distinct, form_with_rational(algebra, heaps.items[k].form, rational));
    }
    return distinct;
}

static bool covers_fractions(Rational a, Rational b) {
    for (size_t k = 0; k < a.count; k++) {
        const Root *root = &a.roots[k];
        if (!is_whole(root->power) &&
            !is_whole(root->power - rational_power_at(b, root->at, 1) + rational_power_at(b, root->at, -1)))
            return false;
    }
    return true;
}

/* Whether two forms' ratio is rational. */
static bool alike(const Form *a, const Form *b) {
    Form bare = *b;
    bare.rational = a->rational;
    return (a->count + b->count == 0 ? same_delay(a->delay, b->delay) : form_same_shape(a, &bare)) &&
           covers_fractions(a->rational, b->rational) && covers_fractions(b->rational, a->rational);
}

static bool may_merge(const Algebra *algebra, const Rational *parts, size_t count) {
    double bound = 0, order = 0;
    for (size_t i = 0; i < count; i++)
        bound += rational_order(parts[i], 1) + rational_order(parts[i], -1);
    if (bound <= algebra->merge_limit)
        return true;
    const double shared = rational_degree(rational_common(algebra->scope, parts, count));
    for (size_t i = 0; i < count; i++)
        order = fmax(order, rational_degree(parts[i]) - shared);
    return order <= algebra->merge_limit;
}

static Terms add_like_terms(Algebra *algebra, const Form *const *given, size_t count) {
    const Terms terms = add_equal_shapes(algebra, given, count);
    Rational *parts = NEW(algebra->scope, Rational, terms.count);
    Terms unlike = {0};
    for (size_t i = 0; i < terms.count; i++) {
        const Form *first = terms.items[i];
        size_t size = 0;
        for (size_t k = i; first != NULL && k < terms.count; k++)
            if (k == i || (terms.items[k] != NULL && alike(first, terms.items[k]))) {
                parts[size++] = terms.items[k]->rational;
                terms.items[k] = NULL;
            }
        if (size > 1 && may_merge(algebra, parts, size)) {
            parts[0] = rational_sum(algebra->scope, parts, size);
            size = parts[0].gain != 0;
        }
        for (size_t k = 0; k < size; k++)
            PUSH(algebra->scope, unlike, form_with_rational(algebra, first, parts[k]));
    }
    return unlike;
}

static double power_of(const Form *form, const Atom *atom) {
    size_t low = 0, high = form->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        *(form->factors[middle].atom->index < atom->index ? &low : &high) =
            middle + (form->factors[middle].atom->index < atom->index);
    }
    return low < form->count && form->factors[low].atom == atom ? form->factors[low].power : 0;
}

/* The least delay, the least power of each atom, and of an exponential the greatest, so that none left inside grows. */
static const Form *common_irrational(Algebra *algebra, const Terms *terms) {
    Terms shared = {0};
    double delay = INFINITY;
    for (size_t i = 0; i < terms->count; i++) {
        delay = fmin(delay, terms->items[i]->delay);
        for (size_t k = 0; k < terms->items[i]->count; k++) {
            const Atom *atom = terms->items[i]->factors[k].atom;
            double power = terms->items[i]->factors[k].power;
            bool first = true;
            for (size_t other = 0; other < terms->count && first; other++) {
                const double found = power_of(terms->items[other], atom);
                first = other >= i || found == 0;
                power = atom->kind == ATOM_EXP ? fmax(power, found) : fmin(power, found);
            }
            if (first && power != 0)
                PUSH(algebra->scope, shared, form_of_atom(algebra, atom, power));
        }
    }
    return form_with_delay(algebra, form_product(algebra, shared.items, shared.count), delay);
}

/* Divides the terms by what they have in common, and returns that. */
static const Form *take_out_common(Algebra *algebra, Terms *terms) {
    const Form *irrational = common_irrational(algebra, terms);
    Rational *parts = NEW(algebra->scope, Rational, terms->count);
    for (size_t i = 0; i < terms->count; i++)
        parts[i] = terms->items[i]->rational;
    const Rational common = rational_common(algebra->scope, parts, terms->count);
    for (size_t i = 0; i < terms->count; i++) {
        const Form *rest =
            form_with_rational(algebra, terms->items[i], rational_cofactor(algebra->scope, parts[i], common));
        terms->items[i] = form_is_constant(irrational) ? rest : form_divide(algebra, rest, irrational);
    }
    return form_with_rational(algebra, irrational, common);
}

/* The sum that a term holds as a plain factor, if it holds just one. */
static const Atom *lone_sum(const Form *term) {
    const Factor *found = NULL;
    for (size_t k = 0; k < term->count; k++)
        if (term->factors[k].atom->kind == ATOM_SUM) {
            if (found != NULL)
                return NULL;
            found = &term->factors[k];
        }
    return found != NULL && found->power == 1 ? found->atom : NULL;
}

static bool open_inner_sums(Algebra *algebra, Terms *terms) {
    Terms opened = {0};
    for (size_t i = 0; i < terms->count; i++) {
        const Atom *sum = lone_sum(terms->items[i]);
        if (sum == NULL || opened.count + sum->count > OPENING_LIMIT) {
            PUSH(algebra->scope, opened, terms->items[i]);
            continue;
        }
        const Form *outside = form_multiply(algebra, terms->items[i], form_of_atom(algebra, sum, -1));
        for (size_t k = 0; k < sum->count; k++)
            PUSH(algebra->scope, opened, form_multiply(algebra, outside, sum->parts[k]));
    }
    const bool changed = opened.count > terms->count;
    *terms = opened;
    return changed;
}

static int compare_terms(const void *a, const void *b) {
    const Form *x = *(const Form *const *)a, *y = *(const Form *const *)b;
    if (!same_delay(x->delay, y->delay))
        return x->delay < y->delay ? -1 : 1;
    return (form_growth(x) < form_growth(y)) - (form_growth(x) > form_growth(y));
}

/* The atom of terms with nothing in common, times the number that makes its lead 1. */
static const Form *make_atom(Algebra *algebra, Terms *terms) {
    qsort(terms->items, terms->count, sizeof(const Form *), compare_terms);
    const double top = form_growth(terms->items[0]);
    Atom draft = {ATOM_SUM, .count = terms->count, .parts = terms->items, .lead = 1, .growth = isfinite(top) ? top : 0};
    long double lead = 0, size = 0;
    for (size_t i = 0; i < terms->count && terms->items[i]->delay == 0 && form_growth(terms->items[i]) == top; i++) {
        lead += form_lead(terms->items[i]);
        size += fabsl(form_lead(terms->items[i]));
    }
    if (!(fabsl(lead) > CANCELLED * size)) {
        Series total = {.valid = INFINITY};
        for (size_t i = 0; i < terms->count; i++) {
            const Series term = form_series(algebra->scope, terms->items[i], INFINITY);
            total = series_add(&total, &term);
        }
        lead = total.count > 0 ? creall(total.terms[0].coefficient) : terms->items[0]->rational.gain;
        draft.growth = total.count > 0 ? -total.terms[0].order : draft.growth;
    }
    for (size_t i = 0; i < terms->count; i++)
        terms->items[i] = form_scale(algebra, terms->items[i], 1 / lead);
    return form_scale(algebra, form_of_atom(algebra, atom_intern(algebra, draft), 1), lead);
}

const Form *form_sum(Algebra *algebra, const Form *const *terms, size_t count) {
    Terms rest = add_like_terms(algebra, terms, count);
    if (rest.count < 2)
        return rest.count == 0 ? form_constant(algebra, 0) : rest.items[0];
    const Form *common = take_out_common(algebra, &rest);
    if (open_inner_sums(algebra, &rest)) {
        rest = add_like_terms(algebra, rest.items, rest.count);
        if (rest.count < 2)
            return rest.count == 0 ? form_constant(algebra, 0) : form_multiply(algebra, common, rest.items[0]);
        common = form_multiply(algebra, common, take_out_common(algebra, &rest));
    }
    return form_multiply(algebra, common, make_atom(algebra, &rest));
}

const Form *form_add(Algebra *algebra, const Form *a, const Form *b) {
    return form_sum(algebra, (const Form *[]){a, b}, 2);
}
