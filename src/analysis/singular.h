/* Where a form can fail to be analytic, and what it does there. */
#ifndef ANALYSIS_SINGULAR_H
#define ANALYSIS_SINGULAR_H

#include "analysis/walk.h"

/* Possible branch points and essential singularities: known places, and atoms whose zeros are such. */
typedef struct Branches {
    LIST(double complex) points;
    LIST(const Atom *) atoms;
} Branches;

Branches form_branches(Scope *scope, const Form *form);
bool branches_hold(const Branches *branches, double complex at);

/* Whether every power in the form's series at a point is whole, as in cosh(sqrt(s)): it does not branch there. */
bool form_single_valued(Scope *scope, const Form *form, double complex at);

/* Whether the form is surely discontinuous across the cut that runs left from a point to the right of the axis. */
bool form_jumps_beside(Scope *scope, const Form *form, double complex at);

typedef struct Pole {
    double complex at;
    double order; /* 0 or less if there is no pole; NaN if unknown */
    bool hidden;  /* a polynomial factor cancels it, in part or whole; it counts all the same */
} Pole;

/* The pole that a form has at a place, after what its irrational factors remove. */
Pole form_pole_at(Scope *scope, const Form *form, const Branches *branches, Zero place);

/* Adds a place to a list, unless it is there already. */
void add_place(Scope *scope, Zeros *places, Zero place);

/* Whether a factor's zeros are poles of its form (sign -1), or zeros of it (sign 1). */
bool factor_has_zeros(const Factor *factor, int sign);

#endif
