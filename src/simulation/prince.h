/* One step of Dormand and Prince's explicit Runge-Kutta method of order 8, with its polynomial of order 7. It is DOP853
 * of Hairer, Norsett and Wanner, "Solving Ordinary Differential Equations I", section II.10. */
#ifndef SIMULATION_PRINCE_H
#define SIMULATION_PRINCE_H

#include "simulation/ode.h"

/* Twelve stages make the step, the next is at its end, and three more make the polynomial. */
enum { PRINCE_END = 12, PRINCE_ROWS = 16, PRINCE_TERMS = 7 };
extern const double PRINCE_NODES[PRINCE_ROWS];

typedef struct Stride {
    Ode *ode;
    double t, length;
    double *before, *after; /* the states */
    size_t width;           /* of a row, as ode_evaluate fills it */
    double *rows;           /* one for each stage */
    double *states, *row;   /* at the point last looked at */
    double *terms;          /* of the polynomial */
    bool expanded;          /* they are this step's */
} Stride;

/* It stands at t = 0, with its first row yet to be evaluated. */
Stride stride_new(Scope *scope, Ode *ode);

/* Tries a step from `before`, whose row is the first. */
void stride_try(Stride *stride, double length);

/* The error in the mean over the step of a column of the rows. */
double stride_error(const Stride *stride, size_t column);

/* The square of the step's length times the fastest rate of the equations, roughly. `weights` scale the states. */
double stride_stiffness(const Stride *stride, const double *weights);

/* Evaluates the equations at a share of the step, into `states` and `row`. */
void stride_look(Stride *stride, double share);

#endif
