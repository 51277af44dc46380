/* Responses of a rational model in closed form, as sums over its partial fractions. */
#ifndef RESPONSE_MODES_H
#define RESPONSE_MODES_H

#include "algebra/fractions.h"
#include "response/drive.h"

/* The step response, without the impulses of an improper model. `*error`, unless NULL, is raised to its rounding error.
 */
double modes_step(const Fractions *fractions, double t, double *error);

/* A bound on how far a stable model's step response is from its final value, from this time on. */
double modes_envelope(const Fractions *fractions, double t);

/* A time over which no mode that is still larger than `negligible` changes much. */
double modes_stride(const Fractions *fractions, double t, double negligible);

/* The response of a proper model to a table, at rising times. Returns its rounding error. */
double modes_follow_table(const Fractions *fractions, const Drive *table, const double *times, size_t count,
                          double *values);

#endif
