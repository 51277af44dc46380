/* Time responses. */
#ifndef BILIN_RESPONSE_H
#define BILIN_RESPONSE_H

#include "bilin/discrete.h"

typedef enum bilin_stimulus { BILIN_STEP, BILIN_IMPULSE, BILIN_INPUT } bilin_stimulus;

/* An input signal: an expression in t, or else samples that are joined by straight lines. */
typedef struct bilin_input {
    const char *expression;
    size_t count;
    const double *times; /* never falling (a repeated time is a jump); NULL for one sample a step from t = 0 */
    const double *values;
    const char *name; /* of the model's input; NULL for the one that its channel starts from */
} bilin_input;

/* How a nonlinear loop is solved at each step. */
typedef enum bilin_solver { BILIN_NEWTON, BILIN_BROYDEN, BILIN_DIRECT } bilin_solver;

/* All zeros asks for a step response with everything chosen by the library. */
typedef struct bilin_response_request {
    bilin_stimulus stimulus;
    bilin_input input;       /* for BILIN_INPUT; all zeros for a model that has none */
    bilin_sampling sampling; /* a step of 0 leaves the step, the method and the delay model to error control */
    bool discrete;           /* with a step: what the discrete model gives for these samples, uncorrected */
    double tolerance;        /* relative to the output's peak; 0 for 1e-4 */
    double horizon;          /* the last time reported; 0 to have it chosen */
    const double *at;        /* the times to report, or NULL for a grid */
    size_t at_count;
    const bilin_input *more_inputs; /* for a diagram with several; an input that is not given is 0 */
    size_t more_input_count;
    bilin_solver solver;
    bool without_metrics; /* a step response's metrics will not be read, and may be left NaN to save time */
} bilin_response_request;

/* Each is NaN where there is none. */
typedef struct bilin_metrics {
    double final, rise_time, settling_time, overshoot, undershoot, peak, peak_time;
    double rise_start; /* when 10 % of the final value is first reached */
} bilin_metrics;

typedef struct bilin_output {
    const char *name;
    const double *values;
    bilin_metrics metrics; /* of a step response */
} bilin_output;

/* The work of the run that was reported; zeros for a transfer function. */
typedef struct bilin_work {
    size_t steps, evaluations, factorizations;
    double iterations; /* of a nonlinear loop, on average each step */
} bilin_work;

typedef struct bilin_response {
    bilin_stimulus stimulus;
    size_t count;
    const double *t;
    const double *input; /* at those times, for BILIN_INPUT; otherwise NULL */
    size_t output_count;
    const bilin_output *outputs;
    double step;           /* as asked for, or 0 */
    const char *summary;   /* one line: the method, the step, the delay model and the error */
    double error_estimate; /* against the continuous system, relative to the peak; NaN if unknown */
    bool tolerance_missed; /* error control could not meet the tolerance; a warning says so */
    const char *failure;   /* why a diagram's run ended early, with the samples up to then kept; NULL if it did not */
    bilin_work work;
} bilin_response;

/* Simulates a model from rest. */
BILIN_API bilin_status bilin_simulate(const bilin_model *model, const bilin_response_request *request,
                                      bilin_response **response, bilin_report *report);

/* A fixed-step simulation of a finite model that takes its input a sample at a time, in constant memory.
 * It gives the values that bilin_simulate gives for the same table. */
typedef struct bilin_stream bilin_stream;

/* Hears each output sample as soon as it is known. */
typedef void bilin_sink(void *user, double t, double value);

/* Makes a stream from a request's `sampling`, `discrete` and `horizon`. The status is BILIN_FAILED if the discrete
 * model is not a finite recursion: use bilin_simulate then. */
BILIN_API bilin_status bilin_stream_create(const bilin_model *model, const bilin_response_request *request,
                                           bilin_stream **stream, bilin_report *report);

/* Feeds one input sample; `t` is NaN for one sample a step. Fails if the response overflows. */
BILIN_API bilin_status bilin_stream_push(bilin_stream *stream, double t, double value, bilin_sink *sink, void *user,
                                         bilin_report *report);

/* Ends the input: holds its last value up to the horizon, if there is one, and notes the estimated error. */
BILIN_API bilin_status bilin_stream_finish(bilin_stream *stream, bilin_sink *sink, void *user, bilin_report *report);

#endif
