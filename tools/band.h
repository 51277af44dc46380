/* From --band, and from the options that steer a fit. */
#ifndef TOOLS_BAND_H
#define TOOLS_BAND_H

#include "bilin/fit.h"
#include "options.h"

#define FIT_OPTIONS (TAKES(BAND) | TAKES(FIT_TOLERANCE) | TAKES(RELATIVE) | TAKES(ORDER))

/* Leaves the ends as they are if there is no --band. */
void read_band(const Arguments *arguments, double *low, double *high);

bilin_fit_request read_fit_request(const Arguments *arguments);

/* Whether the user gave --band or --at in hertz, and so is shown hertz. */
bool speaks_hertz(const Arguments *arguments);

#endif
