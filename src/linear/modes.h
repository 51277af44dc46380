/* What analysis asks of a network: a transfer function, its internal modes, and the verdict on them. */
#ifndef LINEAR_MODES_H
#define LINEAR_MODES_H

#include "analysis/stability.h"
#include "linear/system.h"

/* A channel's transfer function, in the system's plane. `loop` says that it is a loop gain. */
const Form *system_transfer(const LinearSystem *system, Channel channel, bool loop);

/* A form whose poles are all the internal modes, in the system's plane. */
const Form *system_modes(const LinearSystem *system);

/* The verdict on every internal mode. `modes`, if not NULL, gets what system_modes gives. */
Judgement system_judge(const LinearSystem *system, bool explain, const Form **modes);

#endif
