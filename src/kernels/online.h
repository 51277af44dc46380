/* Convolution whose inputs arrive one at a time, as they must inside a loop, in O(N log^2 N) for N steps. */
#ifndef KERNELS_ONLINE_H
#define KERNELS_ONLINE_H

#include "base/scope.h"

typedef struct Online Online;

/* Inputs and outputs are vectors of `width` numbers. `weights` holds width * width sequences, by rows, of `length`
 * numbers each, which are 0 from there on; it must outlive the convolution. At most `steps` inputs will be pushed. */
Online *online_new(Scope *scope, const double *weights, size_t width, size_t length, size_t steps);

/* The next output if the next input were 0. */
void online_history(const Online *online, double *output);

void online_push(Online *online, const double *input);

#endif
