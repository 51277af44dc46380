/* The late part of a response that rings for too long to be run to its end. */
#ifndef RESPONSE_RINGING_H
#define RESPONSE_RINGING_H

#include "response/metrics.h"
#include "response/trajectory.h"

/* Makes the curve go on from a ladder that ran out of steps, as the form's rightmost pair of poles. Returns false, and
 * leaves it, unless that pair alone accounts for the ladder's last sound rung. */
bool continue_ringing(Algebra *algebra, const Form *form, const Trajectory *trajectory, Curve *curve);

#endif
