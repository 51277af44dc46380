#include "language/complex_form.h"

/* Each part passes through root finding several times, so conjugate parts cancel only this closely. */
static const double CANCELLATION = 1e-10;

ComplexForm complex_form_of(Algebra *algebra, Value value) {
    if (value.kind == VALUE_COMPLEX_FORM)
        return value.complex_form;
    if (value.kind == VALUE_NUMBER)
        return (ComplexForm){form_constant(algebra, creal(value.number)), form_constant(algebra, cimag(value.number))};
    return (ComplexForm){value_to_block(algebra, value)->form, form_constant(algebra, 0)};
}

Value complex_form_value(Algebra *algebra, ComplexForm form) {
    if (form_is_zero(form.imaginary))
        return value_of_form(algebra, form.real);
    return (Value){.kind = VALUE_COMPLEX_FORM, .complex_form = form};
}

/* Compares the parts at a point of the given size, in a direction in which roots are unlikely. */
static bool negligible_at(ComplexForm form, double size) {
    const double complex s = size * (0.8 + 0.6 * I);
    return size == 0 || cabsl(rational_value(form.imaginary->rational, s)) <=
                            CANCELLATION * cabsl(rational_value(form.real->rational, s));
}

/* Whether the imaginary part is tiny beside the real one, at the scale of each root of the real one. */
static bool negligible(Algebra *algebra, ComplexForm form) {
    const Rational one = rational_constant(1), *real = &form.real->rational;
    if (form_is_zero(form.real) ||
        !form_same_shape(form_with_rational(algebra, form.real, one), form_with_rational(algebra, form.imaginary, one)))
        return false;
    bool scaled = false;
    for (size_t i = 0; i < real->count; i++) {
        if (!negligible_at(form, cabs(real->roots[i].at)))
            return false;
        scaled = scaled || real->roots[i].at != 0;
    }
    return scaled || (form_same_shape(form.real, form.imaginary) && negligible_at(form, 1));
}

/* Division brings in the conjugate of the divisor above and below. Once the result is real, those cancel. */
static ComplexForm settle(Algebra *algebra, const Form *real, const Form *imaginary) {
    const ComplexForm form = {real, imaginary};
    if (!form_is_zero(imaginary) && !negligible(algebra, form))
        return form;
    return (ComplexForm){form_with_rational(algebra, real, rational_reduce(algebra->scope, real->rational)),
                         form_constant(algebra, 0)};
}

ComplexForm complex_form_sum(Algebra *algebra, const Operand *terms, size_t count) {
    const Form **reals = NEW(algebra->scope, const Form *, count);
    const Form **imaginaries = NEW(algebra->scope, const Form *, count);
    for (size_t i = 0; i < count; i++) {
        const ComplexForm term = complex_form_of(algebra, terms[i].value);
        reals[i] = form_scale(algebra, term.real, terms[i].inverse ? -1 : 1);
        imaginaries[i] = form_scale(algebra, term.imaginary, terms[i].inverse ? -1 : 1);
    }
    return settle(algebra, form_sum(algebra, reals, count), form_sum(algebra, imaginaries, count));
}

ComplexForm complex_form_multiply(Algebra *algebra, ComplexForm a, ComplexForm b) {
    const Form *real = form_add(algebra, form_multiply(algebra, a.real, b.real),
                                form_scale(algebra, form_multiply(algebra, a.imaginary, b.imaginary), -1));
    const Form *imaginary =
        form_add(algebra, form_multiply(algebra, a.real, b.imaginary), form_multiply(algebra, a.imaginary, b.real));
    return settle(algebra, real, imaginary);
}

ComplexForm complex_form_conjugate(Algebra *algebra, ComplexForm form) {
    return (ComplexForm){form.real, form_scale(algebra, form.imaginary, -1)};
}
