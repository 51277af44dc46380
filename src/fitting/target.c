#include "fitting/target.h"

#include "analysis/trace.h"
#include "model/atom.h"
#include "model/series.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

/* The response changes by no more than SMOOTH between knots, which are at least 47 to a decade and FEWEST in all. */
static const double SMOOTH = 0.25, WIDEST = 0.05, FEWEST = 200;

/* A root nearer the axis than this share of its frequency is on it, and GAP is the share left out to either side. */
static const double NARROWEST = 1e-10, GAP = 1e-3;

/* Past this many knots, as under a delay of thousands of turns, no fit could follow: steps are then COARSE. */
enum { FINE_KNOTS = 20000 };
static const double COARSE = 2e-3;

/* A gain below this share of the error allowed need not be followed. */
static const double NEGLIGIBLE = 0.05;

/* The median gain is taken from this many frequencies, evenly spread on a logarithmic scale. */
enum { PROBES = 101 };

/* A fit's poles stay within these factors of the band. A table may hold an integrator, which needs a very slow one. */
static const double BELOW_BAND = 1e3, ABOVE_BAND = 1e2, BELOW_TABLE = 1e8, ABOVE_TABLE = 1e3;

/* Guards run from just outside the band to past the furthest pole, ever more thinly. */
static const double FIRST_GUARD = 0.03, GUARD_SPREAD = 1.6, LAST_GUARD = 1e4;

/* Outside the band a fit keeps under this many times the largest gain that the model has had since the band's last
 * octave, or under HEADROOM_IN_ERRORS times the error allowed. */
static const double HEADROOM = 2, HEADROOM_IN_ERRORS = 10;

/* An irrational model gives a fit no cause for a sharp resonance outside the band. */
static const double OUTSIDE_DAMPING = 0.05;

/* The default band runs this far past the corners. A fit needs a pole for every 3 radians of a delay, so it ends after
 * FEW_RADIANS of that, or at most MANY_RADIANS where it must take in a corner. */
static const double MARGIN = 100, CORNER_MARGIN = 3, FEW_RADIANS = 10, MANY_RADIANS = 100;

/* Above this order, a rational model takes its default band from its poles alone. */
enum { LARGE_ORDER = 20 };

static int compare_knots(const void *a, const void *b) {
    const double x = ((const Knot *)a)->w, y = ((const Knot *)b)->w;
    return (x > y) - (x < y);
}

void sort_knots(Knots *knots) {
    if (knots->count > 0)
        qsort(knots->items, knots->count, sizeof(Knot), compare_knots);
}

static double gain_at(const Target *target, double w) {
    const double gain = cabs(evaluator_value(target->evaluator, CMPLX(0, w)));
    return isfinite(gain) ? gain : 0;
}

static double median_gain(const Target *target) {
    double gains[PROBES];
    for (size_t i = 0; i < PROBES; i++)
        gains[i] =
            gain_at(target, target->band.low * pow(target->band.high / target->band.low, (double)i / (PROBES - 1)));
    return gsl_stats_median(gains, 1, PROBES);
}

static double scale_of(const Target *target, double complex value) {
    return target->yardstick == YARDSTICK_PEAK ? target->least_scale : fmax(cabs(value), target->least_scale);
}

bool target_sample(const Target *target, double w, Knot *knot) {
    if (w < target->band.low || w > target->band.high)
        return false;
    for (size_t i = 0; i < target->gaps.count; i++)
        if (fabs(w - target->gaps.items[i]) < GAP * w)
            return false;
    const double complex value = evaluator_value(target->evaluator, CMPLX(0, w));
    *knot = (Knot){w, value, scale_of(target, value)};
    return isfinite(cabs(value));
}

/* Where the tracer had to leap, there is a pole, which no yardstick can measure, or a zero, which the local cannot. */
static void note_gap(Target *target, double w) {
    const double here = gain_at(target, w), beside = gain_at(target, w * (1 + GAP));
    const bool singular = here == 0 || here > 10 * beside || here < beside / 10;
    const bool known = target->gaps.count > 0 && w - target->gaps.items[target->gaps.count - 1] < GAP * w;
    if (singular && !known && beside > 0 && (here > beside || target->yardstick == YARDSTICK_LOCAL))
        PUSH(target->scope, target->gaps, w);
}

static void trace_knots(Target *target, const Form *form, double negligible) {
    Scope *scope = target->scope;
    Tracer tracer = tracer_start(scope, form, target->band.low, SMOOTH);
    tracer.widest = fmin(WIDEST, log(target->band.high / target->band.low) / FEWEST);
    tracer.log_floor = log(negligible);
    LIST(double) frequencies = {0};
    PUSH(scope, frequencies, tracer.w);
    while (tracer.w < target->band.high) {
        const bool fine = frequencies.count < FINE_KNOTS;
        tracer.narrowest = fine ? NARROWEST : fmin(COARSE, tracer.widest);
        const Sample sample = tracer_next(&tracer, target->band.high);
        if (sample.leap && fine && sample.log_size > tracer.log_floor)
            note_gap(target, sample.w);
        PUSH(scope, frequencies, sample.w);
    }
    Knot knot;
    for (size_t i = 0; i < frequencies.count; i++)
        if (target_sample(target, frequencies.items[i], &knot))
            PUSH(scope, target->knots, knot);
}

