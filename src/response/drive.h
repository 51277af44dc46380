/* An input signal, on a clock that starts at 0. */
#ifndef RESPONSE_DRIVE_H
#define RESPONSE_DRIVE_H

#include "bilin/response.h"
#include "discrete/methods.h"
#include "language/waveform.h"

typedef struct Drive {
    Scope *scope;
    Waveform *waveform; /* or else a table */
    size_t count;
    const double *times, *values;
    double start; /* the true time at which the clock reads 0 */
    size_t break_count;
    const double *breaks; /* where it has a jump or a kink, rising; for an expression, see drive_find_breaks */
} Drive;

/* How many of the rising times are at or before t. */
size_t count_until(const double *times, size_t count, double t);

/* `step` spaces a table that has no times. */
Drive *drive_new(Scope *scope, const bilin_input *input, double step);

/* The value just after a time, or just before it. A table holds its last value. */
double drive_value(const Drive *drive, double t, bool before);

/* Finds an expression's breaks up to a time. */
void drive_find_breaks(Drive *drive, double horizon);

/* How many times an expression turns or breaks by a time, and in `*fourth` when it does so for the fourth time. */
size_t drive_turns(const Drive *drive, double horizon, double *fourth);

/* An expression as a table up to a time. It is cut at its breaks and into pieces no longer than `longest`, and each
 * piece into so many parts. */
Drive drive_table(const Drive *drive, double horizon, double longest, size_t parts);

/* The input at each stage of `steps` steps, stage by stage. Where a break falls inside a step, they are the values of
 * the polynomial with the same integrals, so that the method keeps its order and misses no pulse. */
double *drive_stages(const Drive *drive, const Tableau *tableau, double step, size_t steps);

#endif
