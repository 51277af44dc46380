/* Rational stand-ins of low order, for models and for measured frequency responses. Frequencies are in rad/s. */
#ifndef BILIN_FIT_H
#define BILIN_FIT_H

#include "bilin/model.h"

/* What is asked of a fit. All zeros, or NULL, is the least order that errs by 1e-4 over a band that suits the model. */
typedef struct bilin_fit_request {
    double low, high;
    double tolerance; /* a share of the largest gain in the band */
    bool relative;    /* errors are shares of the gain at each frequency instead */
    size_t order;     /* fixes the order, which no tolerance then steers; 0 for none */
} bilin_fit_request;

/* gain (s - zeros[0]).../((s - poles[0])...): real and proper. Its poles are stable, but for those of the model that
 * are not, which it keeps. */
typedef struct bilin_fit {
    size_t order, zero_count; /* there are `order` poles */
    const bilin_complex *zeros, *poles;
    double gain;
    const char *formula; /* the same as text, for bilin_model_parse */
    double low, high, tolerance;
    bool relative;
    bool met;                      /* max_error is within the tolerance, or there is an order and no tolerance */
    double max_error, max_error_w; /* measured between the points that were fitted too, but for a table */
    double rms_error;
    /* The points of that measure, by rising frequency. */
    size_t count;
    const double *w, *errors;
    const bilin_complex *wanted, *fitted;
    bool measured; /* `wanted` came from a table */
} bilin_fit;

/* Fits a model. A tolerance that cannot be met is no failure: the result is then the best that was reached. */
BILIN_API bilin_status bilin_fit_model(const bilin_model *model, const bilin_fit_request *request, bilin_fit **fit,
                                       bilin_report *report);

/* Fits the `count` values of a frequency response, in any order. Poles that would only follow noise are left out. */
BILIN_API bilin_status bilin_fit_response(const double *w, const bilin_complex *values, size_t count,
                                          const bilin_fit_request *request, bilin_fit **fit, bilin_report *report);

/* The same for a table file ("-" is standard input) of frequency with real and imaginary parts, or with gain and
 * phase, in the units that its header names. */
BILIN_API bilin_status bilin_fit_table(const char *path, const bilin_fit_request *request, bilin_fit **fit,
                                       bilin_report *report);

#endif