static void set_scales(Target *target) {
    Knots *knots = &target->knots;
    double peak = 0;
    for (size_t i = 0; i < knots->count; i++)
        peak = fmax(peak, cabs(knots->items[i].value));
    if (!isnormal(peak))
        scope_fail(target->scope, BILIN_BAD_INPUT, "the gain is 0 or infinite all over the band; change --band");
    if (target->yardstick == YARDSTICK_PEAK)
        target->least_scale = peak;
    for (Knot *knot = knots->items; knot < knots->items + knots->count; knot++) {
        knot->scale = scale_of(target, knot->value);
        if (!isnormal(knot->scale))
            scope_fail(target->scope, BILIN_BAD_INPUT,
                       "the gain is 0 at %g rad/s, so no error can be relative to it: narrow --band, or leave out "
                       "--relative",
                       knot->w);
    }
}

/* Guards one side: below the band (-1) or above it (1). Beyond a table the gain may rise as two integrators would. */
static void add_guards(Target *target, int side, double tolerance) {
    const Knots *knots = &target->knots;
    const Knot *edge = side < 0 ? knots->items : &knots->items[knots->count - 1];
    double envelope = 0;
    for (const Knot *knot = knots->items; knot < knots->items + knots->count; knot++)
        if (knot->w > edge->w / 2 && knot->w < 2 * edge->w)
            envelope = fmax(envelope, cabs(knot->value));
    for (double offset = FIRST_GUARD; offset < LAST_GUARD; offset *= GUARD_SPREAD) {
        const double w = edge->w * pow(1 + offset, side);
        envelope = target->evaluator != NULL ? fmax(envelope, gain_at(target, w)) : envelope;
        const double headroom = target->evaluator != NULL ? HEADROOM : HEADROOM * pow(2 + offset, 2);
        PUSH(target->scope, target->guards,
             (Knot){w, 0, fmax(headroom * envelope, HEADROOM_IN_ERRORS * tolerance * edge->scale)});
    }
}

Target target_of_form(Algebra *algebra, const Form *form, Band band, Yardstick yardstick, double tolerance) {
    Target target = {algebra->scope,
                     band,
                     .yardstick = yardstick,
                     .evaluator = evaluator_new(algebra->scope, form),
                     .reach = {band.low / BELOW_BAND, band.high * ABOVE_BAND},
                     .least_damping = form_is_rational(form) ? 0 : OUTSIDE_DAMPING,
                     .kept = rational_constant(1),
                     .direct = true};
    target.least_scale = yardstick == YARDSTICK_LOCAL ? 0 : median_gain(&target);
    trace_knots(&target, form, NEGLIGIBLE * tolerance * target.least_scale);
    set_scales(&target);
    add_guards(&target, -1, tolerance);
    add_guards(&target, 1, tolerance);
    return target;
}

Target target_of_table(Scope *scope, Knots rows, Yardstick yardstick) {
    const Band band = {rows.items[0].w, rows.items[rows.count - 1].w};
    Target target = {scope,
                     band,
                     rows,
                     .yardstick = yardstick,
                     .reach = {band.low / BELOW_TABLE, band.high * ABOVE_TABLE},
                     .kept = rational_constant(1),
                     .direct = true};
    set_scales(&target);
    add_guards(&target, -1, 1 / HEADROOM_IN_ERRORS);
    add_guards(&target, 1, 1 / HEADROOM_IN_ERRORS);
    return target;
}

bool form_is_unbounded(Algebra *algebra, const Form *form) {
    return isinf(form_dc_gain(algebra->scope, form)) || form_asymptote(algebra, form).power > 0;
}

/* To one digit, down or up. */
static double round_number(double value, double (*way)(double)) {
    const double exponent = floor(log10(value)), unit = pow(10, fabs(exponent));
    const double digit = way(rint(1e6 * (exponent < 0 ? value * unit : value / unit)) / 1e6);
    return exponent < 0 ? digit / unit : digit * unit;
}

Band default_band(Scope *scope, const Form *form) {
    Form poles = *form; /* rounding scatters a large model's zeros far and wide */
    poles.rational = rational_part(scope, form->rational, -1);
    const bool large = form_is_rational(form) && rational_order(form->rational, -1) > LARGE_ORDER;
    const Band corners = form_corners(scope, large ? &poles : form);
    Band band = {corners.low / MARGIN, corners.high * MARGIN};
    double *delays = NULL;
    const size_t count = form_delays(scope, form, &delays);
    if (count > 0)
        band.high =
            fmin(fmax(CORNER_MARGIN * corners.high, FEW_RADIANS / delays[count - 1]), MANY_RADIANS / delays[count - 1]);
    return (Band){round_number(band.low, floor), round_number(band.high, ceil)};
}
