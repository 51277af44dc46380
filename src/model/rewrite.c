#include "model/rewrite.h"

#include "model/atom.h"

/* `images` holds what each atom has become; for an exponential, what its argument has. */
static const Form *rewrite_product(Algebra *algebra, const Form *form, const Rewriting *rewriting,
                                   const Form *const *images) {
    const Form **factors = NEW(algebra->scope, const Form *, form->count + 2);
    for (size_t k = 0; k < form->count; k++) {
        const Factor *factor = &form->factors[k];
        const Form *image = images[factor->atom->index];
        factors[k] = factor->atom->kind == ATOM_EXP ? form_exp(algebra, form_scale(algebra, image, factor->power))
                                                    : form_power(algebra, image, factor->power);
    }
    factors[form->count] = form_rational(
        algebra, rewriting->rational != NULL ? rewriting->rational(algebra->scope, form->rational, rewriting->data)
                                             : form->rational);
    factors[form->count + 1] = rewriting->delay != NULL && form->delay != 0
                                   ? rewriting->delay(algebra, form->delay, rewriting->data)
                                   : form_delay(algebra, form->delay);
    return form_product(algebra, factors, form->count + 2);
}

const Form *form_rewrite(Algebra *algebra, const Form *form, const Rewriting *rewriting) {
    const Reach reach = form_reach(algebra->scope, form);
    const Form **images = NEW(algebra->scope, const Form *, reach.span);
    for (size_t i = 0; i < reach.atom_count; i++) {
        const Atom *atom = reach.atoms[i];
        const size_t count = atom->kind == ATOM_SUM ? atom->count : 1;
        const Form **parts = NEW(algebra->scope, const Form *, count);
        for (size_t k = 0; k < count; k++)
            parts[k] = rewrite_product(algebra, atom->parts[k], rewriting, images);
        images[atom->index] = atom->kind == ATOM_SUM    ? form_sum(algebra, parts, count)
                              : atom->kind == ATOM_LOG  ? form_log(algebra, parts[0])
                              : atom->kind == ATOM_ATAN ? form_atan(algebra, parts[0])
                                                        : parts[0];
    }
    return rewrite_product(algebra, form, rewriting, images);
}
