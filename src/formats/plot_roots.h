/* Roots in the complex plane. */
#ifndef FORMATS_PLOT_ROOTS_H
#define FORMATS_PLOT_ROOTS_H

#include "formats/axis.h"

#include "bilin/plot.h"

/* Draws the paths of a sweep's roots, coloured by its last parameter, whose axis is given. */
void plot_locus(Scope *scope, const bilin_sweep *sweep, Axis parameter, const bilin_canvas *canvas);

#endif
