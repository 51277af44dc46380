/* The body of a LaneKernel, which is compiled once for each instruction set. A file that includes it first defines
 *
 *     LANE_NAME, LANE_WIDTH   its name, and the doubles in a vector: 2, 4 or 8
 *     LANE_TARGET             the attribute that allows its instructions, if it needs one
 *     LANE_FUSED              a * b + c on vectors with one rounding, if it has that
 *
 * and gets `kernel`. */
#ifndef KERNELS_LANES_KERNEL_H
#define KERNELS_LANES_KERNEL_H

#include "kernels/lanes.h"

#include <stdint.h>
#include <string.h>

#ifndef LANE_TARGET
#define LANE_TARGET
#endif
#define LANE_INLINE LANE_TARGET __attribute__((always_inline)) static inline

#ifdef LANE_FUSED
#define SCALAR_FUSED __builtin_fma
#else
#define LANE_FUSED(a, b, c) ((a) * (b) + (c))
#define SCALAR_FUSED LANE_FUSED
#endif

/* Orders of a shuffle: every lane moved up by one, and the first lane taken from a second vector. */
#if LANE_WIDTH == 2
#define ROTATED 1, 0
#define REFILLED 2, 1
#elif LANE_WIDTH == 4
#define ROTATED 3, 0, 1, 2
#define REFILLED 4, 1, 2, 3
#else
#define ROTATED 7, 0, 1, 2, 3, 4, 5, 6
#define REFILLED 8, 1, 2, 3, 4, 5, 6, 7
#endif

#ifdef __clang__
#define SHUFFLE(first, second, order) __builtin_shufflevector(first, second, order)
#else
#define SHUFFLE(first, second, order) __builtin_shuffle(first, second, (Mask){order})
#endif

typedef double Vector __attribute__((vector_size(LANE_WIDTH * sizeof(double))));
typedef int64_t Mask __attribute__((vector_size(sizeof(Vector))));

/* The steps that a sample takes from one lane to the next, so that no lane waits for a shuffle. Inside a lane, it moves
 * on by one stage a step. */
enum { SKEW = 8 };

typedef struct Coefficients {
    Vector gain, a0[LANE_DEPTH], a1[LANE_DEPTH], c0[LANE_DEPTH], c1[LANE_DEPTH], direct[LANE_DEPTH];
} Coefficients;

typedef struct States {
    Vector x0[LANE_DEPTH], x1[LANE_DEPTH];
    Vector u[LANE_DEPTH]; /* the input for the next step */
} States;

typedef struct Pipeline {
    Coefficients coefficients;
    States states;
    Vector handed[SKEW]; /* by time modulo SKEW: each lane's output, in the next lane; the last one's in the first */
} Pipeline;

LANE_TARGET static double step(const LaneStage *stages, size_t count, double (*states)[2], double input, bool commit) {
    double signal = input;
    for (size_t i = 0; i < count; i++) {
        const LaneStage *stage = &stages[i];
        const double x0 = states[i][0], x1 = states[i][1], u = stage->gain * signal;
        if (commit) {
            states[i][0] = unless_vanished(x0 + x1);
            states[i][1] = unless_vanished(x1 + SCALAR_FUSED(stage->a1, x1, SCALAR_FUSED(stage->a0, x0, u)));
        }
        signal = SCALAR_FUSED(stage->c1, x1, SCALAR_FUSED(stage->c0, x0, stage->direct * stage->gain * signal));
    }
    return signal;
}

/* The same step in every lane. `entering` takes the place of the finished sample in the first lane of `handed`. */
LANE_INLINE void step_lanes(const Coefficients *in, States *states, size_t depth, bool monic, double entering,
                            Vector *handed) {
    const Vector entry = SHUFFLE(*handed, entering - (Vector){0}, REFILLED);
#pragma GCC unroll 4
    for (size_t k = depth; k-- > 0;) {
        const Vector x0 = states->x0[k], x1 = states->x1[k], u = states->u[k];
        const Vector output = LANE_FUSED(in->c1[k], x1, LANE_FUSED(in->c0[k], x0, monic ? u : in->direct[k] * u));
        if (k + 1 < depth)
            states->u[k + 1] = output;
        else
            *handed = SHUFFLE(output, output, ROTATED);
        const Vector change = LANE_FUSED(in->a1[k], x1, LANE_FUSED(in->a0[k], x0, u));
        states->x0[k] = x0 + x1;
        states->x1[k] = x1 + change;
    }
    states->u[0] = in->gain * entry;
}

/* The steps from a sample's entry until it has left this many lanes. */
static inline size_t lag_of(size_t lanes, size_t depth) {
    return lanes * (depth + SKEW);
}

/* Vector by vector, which lets the compiler keep a local copy in registers. */
LANE_INLINE void copy_states(States *to, const States *from, size_t depth) {
#pragma GCC unroll 4
    for (size_t k = 0; k < depth; k++) {
        to->x0[k] = from->x0[k];
        to->x1[k] = from->x1[k];
        to->u[k] = from->u[k];
    }
}

