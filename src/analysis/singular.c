#include "analysis/singular.h"

#include "model/atom.h"
#include "model/series.h"

#include <math.h>

/* Places this far apart, relatively, need no closer comparison. */
static const double APART = 1e-9;

/* A cut is probed this far along it and this far to each side, relative to its branch point. A change across it that
 * is JUMP times what the slopes explain is a jump. */
static const double ALONG_CUT = 0.1, ACROSS_CUT = 1e-9, JUMP = 1e3;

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
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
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

/* A gain of 0 hides a form's singularities but keeps them. */
static Series unit_series(Scope *scope, const Form *form, double complex at) {
    Form unit = *form;
    unit.rational.gain = 1;
    return form_series(scope, &unit, at);
}

bool form_jumps_beside(Scope *scope, const Form *form, double complex at) {
    const double along = ALONG_CUT * creal(at), across = ACROSS_CUT * cabs(at);
    Encloser *encloser = encloser_new(scope, form);
    const Enclosure above = enclose_point(encloser, at + CMPLX(-along, across));
    const Enclosure below = enclose_point(encloser, at + CMPLX(-along, -across));
    const double scale = exp(below.level - above.level);
    const double smooth = across * (cabs(above.slope) + scale * cabs(below.slope)) + above.rest + scale * below.rest;
    return cabs(above.value - scale * below.value) > JUMP * smooth;
}

bool form_single_valued(Scope *scope, const Form *form, double complex at) {
    const Series series = unit_series(scope, form, at);
    bool whole = series.count > 0;
    for (size_t n = 0; n < series.count; n++)
        whole &= is_whole(series.terms[n].order);
    return whole;
}

/* The order to which the form's atoms together vanish at a place. */
static double order_of_atoms(Scope *scope, const Form *form, Zero place) {
    double order = 0;
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        if (factor->atom->kind == ATOM_EXP)
            continue;
        const Mark mark = scope_mark(scope);
        long budget = evaluation_budget(scope, form);
        const double error = fmax(place.reach, ROOT_ERROR * cabs(place.at));
        order +=
            factor->power * zero_near(encloser_of_atom(scope, factor->atom), place.at, error, &budget).multiplicity;
        scope_release(scope, mark);
    }
    return order;
}

/* Whether every atom is surely finite at a point, and not 0. */
static bool atoms_are_regular(Scope *scope, const Form *form, double complex at) {
    const Mark mark = scope_mark(scope);
    const Form atoms = {rational_constant(1), 0, form->count, form->factors};
    const Enclosure near = enclose(encloser_new(scope, &atoms), (Disc){at, ROOT_ERROR * cabs(at), creal(at)});
    scope_release(scope, mark);
    return enclosure_excludes_zero(&near);
}

Pole form_pole_at(Scope *scope, const Form *form, const Branches *branches, Zero place) {
    double order = 0, cancelled = 0;
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if (same_place(root->at, place.at) || cabs(root->at - place.at) <= place.reach) {
            order -= root->power;
            cancelled += root->power > 0 && !root->branch ? root->power : 0;
        }
    if (form->count > 0 && place.at != 0 && !branches_hold(branches, place.at)) {
        order -= order_of_atoms(scope, form, place);
    } else if (form->count > 0 && !atoms_are_regular(scope, form, place.at)) {
        const Series series = unit_series(scope, form, place.at);
        order = series.count > 0 ? -series.terms[0].order : series.valid >= 0 ? 0 : NAN;
    }
    const bool hidden = cancelled > 0 && is_whole(order) && order + cancelled > 0;
    return (Pole){place.at, hidden ? order + cancelled : order, hidden};
}

void add_place(Scope *scope, Zeros *places, Zero place) {
    for (size_t i = 0; i < places->count; i++) {
        const Zero *old = &places->items[i];
        const double gap = fabs(cimag(old->at) - cimag(place.at)), reach = old->reach + place.reach;
        if (gap > reach + APART * (fabs(creal(place.at)) + cimag(place.at)))
            continue;
        if (same_place(old->at, place.at) || cabs(old->at - place.at) <= reach)
            return;
    }
    PUSH(scope, *places, place);
}
