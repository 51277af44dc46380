/* A lumped network as F(t, y, y') = 0, where y holds the signals that have to be solved for (see unknowns.h).
 * A function with jumps is held at one value between them. */
#ifndef SIMULATION_DAE_H
#define SIMULATION_DAE_H

#include "simulation/experiment.h"
#include "simulation/unknowns.h"

/* States and inputs steer the step, and so do outputs unless the index is 2. */
typedef enum Role { ROLE_ALGEBRAIC, ROLE_OUTPUT, ROLE_STATE } Role;

/* Linear equations packed together, since a large network has few others. Row i runs from starts[i] to the next. */
typedef struct Sums {
    int *starts, *signals;
    double *coefficients, *constants;
} Sums;

/* An entry of the Jacobian that is a multiple of the weight of y'. */
typedef struct Rated {
    size_t entry;
    double coefficient;
} Rated;

/* The largest size that each unknown has had in a run, and the least that it counts as. */
typedef struct Sizes {
    double *peaks, *least;
    double share; /* a state also counts as this share of the largest; with 0, not even its rounding counts */
} Sizes;

typedef struct Dae {
    const Experiment *experiment;
    const Network *network;
    size_t size; /* of y */
    bool linear, index_two;
    Role *roles;
    Term *outputs; /* each as a multiple of an unknown */
    double *held;  /* the signals when the functions with jumps were last set */
    LIST(const Equation *) switches;
    size_t factorizations;

    Unknowns unknowns;
    size_t *numbers; /* of each signal in y */
    Law *laws;
    Rows rows;
    Group all;
    int *read_from;         /* the unknown whose slope gives each derivative that is read */
    double *factors;        /* that give each derivative that is read, and each sum's signal */
    Sums defined, residual; /* the rows that are not linear are empty */
    LIST(size_t) others;    /* and these are their numbers among the residuals */
    double *signals;
    Condensed *system;
    size_t entry_count;
    double *entries, *factored;
    LIST(Rated) rated;
    double rate; /* the weight of y' in the factored Jacobian, or 0 if there is none */
} Dae;

Dae *dae_new(const Experiment *experiment, Reduced reduced, bool index_two);

/* Takes y and y' from signals that satisfy the equations, and holds the switches at those. */
void dae_start(Dae *dae, const double *signals, double *values, double *slopes);

/* Every signal. It lasts until the next call. */
const double *dae_signals(Dae *dae, const double *values, const double *slopes);

/* Inputs are taken just before t if `before`. Returns whether all the residuals are finite. */
bool dae_residuals(Dae *dae, double t, bool before, const double *values, const double *slopes, double *residuals);

/* Solves with dF/dy + rate dF/dy', at the point of the last residuals. Returns false if that is singular. */
bool dae_solve(Dae *dae, double rate, double *vector);

/* `known` holds the peaks of an earlier run, or is NULL. If `wary`, they only make the sizes less than without them, so
 * that what grows from a small start is followed from there. */
Sizes sizes_new(const Dae *dae, const double *known, double share, bool wary);

/* The reciprocal of the error allowed in each unknown. */
void dae_weigh(const Dae *dae, const double *values, double tolerance, Sizes sizes, double *weights);

/* For each switch, a number that changes sign where it jumps. */
void dae_corners(Dae *dae, const double *values, const double *slopes, double *corners);

/* Whether a switch has come off its held value without such a change, as sign(x) does when x leaves 0. */
bool dae_has_slipped(Dae *dae, const double *values, const double *slopes);

#endif
