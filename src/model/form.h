/* The normal form of a transfer function, which every later stage works on:
 *
 *     gain * product of (s - root)^power * exp(-delay s) * product of atom^power
 *
 * An atom is what cannot be split further: a sum of unlike forms, or exp, log or atan of a form. A sum's terms are
 * cleared of their denominators, so the poles of a form are its roots of negative power and the zeros of its atoms of
 * negative power. A gain of 0 hides poles but keeps them. Forms are immutable and atoms are shared, so a model is a
 * graph without circles.
 */
#ifndef MODEL_FORM_H
#define MODEL_FORM_H

#include "algebra/rational.h"

/* Delays, gains and powers that differ by less than this, relatively, differ by rounding alone. */
#define SAME_NUMBER 1e-13

typedef struct Atom Atom;

typedef struct Factor {
    const Atom *atom;
    double power;
} Factor;

typedef struct Form {
    Rational rational;
    double delay;
    size_t count;
    const Factor *factors; /* by rising index of their atoms */
} Form;

/* Where a loop over the factors ends. They may be NULL if there are none, and C allows not even adding 0 to that. */
static inline const Factor *form_factors_end(const Form *form) {
    return form->count > 0 ? form->factors + form->count : form->factors;
}

typedef enum AtomKind { ATOM_SUM, ATOM_EXP, ATOM_LOG, ATOM_ATAN } AtomKind;

/* Far out on the positive real axis an atom is positive, and close to lead * s^growth. */
struct Atom {
    AtomKind kind;
    size_t index; /* in its algebra: above that of every atom inside it */
    size_t count;
    const Form *const *parts; /* a sum's terms, the greatest first; a function's argument; for atan(x), also 1 + x^2 */
    long double lead;         /* for an exponential, the limit of its argument, or 0 if that is unbounded */
    double growth;            /* INFINITY for an exponential that outgrows every power */
    bool delayed;             /* there is a delay somewhere inside */
    bool algebraic;           /* there is neither a delay nor such an exponential inside: it has a series at infinity */
};

/* Makes forms, and sees to it that equal atoms are one object. */
typedef struct Algebra {
    Scope *scope;
    LIST(const Atom *) atoms;
    double merge_limit; /* rational terms are added into one, by finding roots, up to this order */
} Algebra;

/* Starts an algebra. Forms of `parent` (which may be NULL) can be used in it, and forms without atoms in any. */
Algebra algebra_start(Scope *scope, const Algebra *parent);

/* Keeps a form whose factors are already in order. */
const Form *form_new(Algebra *algebra, Form form);

const Form *form_constant(Algebra *algebra, long double value);
const Form *form_s(Algebra *algebra);
const Form *form_rational(Algebra *algebra, Rational rational);

/* The polynomial with these coefficients, in descending powers. */
const Form *form_polynomial(Algebra *algebra, const double *coefficients, size_t count);

/* exp(-time s), and its Pade approximant. */
const Form *form_delay(Algebra *algebra, double time);
const Form *form_pade(Algebra *algebra, double time, int order);

/* A sum shares its terms' common poles. Give a long sum or product in one call, not pair by pair. */
const Form *form_sum(Algebra *algebra, const Form *const *terms, size_t count);
const Form *form_add(Algebra *algebra, const Form *a, const Form *b);
const Form *form_product(Algebra *algebra, const Form *const *factors, size_t count);
const Form *form_multiply(Algebra *algebra, const Form *a, const Form *b);
const Form *form_scale(Algebra *algebra, const Form *form, long double factor);

/* a / b. The poles that both have drop out, so that L/(1 + L) has none of L's. Fails if b is 0. */
const Form *form_divide(Algebra *algebra, const Form *a, const Form *b);

/* Any real power, on the branch continued from the far positive real axis. Fails if that is not real. */
const Form *form_power(Algebra *algebra, const Form *base, double exponent);

/* forward / (1 - sign * forward * back). */
const Form *form_feedback(Algebra *algebra, const Form *forward, const Form *back, double sign);

const Form *form_exp(Algebra *algebra, const Form *x);
const Form *form_log(Algebra *algebra, const Form *x);
const Form *form_atan(Algebra *algebra, const Form *x);
const Form *form_sinh(Algebra *algebra, const Form *x);
const Form *form_cosh(Algebra *algebra, const Form *x);

bool form_is_zero(const Form *form);
bool form_is_constant(const Form *form); /* its value is then rational.gain */
bool form_is_rational(const Form *form);

/* Whether two forms differ in nothing but their gains; and whether they are equal to rounding. */
bool form_same_shape(const Form *a, const Form *b);
bool form_equal(const Form *a, const Form *b);

/* The form with its delay or its rational part replaced. */
const Form *form_with_delay(Algebra *algebra, const Form *form, double delay);
const Form *form_with_rational(Algebra *algebra, const Form *form, Rational rational);

/* An atom to a power, as a form. */
const Form *form_of_atom(Algebra *algebra, const Atom *atom, double power);

/* Whether two delays are equal but for rounding. */
bool same_delay(double a, double b);

#endif
