/* Responses of the discrete model that the user asked for, one sample a step. */
#ifndef RESPONSE_FIXED_H
#define RESPONSE_FIXED_H

#include "model/block.h"
#include "response/run.h"

/* What makes a discrete model follow the continuous one when its input jumps from rest to 1: a change to the first
 * inputs, which restores the method's order, and a change to the outputs that fall on a jump or a kink. */
typedef struct Start {
    double lag, memory; /* see methods.h */
    size_t first, stride, count;
    const double *corrections; /* of samples first, first + stride... */
    const double *jumps;       /* of the continuous response there */
} Start;

/* Corrections are found for the first `steps` steps. A zeroed Start changes nothing. */
Start start_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, size_t steps);

/* What to add to input number n, and to output number n, for each unit of the first input. */
double start_input(const Start *start, size_t n);
double start_output(const Start *start, size_t n);

/* The number of the first sample from which on both are 0. */
size_t start_length(const Start *start);

/* Replaces input samples by the output of a form in w. */
void run_discrete(Scope *scope, const Form *discrete, double step, double *samples, size_t count);

#endif
