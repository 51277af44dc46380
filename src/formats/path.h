/* Paths of points, cut down to what a picture can show. */
#ifndef FORMATS_PATH_H
#define FORMATS_PATH_H

#include "formats/axis.h"
#include "formats/figure.h"

/* A point whose x is NaN is a gap. */
typedef struct Path {
    Point *items;
    size_t count, capacity;
} Path;

/* The part of a curve that lies within the axes. A run of points in one of `columns` columns is thinned to its first,
 * lowest, highest and last, and a level stretch to its ends. A point that cannot be drawn leaves a gap. */
Path path_visible(Scope *scope, const Axis *x_axis, const Axis *y_axis, double columns, const double *x,
                  const double *y, size_t count);

#endif
