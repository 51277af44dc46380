/* Discrete models as C source, for firmware. */
#ifndef BILIN_EXPORT_H
#define BILIN_EXPORT_H

#include "bilin/discrete.h"
#include "bilin/fit.h"

typedef enum bilin_code_kind {
    BILIN_CODE_DOUBLE, /* NAME_state, NAME_reset and NAME_step */
    BILIN_CODE_FLOAT,  /* the same in single precision */
    BILIN_CODE_CMSIS   /* the table of CMSIS-DSP's biquad cascade, in single precision */
} bilin_code_kind;

typedef struct bilin_export_request {
    bilin_code_kind kind;
    const char *name;      /* a C identifier that every name starts with; NULL for "model" */
    const char *title;     /* any text, for the opening comment; may be NULL */
    bilin_fit_request fit; /* for what is irrational, but for delays; a rational model is reduced only by `order` */
} bilin_export_request;

typedef struct bilin_code {
    const char *text;      /* one C99 file */
    double fit_error;      /* 0 if nothing was fitted */
    double rounding_error; /* of single precision against double, as a share of the peak; 0 for BILIN_CODE_DOUBLE */
} bilin_code;

/* Writes the discrete model as C. BILIN_DELAY_DEFAULT is the shift here. Fails with BILIN_FAILED if a fit misses its
 * tolerance, or if single precision loses the model. */
BILIN_API bilin_status bilin_export(const bilin_model *model, const bilin_sampling *sampling,
                                    const bilin_export_request *request, bilin_code **code, bilin_report *report);

#endif