/* The times at which the pipeline fills or drains: a stage that has no sample keeps its states. */
LANE_TARGET static void run_partly(Pipeline *pipeline, size_t depth, size_t from, size_t to, const double *input,
                                   size_t count, double *output) {
    States *states = &pipeline->states;
    const size_t lag = lag_of(LANE_WIDTH, depth);
    Vector first_times = {0}; /* of each lane's first stage */
    for (size_t lane = 0; lane < LANE_WIDTH; lane++)
        first_times[lane] = (double)(lag_of(lane, depth) + 1);
    for (size_t t = from; t < to; t++) {
        Vector *handed = &pipeline->handed[t % SKEW];
        if (t >= lag)
            output[t - lag] = (*handed)[0];
        States old;
        copy_states(&old, states, LANE_DEPTH);
        step_lanes(&pipeline->coefficients, states, depth, false, t < count ? input[t] : 0, handed);
        Vector sample = (double)t - first_times;
        for (size_t k = 0; k < depth; k++, sample -= 1) {
            const Mask busy = (Mask)(sample >= 0) & (Mask)(sample < (double)count);
            states->x0[k] = (Vector)((busy & (Mask)states->x0[k]) | (~busy & (Mask)old.x0[k]));
            states->x1[k] = (Vector)((busy & (Mask)states->x1[k]) | (~busy & (Mask)old.x1[k]));
        }
    }
}

/* The times at which every stage has a sample. With a constant depth, the states stay in registers. */
LANE_INLINE void run_full(Pipeline *pipeline, size_t depth, bool monic, const double *input, size_t count,
                          double *output) {
    States states;
    copy_states(&states, &pipeline->states, depth);
    const size_t lag = lag_of(LANE_WIDTH, depth);
    for (size_t t = lag; t < count; t++) {
        Vector *handed = &pipeline->handed[t % SKEW];
        output[t - lag] = (*handed)[0];
        step_lanes(&pipeline->coefficients, &states, depth, monic, input[t], handed);
    }
    copy_states(&pipeline->states, &states, depth);
}

LANE_INLINE void run_full_at_depth(Pipeline *pipeline, size_t depth, bool monic, const double *input, size_t count,
                                   double *output) {
    if (depth == 1)
        run_full(pipeline, 1, monic, input, count, output);
    else if (depth == 2)
        run_full(pipeline, 2, monic, input, count, output);
    else if (depth == 3)
        run_full(pipeline, 3, monic, input, count, output);
    else
        run_full(pipeline, LANE_DEPTH, monic, input, count, output);
}

LANE_TARGET static void load(Pipeline *pipeline, const LanePass *pass, double (*states)[2]) {
    static const LaneStage wire = {.gain = 1, .a0 = -1, .a1 = -2, .direct = 1}; /* its poles are at z = 0 */
    Coefficients *coefficients = &pipeline->coefficients;
    for (size_t lane = 0, i = 0; lane < LANE_WIDTH; lane++)
        for (size_t k = 0; k < pass->depth; k++, i++) {
            const LaneStage *stage = i < pass->count ? &pass->stages[i] : &wire;
            if (k == 0)
                coefficients->gain[lane] = stage->gain;
            coefficients->a0[k][lane] = stage->a0;
            coefficients->a1[k][lane] = stage->a1;
            coefficients->c0[k][lane] = stage->c0;
            coefficients->c1[k][lane] = stage->c1;
            coefficients->direct[k][lane] = stage->direct;
            pipeline->states.x0[k][lane] = i < pass->count ? states[i][0] : 0;
            pipeline->states.x1[k][lane] = i < pass->count ? states[i][1] : 0;
        }
}

LANE_TARGET static void run(const LanePass *pass, double (*states)[2], const double *input, size_t count,
                            double *output) {
    Pipeline pipeline = {0};
    load(&pipeline, pass, states);
    const size_t lag = lag_of(LANE_WIDTH, pass->depth);
    run_partly(&pipeline, pass->depth, 0, lag, input, count, output);
    if (pass->monic)
        run_full_at_depth(&pipeline, pass->depth, true, input, count, output);
    else
        run_full_at_depth(&pipeline, pass->depth, false, input, count, output);
    run_partly(&pipeline, pass->depth, count > lag ? count : lag, count + lag, input, count, output);
    for (size_t i = 0; i < pass->count; i++) {
        states[i][0] = unless_vanished(pipeline.states.x0[i % pass->depth][i / pass->depth]);
        states[i][1] = unless_vanished(pipeline.states.x1[i % pass->depth][i / pass->depth]);
    }
}

/* The terms of the states are added last, since only they wait for the leap before. */
LANE_TARGET static void leap(const LeapMatrix *matrix, double states[2], const double *input, size_t leaps,
                             double *output) {
    enum { PARTS = LEAP_SIZE / LANE_WIDTH };
    Vector columns[LEAP_SIZE][PARTS];
    memcpy(columns, matrix->columns, sizeof columns);
    double x0 = states[0], x1 = states[1];
    for (size_t n = 0; n < leaps * LEAP_LENGTH; n += LEAP_LENGTH) {
        Vector sums[PARTS] = {{0}};
#pragma GCC unroll 8
        for (size_t k = LEAP_SIZE; k-- > 0;) {
            const Vector factor = (k == 0 ? x0 : k == 1 ? x1 : input[n + k - 2]) - (Vector){0};
#pragma GCC unroll 4
            for (size_t part = 0; part < PARTS; part++)
                sums[part] = LANE_FUSED(columns[k][part], factor, sums[part]);
        }
        x0 += sums[0][0];
        x1 += sums[0][1];
#pragma GCC unroll 8
        for (size_t k = 2; k < LEAP_SIZE; k++)
            output[n + k - 2] = sums[k / LANE_WIDTH][k % LANE_WIDTH];
    }
    states[0] = x0;
    states[1] = x1;
}

static const LaneKernel kernel = {LANE_NAME, LANE_WIDTH, step, run, leap};

#endif
