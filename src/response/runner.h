/* The response of one transfer function to a tolerance. */
#ifndef RESPONSE_RUNNER_H
#define RESPONSE_RUNNER_H

#include "response/trajectory.h"

Runner problem_runner(const Problem *problem);

/* The response at rising times, to a tolerance relative to its peak; fails if it overflows. */
Trajectory trajectory_for(const Problem *problem, const double *times, size_t count, double tolerance, double effort);

#endif
