/* What a fit aims at: samples of a frequency response, the yardstick of its error, and what it may do elsewhere. */
#ifndef FITTING_TARGET_H
#define FITTING_TARGET_H

#include "model/asymptote.h"
#include "model/evaluate.h"

/* A fit r has the error |r(jw) - value| / scale here. */
typedef struct Knot {
    double w;
    double complex value;
    double scale;
} Knot;

typedef LIST(Knot) Knots;

/* What an error is a share of. */
typedef enum Yardstick {
    YARDSTICK_PEAK,   /* the largest gain in the band */
    YARDSTICK_LOCAL,  /* the gain at each frequency */
    YARDSTICK_MEDIAN, /* the same, but no less than the band's median gain: never looser than the peak */
} Yardstick;

typedef struct Target {
    Scope *scope;
    Band band;
    Knots knots;  /* by rising frequency */
    Knots guards; /* outside the band: their value is 0, and their scale is the gain that a fit should keep under */
    Yardstick yardstick;
    double least_scale;
    LIST(double) gaps;    /* frequencies of poles and zeros on the axis, about which no error can be measured */
    Evaluator *evaluator; /* NULL for a table */
    Band reach;           /* the sizes that a fit's poles may have */
    double least_damping; /* of a pole outside the band, as a share of its distance from it */
    Rational kept;        /* the poles that every fit has, as factors of positive power */
    bool direct;          /* a fit may pass its input straight to its output */
} Target;

/* Samples a form so densely that no resonance is missed. Nothing is kept yet. */
Target target_of_form(Algebra *algebra, const Form *form, Band band, Yardstick yardstick, double tolerance);

/* Takes the rows of a table, which are in the band and by rising frequency. */
Target target_of_table(Scope *scope, Knots rows, Yardstick yardstick);

/* Samples a form's target at one more frequency. Returns false outside the band, and in a gap. */
bool target_sample(const Target *target, double w, Knot *knot);

/* Puts knots in order of rising frequency. */
void sort_knots(Knots *knots);

/* Whether a form's gain grows without bound towards 0 or towards infinity, so that the band's ends set its peak. */
bool form_is_unbounded(Algebra *algebra, const Form *form);

/* The band in which a model does all that it does, in round numbers. */
Band default_band(Scope *scope, const Form *form);

#endif
