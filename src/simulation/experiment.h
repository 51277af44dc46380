/* A network with its inputs and the signals to be watched, and what one run of it records. */
#ifndef SIMULATION_EXPERIMENT_H
#define SIMULATION_EXPERIMENT_H

#include "network/start.h"
#include "response/run.h"

typedef struct Experiment {
    Algebra *algebra;
    const Network *original;
    const bilin_response_request *request;
    size_t output_count;
    const Port *outputs;
    Drive **drives; /* one for each input; NULL for one that is 0 */
    Drive *clock;   /* the one that sets the times to report; may be NULL */
    bool impulse;   /* the step on an input is to be differentiated */
} Experiment;

/* `from` and `to` may be NULL. */
Experiment experiment_new(Algebra *algebra, const Network *network, const bilin_response_request *request,
                          const char *from, const char *to);

Sources experiment_sources(const Experiment *experiment);

/* The true time at which the clock reads 0. */
double experiment_start(const Experiment *experiment);

/* The times up to `end` at which an input, or a function of t in the network, jumps or kinks. Returns their number. */
size_t experiment_breaks(const Experiment *experiment, double end, const double **breaks);

typedef struct Recording {
    const Run *runs; /* one for each output; NaN from `until` on */
    double until;    /* when it failed, or INFINITY */
    const char *why;
    const Network *network; /* that was run, and its signals' values at the end */
    const double *last;
    const Term *images;
    bilin_work work;
} Recording;

/* Why a run failed at a time: a loop of `solver` if that is not NULL, and otherwise an overflow. */
const char *failure_text(const Experiment *experiment, const Solver *solver, double t);

#endif
