/* Values of a form at complex points. */
#ifndef MODEL_EVALUATE_H
#define MODEL_EVALUATE_H

#include "model/form.h"

/* mantissa * exp(level): a value that need not be within the range of a double. */
typedef struct Scaled {
    double complex mantissa;
    double level;
} Scaled;

double complex scaled_value(Scaled x);
double scaled_log_size(Scaled x);

/* Where a form is evaluated. With a step, the whole steps of each delay are not functions of s but powers of q. */
typedef struct Point {
    double complex s;
    double step;
    double complex log_q;
} Point;

/* How many whole steps a delay has, and the time that is left. A remainder that is mere rounding is 0. */
double whole_steps(double delay, double step, double *remainder);

/* A form and the working space to evaluate it. It allocates nothing as it runs, and serves one thread. */
typedef struct Evaluator Evaluator;

Evaluator *evaluator_new(Scope *scope, const Form *form);
Scaled evaluator_at(Evaluator *evaluator, Point point);
double complex evaluator_value(Evaluator *evaluator, double complex s);

/* Whether any atom's branch has to be followed in from far out; and, after an evaluation, the angle on that branch of
 * an atom under a fractional power, or the value of a logarithm or an arctangent. */
bool evaluator_follows_branches(const Evaluator *evaluator);
double evaluator_atom_phase(const Evaluator *evaluator, const Atom *atom);
double complex evaluator_atom_value(const Evaluator *evaluator, const Atom *atom);

#endif
