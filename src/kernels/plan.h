/* Stages in series, laid out for the lanes of one kernel. */
#ifndef KERNELS_PLAN_H
#define KERNELS_PLAN_H

#include "algebra/cascade.h"
#include "kernels/leap.h"

typedef struct Plan {
    const LaneKernel *kernel;
    size_t stage_count, pass_count;
    LaneStage *stages;
    LanePass *passes;
    Leaper *leaper; /* runs a lone stage, in place of its pass; or NULL */
} Plan;

/* The widest kernel that this processor runs. */
const LaneKernel *widest_kernel(void);

/* The stages are those of stage_of, in changes over one step. The plan scales their states in its own way. */
const Plan *plan_of(Scope *scope, const Stage *stages, size_t count, const LaneKernel *kernel);

static inline double plan_step(const Plan *plan, double (*states)[2], double input, bool commit) {
    return plan->kernel->step(plan->stages, plan->stage_count, states, input, commit);
}

/* The same as `count` steps: to the last bit, but for a lone stage, which is rounded differently. Cutting a signal into
 * runs changes no bit, until it decays to near the smallest double. `output` may be `input`. */
void plan_run(const Plan *plan, double (*states)[2], const double *input, size_t count, double *output);

#endif
