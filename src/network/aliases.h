/* Tidying a network: like terms are added, and signals that are mere multiples of others are dropped. */
#ifndef NETWORK_ALIASES_H
#define NETWORK_ALIASES_H

#include "network/network.h"

typedef struct Reduced {
    Network *network;   /* its ports keep their names, but their signals are those of the original */
    const Term *images; /* what each original signal is now; one that is always 0 has NO_SIGNAL */
} Reduced;

/* Without `drop`, every signal is kept, under its own number. */
Reduced network_reduce(Algebra *algebra, const Network *network, bool drop);

/* The value of an image, given those of the signals; a signal's own values are `stride` apart. */
double image_value(Term image, const double *values, size_t stride);

#endif
