/* A lumped network as x' = f(t, x), compiled into a flat list of sums and functions.
 *
 * Each piecewise function is held to one of its linear pieces, so f is smooth. Its edges say how long that is true. */
#ifndef SIMULATION_ODE_H
#define SIMULATION_ODE_H

#include "simulation/experiment.h"

typedef struct Instruction Instruction;
typedef struct Edge Edge;

typedef struct Ode {
    const Experiment *experiment;
    size_t size;         /* the number of states */
    const double *start; /* their values at t = 0 */
    size_t edge_count;
    size_t evaluations;

    double from, to; /* the inputs' breaks on either side */
    double now;      /* the time for which the inputs have their values */
    double *values;  /* of the signals, at the last evaluation */
    const Term *images;
    size_t *states;
    Term *rates;
    LIST(Instruction) program;
    Edge *edges;
} Ode;

/* NULL if the network is no such equation: if its index is 2, or it has a nonlinear loop or a table. `scale` is about
 * as long as the run. */
Ode *ode_new(const Experiment *experiment, Reduced reduced, double scale);

/* Takes the pieces that hold at a point. No input has a break between there and `until`. */
void ode_choose_pieces(Ode *ode, double t, const double *states, double until);

/* Fills `row` with the states' rates, and then with each edge's margin, which is negative once a piece has ended. */
void ode_evaluate(Ode *ode, double t, const double *states, double *row);

/* An output at the last evaluation. */
double ode_output(const Ode *ode, size_t output);

#endif
