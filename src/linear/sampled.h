/* Digital controllers on a continuous plant, exactly at the sampling instants. Results are in w. The plant must be
 * rational but for delays that are in no loop of its own; any other fails with BILIN_FAILED. */
#ifndef LINEAR_SAMPLED_H
#define LINEAR_SAMPLED_H

#include "linear/system.h"

/* The characteristic polynomial in 1/z, which has the continuous modes that no sampler sees too. */
const Form *sampled_characteristic(const LinearSystem *system);

/* From a held input to a sampled output. If `loop`, the two are the ends of an opened loop, in which no hold may be
 * made up: that fails unless the loop was opened where its gain is a function of z. */
const Form *sampled_channel(const LinearSystem *system, Channel channel, bool loop);

#endif
