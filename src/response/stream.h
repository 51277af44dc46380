/* A fixed-step simulation that takes its input a sample at a time. */
#ifndef RESPONSE_STREAM_H
#define RESPONSE_STREAM_H

#include "kernels/chain.h"
#include "response/fixed.h"

/* A discrete model, with the corrections for its start. */
typedef struct Stepper {
    Chain *chain;
    Start start;
    size_t corrected, taken; /* numbers of steps */
    double first;            /* input */
} Stepper;

/* The error is estimated by a twin that takes half steps. Nothing waits for it, so it runs a block at a time. */
enum { TWIN_BLOCK = 2048 };

typedef struct Twin {
    Stepper stepper;
    size_t waiting; /* inputs; every other one, from the first, is at a step of the model */
    double inputs[2 * TWIN_BLOCK], expected[TWIN_BLOCK];
    double difference, peak;
} Twin;

struct bilin_stream {
    bilin_response_request request;
    bool delayed;
    Stepper model;
    Twin *twin;                           /* may be NULL */
    size_t pushed, ticks;                 /* samples that have come, and half steps that have been taken */
    double origin, last_time, last_value; /* of the input's samples */
};

/* Returns false if the discrete model is not a finite recursion. */
bool stream_start(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_stream *stream);

/* These return NaN, or the time at which the response overflowed. */
double stream_push(bilin_stream *stream, double t, double value, bilin_sink *sink, void *user);
double stream_drain(bilin_stream *stream, bilin_sink *sink, void *user);

/* Notes the method and its estimated error. */
void stream_summarize(Scope *scope, const bilin_stream *stream);

#endif
