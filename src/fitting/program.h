/* A finite discrete model, laid out as exported code holds it: one table of sections, and the paths through it. */
#ifndef FITTING_PROGRAM_H
#define FITTING_PROGRAM_H

#include "kernels/chain.h"

/* The sum of `count` paths from number `first`; or its inverse, a loop. */
typedef struct Junction {
    size_t first, count;
    bool loop;
    double gain; /* of a loop: 1 over the sum's output for a unit input, from rest */
} Junction;

/* A delay line, then sections, then junctions, in series. */
typedef struct Route {
    size_t delay, first_section, section_count, junction_count;
    Junction *junctions;
} Route;

typedef struct Program {
    LIST(Route) routes; /* the first is the whole model; a junction's come after the route that has it */
    LIST(Stage) sections;
    bool single;       /* the numbers are rounded to floats, and the states' sums are compensated */
    bool destabilized; /* that rounding has moved a stable pole onto the unit circle, or past it */
} Program;

/* A coefficient as the precision holds it. Fails if it is out of range. */
double held_number(Scope *scope, double value, bool single);

/* Fails if a number is out of the precision's range, or the delays are too long. */
Program program_of(Scope *scope, const Chain *chain, bool single);

typedef struct Cost {
    double multiplications, additions; /* in one step */
    double numbers;                    /* in the state */
} Cost;

Cost program_cost(const Program *program);

/* The frequency response at an angle of the unit circle. */
double complex program_response(const Program *program, double angle);

/* A program running in single precision, operation for operation as its exported code does. */
typedef struct Machine Machine;

Machine *machine_new(Scope *scope, const Program *program);
float machine_step(Machine *machine, float input);

#endif
