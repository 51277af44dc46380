/* Models: reading them, joining them, and asking what they are. */
#ifndef BILIN_MODEL_H
#define BILIN_MODEL_H

#include "bilin/status.h"

/* The statements of a model, parsed but not yet computed: its parameters may still be set or swept. */
typedef struct bilin_source bilin_source;

/* A transfer function, a block diagram or a set of equations. It is immutable, and does not refer to the source or the
 * models that it was made from. */
typedef struct bilin_model bilin_model;

/* Changes to a source. A NULL pointer to this means none. */
typedef struct bilin_choices {
    const char *const *settings; /* each "NAME=EXPRESSION": overrides a definition or supplies a missing one */
    size_t setting_count;
    const char *of; /* the expression that is the model, or NULL for the last statement */
    /* In a diagram: the input and the signal that a channel runs between, NULL for the first input and, in analysis,
     * the first output; and the signal at which bilin_model_loop_gain opens the loop. */
    const char *from, *to, *break_at;
} bilin_choices;

/* Parses UTF-8 text. Files that it loads are found from the working folder. */
BILIN_API bilin_status bilin_source_parse(const char *text, bilin_source **source, bilin_report *report);

/* Reads and parses a file ("-" is standard input) in UTF-8, UTF-16 or Windows-1252. */
BILIN_API bilin_status bilin_source_read(const char *path, bilin_source **source, bilin_report *report);

/* Computes the model that a source describes. */
BILIN_API bilin_status bilin_model_build(const bilin_source *source, const bilin_choices *choices, bilin_model **model,
                                         bilin_report *report);

/* Parses and builds in one call. */
BILIN_API bilin_status bilin_model_parse(const char *text, bilin_model **model, bilin_report *report);

typedef enum bilin_junction {
    BILIN_SERIES,           /* first * second */
    BILIN_PARALLEL,         /* first + second */
    BILIN_FEEDBACK,         /* first / (1 + first * second) */
    BILIN_POSITIVE_FEEDBACK /* first / (1 - first * second) */
} bilin_junction;

/* Joins two models. A NULL `second` stands for 1. */
BILIN_API bilin_status bilin_model_join(const bilin_model *first, bilin_junction junction, const bilin_model *second,
                                        bilin_model **model, bilin_report *report);

/* Gives the loop gain: -sign*G*H, with a note, if the model is literally feedback(G, H, sign); otherwise a copy. */
BILIN_API bilin_status bilin_model_loop_gain(const bilin_model *model, bilin_model **loop, bilin_report *report);

/* Evaluates the model at `count` points of the complex plane. */
BILIN_API bilin_status bilin_model_evaluate(const bilin_model *model, const bilin_complex *s, size_t count,
                                            bilin_complex *values, bilin_report *report);

/* One partial fraction: residue / (s - pole)^power. */
typedef struct bilin_fraction {
    bilin_complex pole, residue;
    int power;
} bilin_fraction;

/* For an irrational model, the gain, the roots and the fractions describe its rational factor. */
typedef struct bilin_description {
    const char *reading; /* the statements as they were read, one a line, with every product written out */
    const char *formula; /* the whole model as one expression in factors, at six digits */
    bool rational;
    double gain;    /* k in k (s - z1).../((s - p1)...) */
    double dc_gain; /* the limit as s falls to 0: it may be infinite, or NaN if unknown */
    size_t pole_count, zero_count, delay_count, fraction_count, polynomial_count;
    const bilin_complex *poles, *zeros; /* by falling real part, repeated roots repeated */
    const double *delays;               /* every distinct delay, rising */
    const bilin_fraction *fractions;
    const double *polynomial; /* what the fractions leave, in descending powers */
    const char *obstacle;     /* NULL, or why a network has no transfer function: only `reading` is then set */
} bilin_description;

/* Says what a model is. */
BILIN_API bilin_status bilin_model_describe(const bilin_model *model, bilin_description **description,
                                            bilin_report *report);

#endif
