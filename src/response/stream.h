/* A fixed-step simulation that takes its input a sample at a time. */
#ifndef RESPONSE_STREAM_H
#define RESPONSE_STREAM_H

#include "kernels/chain.h"
#include "response/fixed.h"

/* A discrete model, with the corrections for its start. */
typedef struct Stepper {
    Chain *chain;
    Start start;
    size_t taken;
    double first; /* input */
} Stepper;

struct bilin_stream {
    bilin_response_request request;
    bool delayed;
    Stepper model, twin; /* the twin takes half steps, to estimate the error; its chain may be NULL */
    size_t pushed;
    double origin, last_time, last_value; /* of the input's samples */
    double held;                          /* the input at the last step */
    double difference, peak;
};

/* Returns false if the discrete model is not a finite recursion. */
bool stream_start(Algebra *algebra, const Block *block, const bilin_response_request *request, bilin_stream *stream);

/* These return NaN, or the time at which the response overflowed. */
double stream_push(bilin_stream *stream, double t, double value, bilin_sink *sink, void *user);
double stream_drain(bilin_stream *stream, bilin_sink *sink, void *user);

/* Notes the method and its estimated error. */
void stream_summarize(Scope *scope, const bilin_stream *stream);

#endif
