/* Stability over two parameters. */
#ifndef FORMATS_PLOT_CHART_H
#define FORMATS_PLOT_CHART_H

#include "formats/axis.h"

#include "bilin/plot.h"

/* Shades the plane of the sweep's parameters, whose axes are given, by the count of unstable roots. */
void plot_chart(Scope *scope, const bilin_sweep *sweep, const Axis axes[2], const bilin_canvas *canvas);

#endif
