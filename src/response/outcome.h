/* What every simulation starts and ends with: its request checked, and its public result filled in. */
#ifndef RESPONSE_OUTCOME_H
#define RESPONSE_OUTCOME_H

#include "response/timeline.h"

void check_request(Scope *scope, const bilin_response_request *request);
double tolerance_of(const bilin_response_request *request);

/* Notes what would lower a fixed step's error, if that is large. */
void advise_on_error(Scope *scope, const bilin_response_request *request, bool delayed, double error);

/* The method, the step and the delay model in words. */
const char *sampling_text(Scope *scope, const bilin_sampling *sampling, bool delayed);

/* Sets the error, which is relative to the peak, and the summary; and warns or advises if the error is large. */
void conclude(Scope *scope, const bilin_response_request *request, const char *method, bool delayed, double error,
              bilin_response *response);

/* Sets the times, and the input at them if there is a `drive`. */
void publish_times(Scope *scope, const bilin_response_request *request, const Timeline *timeline, const Drive *drive,
                   bilin_response *response);

/* Values at a timeline's times, in the order asked for and in memory that the result owns. */
const double *publish_values(Scope *scope, const Timeline *timeline, const double *values);

#endif
