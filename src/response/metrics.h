/* The figures of a step response, read from it as a function of continuous time. */
#ifndef RESPONSE_METRICS_H
#define RESPONSE_METRICS_H

#include "base/scope.h"
#include "bilin/response.h"

/* A response that starts at 0 and has settled by `end`. */
typedef struct Curve {
    const void *data;
    double (*value)(const void *data, double t);
    double (*stride)(const void *data, double t, int direction); /* the next time to look at, or the last */
    double (*envelope)(const void *data, double t); /* bounds the distance to the final value from then on; or NULL */
    double end, final, error;
} Curve;

typedef struct Shape {
    bilin_metrics metrics;
    double calm_time;  /* the settling time; where the final value is 0, by a band of 2 % of the peak */
    double detail;     /* the time in which its finest feature passes */
    double late_swing; /* the time between its last two turns before it is calm; infinite if there are none near */
} Shape;

/* All NaN. */
bilin_metrics no_metrics(void);

Shape measure_curve(Scope *scope, const Curve *curve);

#endif
