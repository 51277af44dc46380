/* What step, impulse and sim share: reading the request, running every curve, and presenting the results. */
#ifndef TOOLS_RESPONSE_H
#define TOOLS_RESPONSE_H

#include "bilin/response.h"
#include "curves.h"
#include "process.h"

#define RESPONSE_OPTIONS                                                                                               \
    (MODEL_OPTIONS | SAMPLING_OPTIONS | PLOT_OPTIONS | TAKES(WITH) | TAKES(TIME) | TAKES(AT_TIMES) |                   \
     TAKES(TOLERANCE) | TAKES(DISCRETE) | TAKES(FROM) | TAKES(TO) | TAKES(SOLVER) | TAKES(STATS) | TAKES(TIME_UNIT))

/* Everything but the input and the sampling, which each curve has of its own. */
bilin_response_request read_request(const Arguments *arguments, bilin_stimulus stimulus);

ExitStatus present_responses(const Arguments *arguments, const Curves *curves, bilin_response_request request);

/* The whole of a command that needs no input. */
ExitStatus respond_to(const Arguments *arguments, bilin_stimulus stimulus);

#endif
