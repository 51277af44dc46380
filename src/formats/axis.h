/* A picture's axes: their ranges and ticks, and numbers as pictures show them. */
#ifndef FORMATS_AXIS_H
#define FORMATS_AXIS_H

#include "base/scope.h"

#include <math.h>

typedef struct Range {
    double low, high;
} Range;

#define EMPTY_RANGE ((Range){INFINITY, -INFINITY})

typedef struct Tick {
    double value;
    const char *text; /* NULL for a minor tick */
} Tick;

typedef struct Ticks {
    Tick *items;
    size_t count, capacity;
} Ticks;

typedef enum AxisKind { AXIS_LINEAR, AXIS_LOGARITHMIC, AXIS_DEGREES, AXIS_WHOLE } AxisKind;

typedef struct Axis {
    Range range;
    AxisKind kind;
    const char *label; /* may be NULL */
    double unit;       /* the value that is shown as 1, or 0 for 1 itself */
    bool unnumbered;
    Ticks ticks; /* chosen for it if there are none */
} Axis;

/* Whether a value is finite, with room for the arithmetic of drawing. */
bool is_drawable(double value);

/* Widens a range to hold a value, if that is drawable. */
void range_include(Range *range, double value);

/* Adds a share of its width to each end. An empty range, or one of a single value, gets a width first. */
Range range_pad(Range range, double below, double above);

/* The same for the range of a logarithmic axis. */
Range range_pad_logarithmic(Range range, double share);

/* The axis for a panel that has another under it: it has no numbers and no label. */
Axis axis_unnumbered(Axis axis);

/* Where a value lies along the axis, from 0 to 1, and back. */
double axis_share(const Axis *axis, double value);
double axis_value(const Axis *axis, double share);

/* Chooses round ticks, at most about `most` of them with numbers, unless the axis has some. */
void axis_choose_ticks(Scope *scope, Axis *axis, double most);

/* A number at so many digits, with a true minus sign and a short exponent: "−1.5e−7". */
const char *shown_number(Scope *scope, double value, int digits);

/* 10^exponent: "0.01", "1000", "10⁶". */
const char *shown_power(Scope *scope, int exponent);

#endif
