/* Counting an atom's zeros in the closed right half-plane, by the argument principle. */
#ifndef ANALYSIS_CENSUS_H
#define ANALYSIS_CENSUS_H

#include "analysis/dominance.h"
#include "analysis/walk.h"

typedef enum CensusKind {
    CENSUS_FINITE,   /* `count` zeros to the right of the axis, and `places` on it */
    CENSUS_CHAIN,    /* its echoes vanish at `places`, on the axis or right of it, and again and again further up */
    CENSUS_INFINITE, /* there are zeros without end to the right of the axis */
    CENSUS_UNKNOWN   /* `places` holds whatever zeros were found to the right of the axis */
} CensusKind;

typedef struct Census {
    CensusKind kind;
    double count;
    Zeros places;
    double radius;       /* a finite census looked this far up the axis */
    bool fragile;        /* an arbitrarily small change of the delays would make a chain of unstable zeros */
    bool pure;           /* the atom is its own echoes, and periodic: a chain's zeros are exactly those listed */
    Dominance dominance; /* what a finite census knows of the zeros above its radius */
    const char *trouble; /* why the census is infinite or unknown */
} Census;

/* `period` is that of the model's delays along the axis, or 0 if they have none. With `cuts`, branch cuts cross
 * the right half-plane: the zeros are then located instead of counted, and all are in `places`. */
Census atom_census(Algebra *algebra, const Atom *atom, double period, bool cuts);

/* Adds the zeros that a finite census counted to its `places`, and returns whether all were found. */
bool census_locate(Scope *scope, const Atom *atom, Census *census);

/* Adds what zeros a short search finds to the right of the axis. Where they cannot be counted, one proves instability.
 */
void census_find_witnesses(Algebra *algebra, const Atom *atom, Zeros *places);

/* The period along the imaginary axis that all the form's delays share, or 0 if they have none of modest length. */
double form_period(Scope *scope, const Form *form);

#endif
