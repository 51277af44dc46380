/* Stability, frequency responses, margins, roots and sweeps. Frequencies are in rad/s and angles in degrees.
 * A value that does not exist is NaN, and one that is unbounded is infinite. */
#ifndef BILIN_ANALYSIS_H
#define BILIN_ANALYSIS_H

#include "bilin/discrete.h"

typedef enum bilin_verdict { BILIN_STABLE, BILIN_MARGINAL, BILIN_UNSTABLE, BILIN_UNDECIDED } bilin_verdict;

/* Counts of roots that are not numbers. */
enum { BILIN_COUNT_INFINITE = -1, BILIN_COUNT_UNKNOWN = -2 };

/* "stable", "marginal", "unstable" or "undecided". */
BILIN_API const char *bilin_verdict_name(bilin_verdict verdict);

typedef struct bilin_stability {
    bilin_verdict verdict;
    long unstable_roots; /* in the open right half-plane (outside the unit circle), or a BILIN_COUNT_ value */
    const char *reason;
    double spectral_radius; /* of a finite discrete model */
} bilin_stability;

/* Judges the model as it stands. */
BILIN_API bilin_status bilin_find_stability(const bilin_model *model, const bilin_sampling *sampling,
                                            bilin_stability **stability, bilin_report *report);

/* Which frequencies are wanted: a list, or a band, or (all zeros, or NULL) whatever shows the model best. */
typedef struct bilin_frequencies {
    const double *at;
    size_t count;
    double low, high;
} bilin_frequencies;

typedef struct bilin_bode {
    size_t count;
    const double *w, *re, *im, *db, *phase; /* the phase is continuous from w = 0 */
    double step;                            /* 0 for a continuous model */
} bilin_bode;

/* Computes a frequency response. Points that it picks itself resolve every resonance. */
BILIN_API bilin_status bilin_find_bode(const bilin_model *model, const bilin_sampling *sampling,
                                       const bilin_frequencies *frequencies, bilin_bode **bode, bilin_report *report);

typedef struct bilin_crossover {
    double w;
    double margin; /* a phase margin at a gain crossover, and a gain margin (a ratio) at a phase crossover */
} bilin_crossover;

typedef struct bilin_margins {
    bilin_verdict verdict; /* of the closed loop */
    double gain_margin, gain_margin_w, phase_margin, phase_margin_w, delay_margin;
    double gain_range[2]; /* both NaN unless the loop is stable */
    double peak_sensitivity, peak_sensitivity_w, disk_margin;
    size_t gain_crossover_count, phase_crossover_count;
    const bilin_crossover *gain_crossovers, *phase_crossovers; /* by rising frequency */
} bilin_margins;

/* Finds every margin of the loop whose gain is `loop`, closed with negative feedback. */
BILIN_API bilin_status bilin_find_margins(const bilin_model *loop, const bilin_sampling *sampling,
                                          bilin_margins **margins, bilin_report *report);

typedef struct bilin_nyquist {
    bilin_verdict verdict; /* of the closed loop */
    const char *reason;
    long open_loop_unstable, closed_loop_unstable; /* P and Z, or BILIN_COUNT_ values */
    long encirclements;                            /* N = Z - P, clockwise; valid only if P and Z are not negative */
    /* The curve for rising w >= 0; its mirror image is the rest. The phase is continuous. A point of infinite
     * magnitude stands for a pole on the axis: there the curve turns clockwise, at infinity, from the phase of the
     * point before it to that of the point after it. A first or last point may be such, with the phase of the real
     * axis at which its arc starts or ends. */
    size_t count;
    const double *w, *magnitude, *phase;
    const bilin_margins *margins; /* NULL if they could not be found */
} bilin_nyquist;

/* Counts encirclements and traces the curve of the loop gain `loop`. */
BILIN_API bilin_status bilin_find_nyquist(const bilin_model *loop, const bilin_sampling *sampling,
                                          bilin_nyquist **nyquist, bilin_report *report);

typedef struct bilin_roots {
    size_t count;
    const bilin_complex *roots; /* by falling real part; for a discrete model in z, by falling modulus */
    bool discrete;
    bool complete; /* false if some root further right cannot be ruled out; a warning says why */
} bilin_roots;

/* Finds the `count` rightmost poles, or all if there are fewer. A count of 0 means all of a rational model's,
 * and 10 of any other's. */
BILIN_API bilin_status bilin_find_roots(const bilin_model *model, const bilin_sampling *sampling, size_t count,
                                        bilin_roots **roots, bilin_report *report);

/* A parameter's grid. The name "dt" varies the step. */
typedef struct bilin_axis {
    const char *name;
    double low, high;
    size_t count;
    bool logarithmic;
} bilin_axis;

typedef struct bilin_sweep_request {
    bilin_axis axes[2]; /* the last varies fastest */
    size_t axis_count;
    size_t shard, shard_count; /* compute only run number `shard` (from 1) of that many; 0 for all */
    size_t locus_roots;        /* how many rightmost roots to keep at each point; 0 for none */
    void (*progress)(void *user, size_t done, size_t total); /* called on the caller's thread; may be NULL */
    void *user;
} bilin_sweep_request;

typedef struct bilin_sweep_point {
    double values[2];
    bilin_verdict verdict;
    long unstable_roots;
    size_t root_count;
    const bilin_complex *roots;
} bilin_sweep_point;

typedef struct bilin_sweep {
    bilin_axis axes[2];
    size_t axis_count;
    bool discrete;
    size_t point_count;
    const bilin_sweep_point *points;
    size_t range_count;          /* over one parameter */
    const double *stable_ranges; /* low, high, low, high... */
} bilin_sweep;

/* Judges the model at every point of a grid of one or two parameters, on all cores. */
BILIN_API bilin_status bilin_run_sweep(const bilin_source *source, const bilin_choices *choices,
                                       const bilin_sampling *sampling, const bilin_sweep_request *request,
                                       bilin_sweep **sweep, bilin_report *report);

#endif
