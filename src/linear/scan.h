/* The frequency response of a continuous network. */
#ifndef LINEAR_SCAN_H
#define LINEAR_SCAN_H

#include "bilin/analysis.h"
#include "linear/system.h"

/* From its transfer function, or where the poles are past finding, by one sparse solution a point. Fills a public
 * result with memory that the scope's result owns. */
void system_bode(const LinearSystem *system, Channel channel, const bilin_frequencies *frequencies, bilin_bode *bode);

#endif
