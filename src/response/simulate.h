/* From a request to a time response. */
#ifndef RESPONSE_SIMULATE_H
#define RESPONSE_SIMULATE_H

#include "bilin/response.h"
#include "model/block.h"

/* Fills a public result with memory that the scope's result owns. */
void simulate(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_response *response);

#endif
