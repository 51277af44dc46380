/* Real Fourier transforms, by FFTW, and the convolution that they give. */
#ifndef KERNELS_FOURIER_H
#define KERNELS_FOURIER_H

#include "base/complex_number.h"
#include "base/scope.h"

/* The least size from `count` on that FFTW is quick at. It is even. */
size_t fourier_size(size_t count);

/* Both work in place, on size/2 + 1 complex numbers whose memory also holds the `size` real ones. Neither scales. */
void fourier_forward(Scope *scope, double complex *data, size_t size);
void fourier_backward(Scope *scope, double complex *data, size_t size);

/* The backward transform's first `count` numbers, and in `last` its last LAST_NUMBERS. It spoils the data. */
enum { LAST_NUMBERS = 8 };
void fourier_ends(Scope *scope, double complex *data, size_t size, double *first, size_t count, double *last);

/* The first `count` terms of the convolution of two sequences of that length. `result` may be either. */
void convolve(Scope *scope, const double *a, const double *b, size_t count, double *result);

#endif
