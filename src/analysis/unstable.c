#include "analysis/unstable.h"

#include "analysis/singular.h"

#include <math.h>

void add_singularities(Scope *scope, const Form *form, Box box, Zeros *found) {
    Form visible = *form;
    Root *roots = scope_copy(scope, form->rational.roots, form->rational.count, sizeof(Root));
    Zeros places = {0};
    for (size_t k = 0; k < form->rational.count; k++) {
        roots[k].branch = true;
        if (roots[k].power < 0 && creal(roots[k].at) > 0)
            add_place(scope, &places, (Zero){roots[k].at, 0, 0});
    }
    visible.rational.roots = roots;
    const Branches branches = form_branches(scope, form);
    long budget = evaluation_budget(scope, form);
    for (size_t k = 0; k < form->count; k++)
        if (factor_has_zeros(&form->factors[k], -1) && is_whole(form->factors[k].power))
            locate_zeros(scope, form->factors[k].atom, box, &places, &budget);
    for (size_t i = 0; i < branches.atoms.count; i++)
        locate_zeros(scope, branches.atoms.items[i], box, found, &budget);
    for (size_t i = 0; i < branches.points.count; i++) {
        const Zero place = {branches.points.items[i], 0, 0};
        if (creal(place.at) > 0)
            add_place(scope, form_single_valued(scope, form, place.at) ? &places : found, place);
    }
    for (size_t i = 0; i < places.count; i++)
        if (!(form_pole_at(scope, &visible, &branches, places.items[i]).order <= 0))
            add_place(scope, found, places.items[i]);
}
