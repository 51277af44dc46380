/* The times at which a response is reported. */
#ifndef RESPONSE_TIMELINE_H
#define RESPONSE_TIMELINE_H

#include "response/drive.h"
#include "response/survey.h"

/* Times rise, and count from the start of the input. */
typedef struct Timeline {
    size_t count;
    double *times;
    size_t *places; /* where each is to be reported; NULL if in this order */
} Timeline;

/* `drive` is NULL for a step or an impulse. `survey` is read only if the request leaves the times to be chosen. */
Timeline timeline_of(Scope *scope, const bilin_response_request *request, const Drive *drive, const Survey *survey);

/* Whether timeline_of needs a survey. */
bool timeline_needs_survey(const bilin_response_request *request);

#endif
