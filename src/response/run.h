/* One fixed-step run of a Runge-Kutta method on any form, by convolution quadrature. */
#ifndef RESPONSE_RUN_H
#define RESPONSE_RUN_H

#include "analysis/walk.h"
#include "model/asymptote.h"
#include "response/drive.h"

/* A model with its input, and what every run of it needs to know. */
typedef struct Problem {
    Algebra *algebra;
    const Form *form;
    const Drive *drive; /* NULL for a unit step */
    Asymptote far;
    Zeros unstable; /* the singularities that grow within the horizon */
    double growth;  /* the fastest rate among them, or 0 */
} Problem;

Problem problem_new(Algebra *algebra, const Form *form, const Drive *drive, double horizon);

/* The step response just after t = 0: infinite for an improper model, and NaN if unknown. */
double problem_first_value(const Problem *problem);

typedef struct Run {
    const Tableau *tableau;
    double step;
    size_t steps;
    const double *stages; /* stage by stage */
    const double *starts; /* just after each step begins; NULL where jumps are unknown */
    const Drive *drive;   /* of which `direct` times is to be added */
    double direct;
    const double *times; /* where each step begins and the last ends, if they are uneven; otherwise NULL */
    bool noisy;          /* the form loses digits at this step, and more at a shorter one */
} Run;

typedef struct RunPlan {
    const Tableau *tableau;
    double step;
    size_t steps;
    bool shift;        /* whole steps of delay are shifts; the method's own map takes the rest */
    size_t oversample; /* see contour.h */
} RunPlan;

Run run_method(const Problem *problem, RunPlan plan);

/* The step that a time is in, or begins. */
size_t run_step_at(const Run *run, double t);

/* The response at a time within the run; at a jump, the value after it. */
double run_value(const Run *run, double t);

/* The coefficients in q of a form at a fixed real s, where q delays by one step: what arrives at each step. */
double *echo_series(const Problem *problem, const Form *form, double s, double step, size_t count);

#endif
