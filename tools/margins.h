/* What nyquist shares with margins. */
#ifndef TOOLS_MARGINS_H
#define TOOLS_MARGINS_H

#include "bilin/analysis.h"

void report_gain_and_phase_margins(const bilin_margins *margins);

#endif
