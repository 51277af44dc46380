/* A first look at a step response: its metrics, and the span and spacing that show it well. */
#ifndef RESPONSE_SURVEY_H
#define RESPONSE_SURVEY_H

#include "response/metrics.h"
#include "response/trajectory.h"

typedef struct Survey {
    bilin_metrics metrics;
    double horizon;
    double detail; /* the time in which the finest feature passes; may be infinite */
} Survey;

/* The form has no hidden modes. */
Survey survey_step(Algebra *algebra, const Form *form);

/* A trajectory up to `end`, as a curve that is to settle at `final`; and whether its later half has. */
Curve curve_of(const Trajectory *trajectory, double end, double final);
bool has_settled(const Trajectory *trajectory, const Curve *curve);

/* The survey of a curve that has settled, with its horizon unrounded. `span` is its slowest time scale. */
Survey survey_curve(Scope *scope, const Curve *curve, double span);

/* The least of 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten that is `time` or more. */
double round_horizon(double time);

/* The greatest of 1, 2 and 5 times a power of ten that is `time` or less. */
double round_spacing(double time);

#endif
