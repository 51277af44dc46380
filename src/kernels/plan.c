#include "kernels/plan.h"

#include "kernels/subnormals.h"

#include <math.h>

enum {
    SHORTEST_RUN = 64, /* fewer samples take less time one by one than filling the lanes does */
    CHUNK = 16384      /* samples: 128 kB stay in the second-level cache from one pass to the next */
};

/* A monic pass scales the signals inside a lane, by no more than this, which leaves a double most of its range. */
static const double SCALE_LIMIT = 1e40;

const LaneKernel *widest_kernel(void) {
    const LaneKernel *kernel = lanes_avx512();
    kernel = kernel != NULL ? kernel : lanes_avx2();
    return kernel != NULL ? kernel : lanes_portable();
}

/* Below order 2, x0 is not used; at order 0, nor is x1. */
static LaneStage scale_states(const Stage *stage) {
    if (stage->order < 2)
        return (LaneStage){.gain = 1,
                           .a1 = stage->order == 1 ? stage->A[0][0] : -1,
                           .c1 = stage->C[0] * stage->B[0],
                           .direct = stage->D};
    return (LaneStage){.gain = 1,
                       .a0 = stage->A[1][0] * stage->A[0][1],
                       .a1 = stage->A[1][1],
                       .c0 = stage->C[0] * stage->A[0][1] * stage->B[1],
                       .c1 = stage->C[1] * stage->B[1],
                       .direct = stage->D};
}

static bool can_be_monic(const LaneStage *stages, size_t count, size_t depth) {
    double scale = 1;
    for (size_t i = count; i-- > 0;) {
        scale *= fabs(stages[i].direct);
        if (!(scale > 1 / SCALE_LIMIT && scale < SCALE_LIMIT))
            return false;
        scale = i % depth == 0 ? 1 : scale;
    }
    return true;
}

/* Gathers the direct terms of each lane into its gain, which saves one product in five. */
static void make_monic(LaneStage *stages, size_t count, size_t depth) {
    for (size_t i = 0; i < count; i++) {
        stages[i - i % depth].gain *= stages[i].direct;
        stages[i].c0 /= stages[i].direct;
        stages[i].c1 /= stages[i].direct;
        stages[i].direct = 1;
    }
}

static LanePass pass_of(LaneStage *stages, size_t count, size_t width) {
    const size_t depth = (count + width - 1) / width;
    const bool monic = depth > 1 && can_be_monic(stages, count, depth);
    if (monic)
        make_monic(stages, count, depth);
    return (LanePass){stages, count, depth, monic};
}

const Plan *plan_of(Scope *scope, const Stage *stages, size_t count, const LaneKernel *kernel) {
    const size_t most = kernel->width * LANE_DEPTH, pass_count = (count + most - 1) / most;
    Plan plan = {kernel, count, pass_count, NEW(scope, LaneStage, count), NEW(scope, LanePass, pass_count), NULL};
    for (size_t i = 0; i < count; i++)
        plan.stages[i] = scale_states(&stages[i]);
    for (size_t first = 0; first < count; first += most)
        plan.passes[first / most] =
            pass_of(plan.stages + first, count - first < most ? count - first : most, kernel->width);
    plan.leaper = count == 1 ? leaper_of(scope, plan.stages, kernel) : NULL;
    return scope_copy(scope, &plan, 1, sizeof plan);
}

static void run_chunk(const Plan *plan, double (*states)[2], const double *input, size_t count, double *output) {
    if (plan->leaper != NULL) {
        leaper_run(plan->leaper, states[0], input, count, output);
    } else if (count < SHORTEST_RUN || plan->pass_count == 0) {
        for (size_t n = 0; n < count; n++)
            output[n] = plan_step(plan, states, input[n], true);
    } else {
        for (const LanePass *pass = plan->passes; pass < plan->passes + plan->pass_count; pass++, input = output)
            plan->kernel->run(pass, states + (pass->stages - plan->stages), input, count, output);
    }
}

void plan_run(const Plan *plan, double (*states)[2], const double *input, size_t count, double *output) {
    const unsigned modes = flush_subnormals(); /* the kernels drop vanished states only after each chunk */
    for (size_t done = 0; done < count; done += CHUNK)
        run_chunk(plan, states, input + done, count - done < CHUNK ? count - done : CHUNK, output + done);
    restore_modes(modes);
}
