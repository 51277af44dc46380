/* A lumped network as F(t, y, y') = 0, with all its signals as the unknowns.
 *
 * The operations are computed outright in each residual, so that Newton sees a diode as the exponential that it is, and
 * not as one more loosely met equation. The unknowns that stand for them only carry the Jacobian's chain rule. A
 * function with jumps is held at one value between them. */
#ifndef SIMULATION_DAE_H
#define SIMULATION_DAE_H

#include "simulation/experiment.h"

/* States and inputs steer the step, and so do outputs unless the index is 2. */
typedef enum Role { ROLE_ALGEBRAIC, ROLE_COMPUTED, ROLE_OUTPUT, ROLE_STATE } Role;

typedef struct Dae {
    const Experiment *experiment;
    const Network *network;
    size_t size;
    bool linear, index_two;
    Role *roles;
    double *peaks; /* the largest size that each signal has had */
    double *held;  /* the signals when the functions with jumps were last set */
    LIST(const Equation *) switches;
    size_t factorizations;

    Law *laws;
    Rows rows;
    Group all;
    Assignment *chain; /* of the signals that are computed */
    size_t chain_count;
    bool *computed; /* by equation */
    double *signals;
    LinearSystem *system;
    size_t entry_count;
    double *entries, *factored;
    double rate; /* the weight of y' in the factored Jacobian, or 0 if there is none */
} Dae;

Dae *dae_new(const Experiment *experiment, Reduced reduced, bool index_two);

/* The unknowns, with the computed ones put right. It lasts until the next call. */
const double *dae_signals(Dae *dae, const double *values);

/* Inputs are taken just before t if `before`. Returns whether all the residuals are finite. */
bool dae_residuals(Dae *dae, double t, bool before, const double *values, const double *slopes, double *residuals);

/* Solves with dF/dy + rate dF/dy', at the point of the last residuals. Returns false if that is singular. */
bool dae_solve(Dae *dae, double rate, double *vector);

/* The reciprocal of the error allowed in each unknown. `known` holds their peaks in an earlier run, or is NULL. */
void dae_weigh(Dae *dae, const double *values, double tolerance, const double *known, double *weights);

/* For each switch, a number that changes sign where it jumps. */
void dae_corners(Dae *dae, const double *values, double *corners);

/* Whether a switch has come off its held value without such a change, as sign(x) does when x leaves 0. */
bool dae_has_slipped(Dae *dae, const double *values);

/* The derivatives of the states and of t that go with consistent values; the others are 0. */
void dae_slopes(const Dae *dae, const double *values, double *slopes);

#endif
