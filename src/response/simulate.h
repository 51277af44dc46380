/* From a request to a time response. */
#ifndef RESPONSE_SIMULATE_H
#define RESPONSE_SIMULATE_H

#include "bilin/response.h"
#include "model/block.h"

/* Fills a public result with memory that the scope's result owns. */
void simulate(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_response *response);

/* Notes what would lower a fixed step's error, if that is large. */
void advise_on_error(Scope *scope, const bilin_response_request *request, bool delayed, double error);

/* The method, the step and the delay model in words. */
const char *sampling_text(Scope *scope, const bilin_sampling *sampling, bool delayed);

#endif
