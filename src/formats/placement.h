/* Finds room for labels among a panel's curves and its other labels. All is in pixels. */
#ifndef FORMATS_PLACEMENT_H
#define FORMATS_PLACEMENT_H

#include "formats/figure.h"

typedef struct Placement {
    Box frame;
    int columns, rows;
    unsigned char *cost; /* of covering each cell */
} Placement;

/* How much it matters if a label covers a thing. */
typedef enum Weight { WEIGHT_GUIDE = 2, WEIGHT_CURVE = 25, WEIGHT_LABEL = 255 } Weight;

Placement placement_start(Scope *scope, Box frame);

void placement_add_line(Placement *placement, Point from, Point to, Weight weight);
void placement_add_box(Placement *placement, Box box, Weight weight);

/* The best place near `anchor` for a box of this size, which is then taken. `lean` points to the preferred side.
 * `covers` tells whether even that place has a line in it. */
Box placement_find(Placement *placement, Point anchor, Point size, Point lean, bool *covers);

/* Whether anything but a guide lies in the box. */
bool placement_is_taken(const Placement *placement, Box box);

/* The point of the box that is nearest to `point`. */
Point box_nearest(Box box, Point point);

#endif
