/* The rightmost poles of a form. */
#ifndef ANALYSIS_ROOTS_H
#define ANALYSIS_ROOTS_H

#include "model/form.h"

typedef struct Poles {
    size_t count;
    double complex *items; /* by falling real part; a conjugate pair is two, and a multiple pole is repeated */
    bool complete;         /* no pole further right was missed */
} Poles;

/* At least the `wanted` rightmost poles, or all that there are. Branch points are not poles. */
Poles rightmost_poles(Algebra *algebra, const Form *form, size_t wanted);

/* The largest |z| of a rational form's poles in the w-plane of a step. */
double spectral_radius(Rational rational, double step);

#endif
