/* The Taylor coefficients of functions of q, from their values on a circle and one Fourier transform. */
#ifndef DISCRETE_CONTOUR_H
#define DISCRETE_CONTOUR_H

#include "discrete/methods.h"
#include "model/batch.h"

/* Sample k of `size` is at q = exp(log_radius - 2 pi j k/size), where a forward transform puts it. */
typedef struct Circle {
    size_t size;
    double log_radius;
} Circle;

/* A block of a circle's samples, with 1 - q and 1 + q to full relative accuracy. */
typedef struct Arc {
    size_t k[LANES];
    Pack log_q, gap, sum;
} Arc;

typedef struct Contour Contour;

struct Contour {
    const Form *form;
    size_t width; /* how many functions, up to MOST_STAGES; their coefficients are real */
    /* Their values along an arc, using a batch of the form. Called from several threads. */
    void (*sample)(const Contour *contour, Batch *batch, const Arc *arc, ScaledPack *values);
    void (*prepare)(Scope *scope, Contour *contour, Circle circle); /* before each circle; may be NULL */
    void *data;
    double log_limit;  /* of the |q| of the nearest singularity; at most 0 */
    size_t oversample; /* samples for each coefficient: 2 gives ten digits, 4 twelve, and 8 thirteen */
    bool seek_radius;  /* also try smaller circles, which suit coefficients that grow fast at first */
    double step;       /* of the batch's points */
    /* `bear_noise` accepts samples with much more than rounding in them, which `noisy` then tells. */
    bool bear_noise, noisy;
};

/* Fills `width` rows of `count` coefficients. */
void contour_fill(Scope *scope, Contour *contour, size_t count, double *coefficients);

/* Returns `width` rows of `count` coefficients. Those past the range of a double are infinite. */
double *contour_coefficients(Scope *scope, Contour *contour, size_t count);

#endif
