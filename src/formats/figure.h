/* A whole picture: its medium, title and legend, and the gnuplot script that draws it.
 *
 * Everything is laid out here, in pixels from the lower left corner, so that PNG, SVG and PDF look alike and labels
 * can be kept apart. A terminal's characters count as cells of pixels. */
#ifndef FORMATS_FIGURE_H
#define FORMATS_FIGURE_H

#include "base/text.h"
#include "bilin/plot.h"
#include "formats/axis.h"

enum { CELL_WIDTH = 8, LINE_HEIGHT = 16 };

/* Okabe and Ito's colours, which colour-blind readers can tell apart; pale shades of two; and greys. */
enum {
    BLUE = 0x0072B2,
    VERMILION = 0xD55E00,
    GREEN = 0x009E73,
    PURPLE = 0xCC79A7,
    ORANGE = 0xE69F00,
    SKY_BLUE = 0x56B4E9,
    YELLOW = 0xF0E442,
    PALE_BLUE = 0xCFE8F8,
    PALE_VERMILION = 0xFCF1E8,
    INK = 0x202020,
    GREY = 0x707070,
    LIGHT_GREY = 0xBBBBBB,
    WHITE = 0xFFFFFF
};

typedef enum Dash { SOLID, DASHED, DASH_DOTTED, DOTTED, LONG_DASHED, DASH_COUNT } Dash;

/* By gnuplot's numbers. */
typedef enum Marker {
    NO_MARKER = 0,
    PLUS = 1,
    CROSS = 2,
    OPEN_SQUARE = 4,
    SQUARE = 5,
    RING = 6,
    DOT = 7,
    TRIANGLE = 9
} Marker;

/* A width of 0 draws no line. A pen with neither line nor marker shades areas. */
typedef struct Pen {
    int colour;
    double width;
    Dash dash;
    Marker marker;
    double size;   /* of the marker */
    char letter;   /* stands for all this on a terminal: one of "*#$%@&=." for a line, or 0 to draw nothing */
    bool by_value; /* coloured from the panel's colour bar */
} Pen;

typedef struct Point {
    double x, y;
} Point;

typedef struct Box {
    double left, bottom, right, top;
} Box;

typedef enum Medium { MEDIUM_PNG, MEDIUM_SVG, MEDIUM_PDF, MEDIUM_SCRIPT, MEDIUM_TERMINAL } Medium;

typedef struct LegendEntry {
    Pen pen;
    const char *text;
    Point at; /* x from the left; y counts rows */
} LegendEntry;

typedef struct Figure {
    Scope *scope;
    const bilin_canvas *canvas;
    Medium medium;
    bool terminal;
    double width, height;
    const char *title;
    LIST(const char *) remarks;
    LIST(LegendEntry) legend;
    Text script;
    Text above, below; /* a terminal's title and legend */
    size_t block_count;
} Figure;

/* Checks the canvas. The size is that of the area for panels; the title and the legend add to it. */
Figure *figure_start(Scope *scope, const bilin_canvas *canvas, const char *kind, double width, double height);

/* A remark is a line under the title. These two come before figure_lay_out. */
void figure_remark(Figure *figure, const char *text);
void figure_legend(Figure *figure, Pen pen, const char *text);

/* Draws the title and the legend, and returns the area that is left for panels. */
Box figure_lay_out(Figure *figure);

/* Draws the picture, and writes it where the canvas says. */
void figure_finish(Figure *figure);

/* A logarithmic axis over a range in rad/s, and one frequency with its unit, both in the canvas's unit. */
Axis figure_frequency_axis(const Figure *figure, Range range);
const char *figure_frequency(const Figure *figure, double w, int digits);

/* The pen of curve number `index`, from 0. */
Pen figure_curve_pen(size_t index);

/* A caller's label for curve number `index`, or else one made from that number. */
const char *figure_curve_label(Scope *scope, const char *const *labels, size_t index);

/* A user's text as one line of valid UTF-8, cut short with an ellipsis if it is wider than `width`. */
const char *figure_fit_text(const Figure *figure, const char *text, double width);

double figure_text_width(const Figure *figure, const char *text);

/* Pieces of gnuplot commands: a position, and the styles of a pen's line and marker. */
const char *figure_position(const Figure *figure, Point point);
const char *figure_line_style(const Figure *figure, Pen pen);
const char *figure_marker_style(const Figure *figure, Pen pen);

/* Writes one line of text. `options` are gnuplot's, such as "center". */
void figure_write(Figure *figure, Point point, const char *text, int colour, const char *options);

#endif
