/* Discrete models: methods, coefficients, and filters that run them. */
#ifndef BILIN_DISCRETE_H
#define BILIN_DISCRETE_H

#include "bilin/model.h"

typedef enum bilin_method {
    BILIN_TUSTIN,
    BILIN_BACKWARD_EULER,
    BILIN_BDF2,
    BILIN_RADAU3, /* the three Runge-Kutta methods serve time responses alone */
    BILIN_RADAU5,
    BILIN_LOBATTO4,
    BILIN_BDF, /* variable in step and order, for the time responses of lumped models; it takes no step */
    BILIN_ZOH, /* these last five take rational models, with or without delays */
    BILIN_FOH,
    BILIN_MATCHED,
    BILIN_IMPULSE_INVARIANT,
    BILIN_EULER,
    BILIN_METHOD_COUNT
} bilin_method;

typedef enum bilin_delay_model {
    BILIN_DELAY_DEFAULT,  /* Laguerre; exact for zoh, foh and impulse; the shift for matched and euler */
    BILIN_DELAY_LAGUERRE, /* the method's own map; with an order N, the all-pass ((1 - sT/2N)/(1 + sT/2N))^N */
    BILIN_DELAY_SHIFT,    /* whole samples, and an all-pass for the remainder */
    BILIN_DELAY_PADE      /* the Pade approximant of the given order */
} bilin_delay_model;

/* How a model is made discrete. All zeros but the step is Tustin's method with Laguerre delays.
 * Where a function takes a pointer to this, NULL or a step of 0 means the continuous model. */
typedef struct bilin_sampling {
    double step;
    bilin_method method;
    double prewarp; /* rad/s at which Tustin's map is exact, or 0 */
    bilin_delay_model delay;
    int delay_order;
} bilin_sampling;

typedef struct bilin_method_info {
    const char *name;      /* as the command spells it: "backward-euler" */
    int order;             /* of convergence */
    const char *stability; /* "A-stable", "L-stable", ... */
    const char *takes;     /* the models and jobs that it serves */
} bilin_method_info;

/* Describes a method; NULL if there is none such. */
BILIN_API const bilin_method_info *bilin_method_describe(bilin_method method);

/* The factor by which one step of the method scales the size of a mode exp(p t), given p times the step. */
BILIN_API double bilin_method_growth(bilin_method method, bilin_complex pole_times_step);

typedef enum bilin_form {
    BILIN_FORM_DEFAULT, /* tf up to order 2, sections above it, and weights for a model that is not finite */
    BILIN_FORM_TF,
    BILIN_FORM_SOS,
    BILIN_FORM_PARALLEL,
    BILIN_FORM_ZPK,
    BILIN_FORM_SS,
    BILIN_FORM_WEIGHTS
} bilin_form;

/* A ratio of polynomials in 1/z, with a[0] = 1. */
typedef struct bilin_ratio {
    size_t b_count, a_count;
    const double *b, *a;
} bilin_ratio;

/* Only the members of `form` are set. */
typedef struct bilin_coefficients {
    bilin_form form;
    double error; /* how far the rounded numbers are from the model, relative to its size */
    /* tf: one ratio; sos: their product, each with three b and three a; parallel: their sum */
    size_t ratio_count;
    const bilin_ratio *ratios;
    /* zpk: gain (z - zeros[0]).../((z - poles[0])...) */
    size_t zero_count, pole_count;
    const bilin_complex *zeros, *poles;
    double gain;
    /* ss: x[n+1] = A x[n] + B u[n], y[n] = C x[n] + D u[n], with A by rows */
    size_t state_count;
    const double *A, *B, *C;
    double D;
    /* weights: the response to one unit sample */
    size_t weight_count;
    const double *weights;
    /* Of every form: the period of the model's own samplers, if it has any and so needs no method; otherwise 0 */
    double period;
} bilin_coefficients;

/* Discretizes a model. `terms` is the number of weights (0 for 32), and is ignored by the other forms. A model with
 * samplers may be given a step of 0, for their period. */
BILIN_API bilin_status bilin_discretize(const bilin_model *model, const bilin_sampling *sampling, bilin_form form,
                                        size_t terms, bilin_coefficients **coefficients, bilin_report *report);

/* A finite discrete model and its state. Nothing is allocated while it runs. */
typedef struct bilin_filter bilin_filter;

/* Makes a filter at rest. A model that needs an endless convolution is refused: one that is irrational, or has a
 * Laguerre delay of no order. */
BILIN_API bilin_status bilin_filter_create(const bilin_model *model, const bilin_sampling *sampling,
                                           bilin_filter **filter, bilin_report *report);

/* Puts the filter back at rest. */
BILIN_API void bilin_filter_reset(bilin_filter *filter);

/* Takes one input sample and returns one output sample. */
BILIN_API double bilin_filter_step(bilin_filter *filter, double input);

/* Takes `count` steps. `output` may be `input`. */
BILIN_API void bilin_filter_run(bilin_filter *filter, const double *input, size_t count, double *output);

#endif
