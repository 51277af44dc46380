/* What a Runge-Kutta method makes of a form: a small matrix for each q. */
#ifndef RESPONSE_SYMBOL_H
#define RESPONSE_SYMBOL_H

#include "discrete/contour.h"

typedef struct Symbol {
    const Tableau *tableau;
    double step;
    double direct; /* the part of the form that is left out */
} Symbol;

/* The generating functions of the output's stages on an arc, from those of the input's, which are spoilt. */
void symbol_apply(const Symbol *symbol, Batch *batch, const Arc *arc, Pack *inputs, ScaledPack *outputs);

#endif
