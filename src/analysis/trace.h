/* Sampling a frequency response so densely that nothing can hide between the samples. */
#ifndef ANALYSIS_TRACE_H
#define ANALYSIS_TRACE_H

#include "model/asymptote.h"
#include "model/enclosure.h"

typedef struct Sample {
    double w;
    double complex unit; /* the value over its size */
    double log_size;
    double complex rate; /* the derivative in w of the value's logarithm */
    double noise;        /* the value's relative rounding error */
    bool leap;           /* since the sample before, the form was not followed: it was negligible, 0 or infinite */
} Sample;

typedef struct Tracer {
    Encloser *encloser;
    Encloser *envelope; /* of the same size on the axis, without the factors that only turn */
    double w, stride;
    double tolerance; /* how much the value may change, relatively, within a step */
    double widest;    /* the longest step, relative to w */
    double narrowest; /* the shortest; a zero or a pole on the axis is leapt over from this near */
    double log_floor; /* where the form is certainly smaller than this, it is not followed */
    double skip;      /* the length of the next try at passing under that floor */
    double leap;      /* the length of the next leap, relative to w */
} Tracer;

Tracer tracer_start(Scope *scope, const Form *form, double w, double tolerance);
Sample tracer_sample(const Tracer *tracer, double w);

/* The next sample, no further than `end`. */
Sample tracer_next(Tracer *tracer, double end);

double complex sample_value(const Sample *sample);

/* The band from `below` times under the lowest corner to `above` times over the highest, widened until it takes in
 * every frequency at which the asymptotes have a gain near 1. */
Band band_around(Algebra *algebra, const Form *form, double below, double above);

/* The phase in radians at rising frequencies, continuous from w = 0 and passing to the right of roots on the axis. */
void form_phases(Scope *scope, const Form *form, const double *w, size_t count, double *phases);

#endif
