/* A first look at a step response: its metrics, and the span and spacing that show it well. */
#ifndef RESPONSE_SURVEY_H
#define RESPONSE_SURVEY_H

#include "model/form.h"
#include "response/metrics.h"

typedef struct Survey {
    bilin_metrics metrics;
    double horizon;
    double detail; /* the time in which the finest feature passes; may be infinite */
} Survey;

/* The form has no hidden modes. */
Survey survey_step(Algebra *algebra, const Form *form);

/* The least of 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten that is `time` or more. */
double round_horizon(double time);

/* The greatest of 1, 2 and 5 times a power of ten that is `time` or less. */
double round_spacing(double time);

#endif
