/* A cascade of stages, skewed across the lanes of a vector: each lane runs a few stages in a row, some samples behind
 * the lane that feeds it. Every stage does the arithmetic of a single step, in the same order, so the output does not
 * depend on how a signal is cut into calls. */
#ifndef KERNELS_LANES_H
#define KERNELS_LANES_H

#include <stdbool.h>
#include <stddef.h>

/* The most stages in a lane. Four keep two multipliers busy, and their states fit sixteen registers. */
enum { LANE_DEPTH = 4 };

/* A stage, scaled to take the fewest products. With u = gain * input,
 *
 *     x0 += x1,   x1 += a0 x0 + a1 x1 + u,   output = c0 x0 + c1 x1 + direct u.
 *
 * Either `gain` or `direct` is 1. */
typedef struct LaneStage {
    double gain, a0, a1, c0, c1, direct;
} LaneStage;

/* The stages that one sweep over a signal runs. Only the first in each lane has a gain other than 1. */
typedef struct LanePass {
    const LaneStage *stages;
    size_t count, depth; /* lane k starts at stage k * depth */
    bool monic;          /* every `direct` is 1 */
} LanePass;

/* A lone stage would fill one lane, and wait at every step for the step before. So it leaps over several samples, by a
 * matrix that takes its two states and the inputs to the changes in the states and the outputs. */
enum { LEAP_LENGTH = 6, LEAP_SIZE = 2 + LEAP_LENGTH };

typedef struct LeapMatrix {
    double columns[LEAP_SIZE][LEAP_SIZE];
} LeapMatrix;

/* The code for one instruction set. */
typedef struct LaneKernel {
    const char *name;
    size_t width;
    double (*step)(const LaneStage *stages, size_t count, double (*states)[2], double input, bool commit);
    void (*run)(const LanePass *pass, double (*states)[2], const double *input, size_t count, double *output);
    void (*leap)(const LeapMatrix *matrix, double states[2], const double *input, size_t leaps, double *output);
} LaneKernel;

/* The first two return NULL on a processor that cannot run them. */
const LaneKernel *lanes_avx512(void);
const LaneKernel *lanes_avx2(void);
const LaneKernel *lanes_portable(void);

/* A state that has decayed this far is set to 0: arithmetic on subnormal numbers is very slow on some processors. */
static inline double unless_vanished(double state) {
    static const double vanished = 1e-290;
    return __builtin_fabs(state) < vanished ? 0 : state;
}

#endif
