/* One block of a network, discretized on its own, with its memory.
 *
 * At each point of the grid a signal has two values: the one it arrives with, which is the step's last stage, and the
 * one it leaves with, after any jump. A multistep method is fed the mean of the two that keeps its order. */
#ifndef SIMULATION_ELEMENT_H
#define SIMULATION_ELEMENT_H

#include "kernels/chain.h"
#include "kernels/online.h"
#include "network/law.h"
#include "simulation/staged.h"

/* How the blocks of one run are discretized. */
typedef struct Scheme {
    bilin_sampling sampling;
    const Tableau *tableau; /* one stage for a multistep method */
    size_t steps;
    double lag, memory; /* see methods.h */
    bool plain;         /* a jump goes through each block's discrete model as one more part of the sample */
} Scheme;

typedef struct Element {
    size_t stages;
    size_t delay, position; /* a line of that many steps, each of its stages and then its value after the jump */
    double *line;
    Online *online; /* then any of these in series */
    double *online_gain;
    Staged *staged;
    Chain *chain;
    double gain[MOST_STAGES * MOST_STAGES]; /* of what follows the line, within a step */
    double limit;                           /* and across an instant */
    double lag, memory, pending;            /* what earlier jumps add to the next sample */
    double start;                           /* added to the output: a state's initial value */
} Element;

/* What a jump, and those before it, add to a multistep method's sample. What is left for later ones is `pending`. */
static inline double share_jump(double *pending, double lag, double memory, double jump) {
    const double added = *pending + (1 - lag) * jump;
    *pending = __builtin_fabs(*pending) < 1e-250 && jump == 0 ? 0 : memory * (*pending - lag * jump);
    return added;
}

/* For a block or a state. Sets the law's gain. */
void element_start(Algebra *algebra, const Equation *equation, const Scheme *scheme, Element *element, Law *law);

/* Sets the law's offset for the next step. */
void element_prepare(Element *element, Law *law);

/* The jump that comes out of the line at the end of this step. */
double element_jump(const Element *element);

/* Ends a step, given the input's stages and its value after any jump. */
void element_commit(Element *element, const double *stages, double after);

#endif
