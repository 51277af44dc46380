/* The error of a finished stand-in, away from the knots that it was fitted at. */
#ifndef FITTING_MEASURE_H
#define FITTING_MEASURE_H

#include "fitting/target.h"

typedef struct Measure {
    double error, w;    /* the largest, by the target's yardstick, and where */
    double local_error; /* the largest as a share of the gain at its own frequency */
    double spread;      /* the root mean square */
    Knots knots;        /* where it was measured, by rising frequency */
    double complex *values;
    double *errors;
} Measure;

/* Measures at a table's rows. For a form, it measures at the knots, at several points between each two, across the
 * stand-in's own resonances, and at the very top of each high peak. */
Measure measure_error(const Target *target, const Form *stand_in);

#endif
