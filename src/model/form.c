/* Simple forms, and their comparison. */
#include "model/form.h"

#include <math.h>

const Form *form_new(Algebra *algebra, Form form) {
    static const Factor NO_FACTORS[1]; /* C allows no arithmetic on a null pointer, not even adding 0 */
    form.factors = form.count > 0 ? form.factors : NO_FACTORS;
    form.rational.roots = form.rational.count > 0 ? form.rational.roots : rational_constant(1).roots;
    return scope_copy(algebra->scope, &form, 1, sizeof form);
}

bool same_delay(double a, double b) {
    return fabs(a - b) <= SAME_NUMBER * fabs(a);
}

const Form *form_rational(Algebra *algebra, Rational rational) {
    return form_new(algebra, (Form){.rational = rational});
}

const Form *form_constant(Algebra *algebra, long double value) {
    return form_rational(algebra, rational_constant(value));
}

const Form *form_s(Algebra *algebra) {
    return form_rational(algebra, rational_factor(algebra->scope, 0, 1));
}

const Form *form_delay(Algebra *algebra, double time) {
    return form_new(algebra, (Form){.rational = rational_constant(1), .delay = time});
}

const Form *form_of_atom(Algebra *algebra, const Atom *atom, double power) {
    const Factor factor = {atom, power};
    return form_new(algebra, (Form){rational_constant(1), 0, 1, scope_copy(algebra->scope, &factor, 1, sizeof factor)});
}

const Form *form_with_delay(Algebra *algebra, const Form *form, double delay) {
    return form_new(algebra, (Form){form->rational, delay, form->count, form->factors});
}

const Form *form_with_rational(Algebra *algebra, const Form *form, Rational rational) {
    return form_new(algebra, (Form){rational, form->delay, form->count, form->factors});
}

const Form *form_scale(Algebra *algebra, const Form *form, long double factor) {
    Form scaled = *form;
    scaled.rational.gain *= factor;
    return form_new(algebra, scaled);
}

bool form_is_zero(const Form *form) {
    return form->rational.gain == 0;
}

bool form_is_rational(const Form *form) {
    return form->count == 0 && form->delay == 0 && rational_is_whole(form->rational);
}

bool form_is_constant(const Form *form) {
    return form_is_zero(form) || (form->rational.count == 0 && form_is_rational(form));
}

bool form_same_shape(const Form *a, const Form *b) {
    if (a->count != b->count || !same_delay(a->delay, b->delay))
        return false;
    for (size_t k = 0; k < a->count; k++)
        if (a->factors[k].atom != b->factors[k].atom ||
            fabs(a->factors[k].power - b->factors[k].power) > SAME_NUMBER * fabs(a->factors[k].power))
            return false;
    return rational_same_roots(a->rational, b->rational);
}

bool form_equal(const Form *a, const Form *b) {
    return fabsl(a->rational.gain - b->rational.gain) <= SAME_NUMBER * fabsl(a->rational.gain) && form_same_shape(a, b);
}
