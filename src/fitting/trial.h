/* Trying single precision against double, before any code is written. */
#ifndef FITTING_TRIAL_H
#define FITTING_TRIAL_H

#include "bilin/discrete.h"
#include "fitting/program.h"
#include "model/form.h"

/* A biquad of CMSIS-DSP: y[n] = b[0] u[n] + b[1] u[n-1] + b[2] u[n-2] + a[0] y[n-1] + a[1] y[n-2]. */
typedef struct Biquad {
    float b[3], a[2];
} Biquad;

typedef struct Biquads {
    size_t count;
    Biquad *items;
} Biquads;

/* Rounds second-order sections. Fails if a number is out of range. */
Biquads biquads_of(Scope *scope, const bilin_coefficients *sections);

typedef struct Trial {
    double error;  /* the largest, in time or in frequency, as a share of the peak */
    size_t steps;  /* of the longer run */
    bool unstable; /* rounding has moved a stable pole onto the unit circle, or past it */
} Trial;

/* Each runs the rounded model beside the chain of the form in w, on a step and on noise, for as long as its slowest
 * pole takes to settle if the time allows; and compares their frequency responses. */
Trial try_program(Scope *scope, const Program *rounded, Chain *exact, const Form *discrete, double step);
Trial try_biquads(Scope *scope, Biquads rounded, Chain *exact, const Form *discrete, double step);

#endif
