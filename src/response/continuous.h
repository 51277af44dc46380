/* The response of the continuous system at given times, by whichever means meets the tolerance most cheaply. */
#ifndef RESPONSE_CONTINUOUS_H
#define RESPONSE_CONTINUOUS_H

#include "model/form.h"
#include "response/drive.h"

/* A time this near a sample or the end of a delay, relatively, is on it. */
#define SAME_INSTANT 1e-12

typedef struct Question {
    Algebra *algebra;
    const Form *form;    /* without hidden modes */
    const Drive *drive;  /* NULL for a unit step */
    const double *times; /* rising */
    size_t count;
    double tolerance, effort; /* see Goal */
} Question;

typedef struct Answer {
    double *values;
    double error, peak; /* both absolute */
    const char *method;
    bool capped; /* it ran out of steps */
} Answer;

Answer solve_continuous(Question question);

/* Makes every root free to cancel: what the input cannot reach or the output cannot see is not in a response. */
const Form *visible_part(Algebra *algebra, const Form *form);

#endif
