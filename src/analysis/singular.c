#include "analysis/singular.h"

#include "model/atom.h"
#include "model/series.h"

#include <math.h>

/* The error of a computed root, relative to its size. */
static const double ROOT_ERROR = 1e-13;

bool factor_has_zeros(const Factor *factor, int sign) {
    return factor->atom->kind != ATOM_EXP && factor->power * sign > 0;
}

bool branches_hold(const Branches *branches, double complex at) {
    for (size_t i = 0; i < branches->points.count; i++)
        if (same_place(branches->points.items[i], at))
            return true;
    return false;
}

/* Notes a form's fractional powers; and its zeros, or its poles, if a function of it is singular there. */
static void gather(Scope *scope, Branches *branches, const Form *form, bool zeros, bool poles) {
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if ((!is_whole(root->power) || (root->power > 0 ? zeros : poles)) && !branches_hold(branches, root->at))
            PUSH(scope, branches->points, root->at);
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++) {
        bool wanted =
            factor->atom->kind != ATOM_EXP && (!is_whole(factor->power) || (factor->power > 0 ? zeros : poles));
        for (size_t i = 0; i < branches->atoms.count; i++)
            wanted &= branches->atoms.items[i] != factor->atom;
        if (wanted)
            PUSH(scope, branches->atoms, factor->atom);
    }
}

Branches form_branches(Scope *scope, const Form *form) {
    const Reach reach = form_reach(scope, form);
    Branches branches = {0};
    for (size_t i = 0; i < reach.atom_count; i++) {
        const Atom *atom = reach.atoms[i];
        for (size_t k = 0; k < atom->count; k++)
            gather(scope, &branches, atom->parts[k], atom->kind == ATOM_LOG || (atom->kind == ATOM_ATAN && k == 1),
                   atom->kind == ATOM_LOG || atom->kind == ATOM_EXP);
    }
    gather(scope, &branches, form, false, false);
    return branches;
}

bool form_single_valued(Scope *scope, const Form *form, double complex at) {
    const Series series = form_series(scope, form, at);
    bool whole = series.count > 0;
    for (size_t n = 0; n < series.count; n++)
        whole &= is_whole(series.terms[n].order);
    return whole;
}

/* The order to which the form's atoms together vanish at a place. */
static double order_of_atoms(Scope *scope, const Form *form, Zero place) {
    double order = 0;
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++) {
        if (factor->atom->kind == ATOM_EXP)
            continue;
        const Allocation *mark = scope_mark(scope);
        long budget = evaluation_budget(scope, form);
        const double error = fmax(place.reach, ROOT_ERROR * cabs(place.at));
        order +=
            factor->power * zero_near(encloser_of_atom(scope, factor->atom), place.at, error, &budget).multiplicity;
        scope_release(scope, mark);
    }
    return order;
}

Pole form_pole_at(Scope *scope, const Form *form, const Branches *branches, Zero place) {
    double order = 0, cancelled = 0;
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if (same_place(root->at, place.at) || cabs(root->at - place.at) <= place.reach) {
            order -= root->power;
            cancelled += root->power > 0 && !root->branch ? root->power : 0;
        }
    if (form->count > 0 && (place.at == 0 || branches_hold(branches, place.at))) {
        Form unit = *form;
        unit.rational.gain = 1;
        const Series series = form_series(scope, &unit, place.at);
        order = series.count > 0 ? -series.terms[0].order : series.valid >= 0 ? 0 : NAN;
    } else {
        order -= order_of_atoms(scope, form, place);
    }
    const bool hidden = cancelled > 0 && is_whole(order) && order + cancelled > 0;
    return (Pole){place.at, hidden ? order + cancelled : order, hidden};
}

void add_place(Scope *scope, Zeros *places, Zero place) {
    for (size_t i = 0; i < places->count; i++) {
        const Zero *old = &places->items[i];
        if (same_place(old->at, place.at) || cabs(old->at - place.at) <= old->reach + place.reach)
            return;
    }
    PUSH(scope, *places, place);
}
