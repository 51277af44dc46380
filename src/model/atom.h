/* Making atoms, and walking the graph below a form. */
#ifndef MODEL_ATOM_H
#define MODEL_ATOM_H

#include "model/form.h"

/* The algebra's one atom with these parts. The caller has scaled them so that it is positive far out. */
const Atom *atom_intern(Algebra *algebra, Atom draft);

/* Far out on the positive real axis a form, without its delay, is close to lead * s^growth. */
double form_growth(const Form *form);
long double form_lead(const Form *form);

bool form_is_delayed(const Form *form);
bool form_is_algebraic(const Form *form);

/* Everything inside a form, each thing once and after all that it contains. */
typedef struct Reach {
    size_t span; /* above every atom's index */
    size_t atom_count, form_count;
    const Atom **atoms;
    const Form **forms; /* the atoms' parts, and last the form itself */
} Reach;

Reach form_reach(Scope *scope, const Form *form);

/* The distinct delays inside a form, rising. Returns their number. */
size_t form_delays(Scope *scope, const Form *form, double **delays);

/* The longest time of which every delay is a whole multiple, at most `most` times; 0 if there is none. */
double common_measure(const double *delays, size_t count, double most);

#endif
