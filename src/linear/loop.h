/* Opening and closing the loops of a linear network. A loop gain is a network with one input and one output. */
#ifndef LINEAR_LOOP_H
#define LINEAR_LOOP_H

#include "network/network.h"

/* The two ends of a channel: the equation of an input, and any signal. */
typedef struct Channel {
    size_t source, signal;
} Channel;

/* NULL names mean the first input and the first output. Fails, with the choices, on an unknown one. */
Channel channel_find(Scope *scope, const Network *network, const char *from, const char *to);

/* The loop gain at a signal, with every other loop closed. Without a name, a network that was written as a transfer
 * function gives that, or the loop of its literal feedback; a diagram with loops fails, and lists their signals. */
const Network *network_loop_gain(Algebra *algebra, const Network *network, const char *break_at, const char *from,
                                 const char *to);

/* Rebuilds a loop gain of another algebra in this one, sharing no memory with it. */
const Network *network_import(Algebra *algebra, const Network *loop);

/* The network with the channel's input driven by minus its output. */
const Network *network_closed(Algebra *algebra, const Network *network, Channel channel);

#endif
