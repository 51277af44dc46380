/* Finding every zero of an atom in a rectangle of the upper half-plane, the real axis included. */
#ifndef ANALYSIS_LOCATE_H
#define ANALYSIS_LOCATE_H

#include "analysis/walk.h"

typedef struct Box {
    double left, right, bottom, top;
} Box;

/* Adds the zeros that are not in the list already. Returns false if the budget ran out, or a zero was not resolved. */
bool locate_zeros(Scope *scope, const Atom *atom, Box region, Zeros *zeros, long *budget);

#endif
