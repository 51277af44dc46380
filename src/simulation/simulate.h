/* From a request to a network's time response. */
#ifndef SIMULATION_SIMULATE_H
#define SIMULATION_SIMULATE_H

#include "bilin/response.h"
#include "network/network.h"

/* Fills a public result with memory that the scope's result owns. `from` and `to` may be NULL. */
void simulate_network(Algebra *algebra, const Network *network, const char *from, const char *to,
                      const bilin_response_request *request, bilin_response *response);

#endif
