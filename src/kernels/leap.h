/* Running a lone stage by leaps of several samples. */
#ifndef KERNELS_LEAP_H
#define KERNELS_LEAP_H

#include "base/scope.h"
#include "kernels/lanes.h"

typedef struct Leaper Leaper;

/* NULL if the stage grows so fast that one leap overflows. */
Leaper *leaper_of(Scope *scope, const LaneStage *stage, const LaneKernel *kernel);

void leaper_reset(Leaper *leaper);

/* `output` may be `input`. An input that is not finite spoils its whole leap. */
void leaper_run(Leaper *leaper, double states[2], const double *input, size_t count, double *output);

#endif
