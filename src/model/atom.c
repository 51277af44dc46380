#include "model/atom.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Atoms are compared one by one, so their number bounds a quadratic cost. */
enum { ATOM_LIMIT = 20000 };

Algebra algebra_start(Scope *scope, const Algebra *parent) {
    Algebra algebra = {.scope = scope, .merge_limit = ORDER_LIMIT};
    if (parent != NULL) { /* a full list is copied before it is added to */
        algebra.atoms.items = parent->atoms.items;
        algebra.atoms.count = algebra.atoms.capacity = parent->atoms.count;
    }
    return algebra;
}

static bool same_parts(const Atom *a, const Atom *b) {
    if (a->kind != b->kind || a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        size_t k = 0;
        while (k < b->count && !form_equal(a->parts[i], b->parts[(i + k) % b->count]))
            k++;
        if (k == b->count || (k > 0 && a->kind != ATOM_SUM))
            return false;
    }
    return true;
}

const Atom *atom_intern(Algebra *algebra, Atom draft) {
    for (size_t i = algebra->atoms.count; i-- > 0;)
        if (same_parts(algebra->atoms.items[i], &draft))
            return algebra->atoms.items[i];
    if (algebra->atoms.count >= ATOM_LIMIT)
        scope_fail(algebra->scope, BILIN_LIMIT, "the model is past the limit of %d irrational parts", ATOM_LIMIT);
    draft.index = algebra->atoms.count;
    draft.parts = scope_copy(algebra->scope, draft.parts, draft.count, sizeof(const Form *));
    draft.algebraic = isfinite(draft.growth);
    for (size_t i = 0; i < draft.count; i++) {
        draft.delayed |= form_is_delayed(draft.parts[i]);
        draft.algebraic &= form_is_algebraic(draft.parts[i]);
    }
    const Atom *atom = scope_copy(algebra->scope, &draft, 1, sizeof draft);
    PUSH(algebra->scope, algebra->atoms, atom);
    return atom;
}

double form_growth(const Form *form) {
    double growth = rational_degree(form->rational), fastest = 0;
    long double rate = 0; /* of the fastest exponentials */
    for (size_t k = 0; k < form->count; k++) {
        const Atom *atom = form->factors[k].atom;
        if (atom->kind != ATOM_EXP || isfinite(atom->growth)) {
            growth += form->factors[k].power * atom->growth;
            continue;
        }
        const double speed = form_growth(atom->parts[0]);
        if (speed >= fastest)
            rate = (speed > fastest ? 0 : rate) + form->factors[k].power * form_lead(atom->parts[0]);
        fastest = fmax(fastest, speed);
    }
    if (rate != 0)
        return rate > 0 ? INFINITY : -INFINITY;
    return is_whole(growth) ? rint(growth) : growth;
}

long double form_lead(const Form *form) {
    long double lead = form->rational.gain;
    for (size_t k = 0; k < form->count; k++)
        if (form->factors[k].atom->kind == ATOM_EXP)
            lead *= expl(form->factors[k].atom->lead * form->factors[k].power);
        else if (form->factors[k].atom->lead != 1)
            lead *= powl(form->factors[k].atom->lead, form->factors[k].power);
    return lead;
}

bool form_is_delayed(const Form *form) {
    bool delayed = form->delay != 0;
    for (size_t k = 0; k < form->count; k++)
        delayed |= form->factors[k].atom->delayed;
    return delayed;
}

bool form_is_algebraic(const Form *form) {
    bool algebraic = form->delay == 0;
    for (size_t k = 0; k < form->count; k++)
        algebraic &= form->factors[k].atom->algebraic;
    return algebraic;
}

static void mark_factors(const Form *form, const Atom **marked) {
    for (size_t k = 0; k < form->count; k++)
        marked[form->factors[k].atom->index] = form->factors[k].atom;
}

Reach form_reach(Scope *scope, const Form *form) {
    Reach reach = {.span = form->count > 0 ? form->factors[form->count - 1].atom->index + 1 : 0};
    reach.atoms = NEW(scope, const Atom *, reach.span);
    mark_factors(form, reach.atoms);
    size_t parts = 0;
    for (size_t i = reach.span; i-- > 0;)
        for (size_t k = 0; reach.atoms[i] != NULL && k < reach.atoms[i]->count; k++, parts++)
            mark_factors(reach.atoms[i]->parts[k], reach.atoms);
    reach.forms = NEW(scope, const Form *, parts + 1);
    for (size_t i = 0; i < reach.span; i++) {
        const Atom *atom = reach.atoms[i];
        if (atom == NULL)
            continue;
        reach.atoms[reach.atom_count++] = atom;
        memcpy(reach.forms + reach.form_count, atom->parts, atom->count * sizeof(const Form *));
        reach.form_count += atom->count;
    }
    reach.forms[reach.form_count++] = form;
    return reach;
}

size_t form_delays(Scope *scope, const Form *form, double **delays) {
    const Reach reach = form_reach(scope, form);
    double *all = NEW(scope, double, reach.form_count);
    for (size_t i = 0; i < reach.form_count; i++)
        all[i] = reach.forms[i]->delay;
    gsl_sort(all, 1, reach.form_count);
    size_t count = 0;
    for (size_t i = 0; i < reach.form_count; i++)
        if (all[i] != 0 && (count == 0 || !same_delay(all[i], all[count - 1])))
            all[count++] = all[i];
    *delays = all;
    return count;
}

double common_measure(const double *delays, size_t count, double most) {
    for (size_t parts = 1; count > 0 && (double)parts * delays[count - 1] <= most * delays[0]; parts++) {
        const double measure = delays[0] / (double)parts;
        size_t i = 1;
        while (i < count && same_delay(delays[i], rint(delays[i] / measure) * measure))
            i++;
        if (i == count)
            return measure;
    }
    return 0;
}
