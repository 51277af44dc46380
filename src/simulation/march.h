/* Running ordinary differential equations by explicit steps of varying length, for as long as those suit them. */
#ifndef SIMULATION_MARCH_H
#define SIMULATION_MARCH_H

#include "response/trajectory.h"
#include "simulation/bdf.h"
#include "simulation/ode.h"

typedef struct Route {
    Accuracy accuracy; /* its scale is the end of the run */
    size_t count;
    const double *times; /* at which the outputs are wanted: strictly rising, from 0 to the end */
    size_t parts;        /* no step is longer than the time between two breaks over this */
    size_t most;         /* steps */
} Route;

/* A trajectory for each output. It is as accurate as the steps at the route's times, and straight between them. The
 * result is NULL if the equations are stiff, chatter, fail, or would take too many steps. */
Trajectory *march(Ode *ode, const Route *route, bilin_work *work);

#endif
