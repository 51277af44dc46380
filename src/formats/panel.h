/* One pair of axes in a figure, and what is drawn on them. Positions are in the axes' own units, and later things are
 * drawn over earlier ones. A panel is finished before the next is started. */
#ifndef FORMATS_PANEL_H
#define FORMATS_PANEL_H

#include "formats/path.h"
#include "formats/placement.h"

typedef struct PanelPlan {
    Axis x, y;
    const char *heading; /* may be NULL */
    bool same_scale;     /* widens one range so that circles are round */
    bool no_grid;
    size_t number_length; /* the least room for the y axis's numbers, in digits: it lines up stacked panels */
    Axis colours;         /* a colour bar, if this has a label */
} PanelPlan;

typedef struct Annotation {
    Point anchor, lean;
    const char *text;
    int colour;
} Annotation;

typedef struct Panel {
    Figure *figure;
    Scope *scope;
    Axis x, y, colours;
    Box frame; /* in pixels */
    Placement placement;
    Text plots;
    LIST(Annotation) annotations;
} Panel;

/* `area` holds the frame with its numbers and labels. */
Panel *panel_start(Figure *figure, Box area, PanelPlan plan);
void panel_finish(Panel *panel);

Point panel_pixel(const Panel *panel, Point point);
bool panel_shows(const Panel *panel, Point point);

/* Draws a pen's line through the points and its marker on them. Returns the visible part of the line. */
Path panel_curve(Panel *panel, const double *x, const double *y, size_t count, Pen pen);
void panel_segment(Panel *panel, Point from, Point to, Pen pen);
void panel_marker(Panel *panel, Point point, Pen pen);

/* Markers, each coloured by its value on the colour bar if the pen says so; `values` may otherwise be NULL. */
void panel_markers(Panel *panel, const double *x, const double *y, const double *values, size_t count, Pen pen);

/* Part of a circle about the origin, between two angles in radians. */
void panel_arc(Panel *panel, double radius, double from, double to, Pen pen);

/* Shades a box, under the grid and the curves. A terminal shows no shading. */
void panel_shade(Panel *panel, Box box, int colour);

/* Shades the disc about the origin in the same way. */
void panel_shade_disc(Panel *panel, double radius, int colour);

/* An arrowhead at `tip`, pointing away from `tail`. */
void panel_arrowhead(Panel *panel, Point tail, Point tip, Pen pen);

/* Writes text, of one or two lines, near a point that is shown, clear of the curves and of other text. `lean` points
 * to the preferred side. Earlier annotations get the better places. A terminal shows none. */
void panel_annotate(Panel *panel, Point anchor, Point lean, int colour, const char *text);

/* Writes text centred on a point, unless something is already there. Returns whether it did. */
bool panel_label(Panel *panel, Point point, int colour, const char *text);

#endif
