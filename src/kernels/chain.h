/* Running a finite discrete model, a sample or a block at a time. */
#ifndef KERNELS_CHAIN_H
#define KERNELS_CHAIN_H

#include "kernels/plan.h"

typedef struct Bank Bank;

/* A delay line, then stages, then banks, in series. A stage's prime is the change in one step, x[n+1] - x[n], which
 * keeps its digits where poles crowd near z = 1. */
typedef struct Chain {
    size_t delay, position;
    double *line;
    size_t stage_count;
    const Stage *stages;
    double (*states)[2];
    size_t bank_count;
    Bank *banks;
    const Plan *plan; /* runs the stages; `states` are in its scale, not theirs */
} Chain;

/* The sum of some chains, or its inverse: a loop, which is solved exactly at each step. */
struct Bank {
    size_t count;
    Chain *chains;
    bool inverse;
    double direct; /* the sum's output for a unit input, from rest */
};

/* Call it once the stages are set, before the first step. It leaves out the chains of the banks. */
void chain_prepare(Scope *scope, Chain *chain);

void chain_reset(Chain *chain);

/* The next output for this input, without taking the step. */
double chain_peek(Chain *chain, double input);
double chain_step(Chain *chain, double input);

/* Gives what `count` steps would. `output` may be `input`. */
void chain_run(Chain *chain, const double *input, size_t count, double *output);

#endif
