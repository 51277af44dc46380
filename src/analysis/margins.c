/* One pass up the axis finds every crossover and the peaks of the sensitivity. Between two samples the loop gain moves
 * so little that each measure below has at most one turning point there. */
#include "analysis/frequency.h"

#include "analysis/plane.h"
#include "analysis/trace.h"
#include "analysis/walk.h"
#include "base/bracket.h"
#include "model/atom.h"
#include "model/series.h"

/* The loop gain changes by no more than this between samples. */
static const double STEP_CHANGE = 0.1;

/* This far beyond the corners, the loop gain is its asymptote. */
static const double BEYOND = 1e5;

/* An irrational loop has phase crossovers without end. After this many, those that can set no margin are skipped. */
enum { LISTED_CROSSOVERS = 8 };

/* A loop whose gain stays high behind a delay is followed for no more crossovers than this. */
enum { CROSSOVER_LIMIT = 10000 };

/* A loop gain that only approaches its limit need not be followed once it is within this of it. */
static const double SETTLED = 1e-6;

typedef enum Measure { GAIN, PHASE, SENSITIVITY, DISK } Measure;

typedef LIST(bilin_crossover) Crossovers;

typedef struct Scan {
    Scope *scope;
    Tracer tracer;
    Measure measure; /* the one being refined */
    Crossovers gain, phase;
    double peaks[DISK + 1], peak_w; /* max |S| and max |S - 1/2|, under their measures */
    double nearest;                 /* the largest gain below 1 at a phase crossover */
} Scan;

/* A measure as the real part, and its derivative in w as the imaginary part. GAIN and PHASE are 0 at a crossover. */
static double complex level_of(const Sample *sample, Measure measure) {
    if (measure == GAIN || measure == PHASE)
        return measure == GAIN ? CMPLX(sample->log_size, creal(sample->rate))
                               : CMPLX(carg(-sample->unit), cimag(sample->rate));
    const double complex loop = sample_value(sample), closed = loop / (1 + loop);
    if (measure == SENSITIVITY)
        return CMPLX(1 / cabs(1 + loop), -creal(closed * sample->rate));
    return CMPLX(cabs((1 - loop) / (1 + loop)) / 2, -creal((closed + loop / (1 - loop)) * sample->rate));
}

static double level_at(double w, void *data) {
    const Scan *scan = data;
    const Sample sample = tracer_sample(&scan->tracer, w);
    return creal(level_of(&sample, scan->measure));
}

static double slope_at(double w, void *data) {
    const Scan *scan = data;
    const Sample sample = tracer_sample(&scan->tracer, w);
    return cimag(level_of(&sample, scan->measure));
}

static void note_peaks(Scan *scan, const Sample *sample) {
    for (Measure measure = SENSITIVITY; measure <= DISK; measure++) {
        const double level = creal(level_of(sample, measure));
        if (level > scan->peaks[measure] && measure == SENSITIVITY)
            scan->peak_w = sample->w;
        scan->peaks[measure] = fmax(scan->peaks[measure], level);
    }
}

static void note_crossover(Scan *scan, const Sample *sample, Measure measure) {
    const double angle = carg(-sample->unit) * 180 / M_PI, gain = exp(sample->log_size);
    if (measure == GAIN) {
        PUSH(scan->scope, scan->gain, (bilin_crossover){sample->w, angle <= -180 ? 180 : angle + 0.0});
    } else if (isnormal(gain)) {
        PUSH(scan->scope, scan->phase, (bilin_crossover){sample->w, 1 / gain});
        scan->nearest = gain < 1 ? fmax(scan->nearest, gain) : scan->nearest;
    }
    note_peaks(scan, sample);
}

static void seek_crossing(Scan *scan, const Sample *from, const Sample *to) {
    const double a = creal(level_of(from, scan->measure)), b = creal(level_of(to, scan->measure));
    if ((a < 0) != (b < 0) && fmax(fabs(a), fabs(b)) > 8 * fmax(from->noise, to->noise)) {
        const Sample found = tracer_sample(&scan->tracer, bracket_zero(scan->scope, level_at, scan, from->w, to->w));
        note_crossover(scan, &found, scan->measure);
    }
}

static void scan_piece(Scan *scan, const Sample *from, const Sample *to) {
    for (scan->measure = GAIN; scan->measure <= DISK; scan->measure++) {
        const double complex a = level_of(from, scan->measure), b = level_of(to, scan->measure);
        const bool crossing = scan->measure <= PHASE;
        if (crossing ? fabs(creal(a)) > 4 * STEP_CHANGE : !(cimag(a) > 0))
            continue;
        Sample turn = *from;
        if ((cimag(a) < 0) != (cimag(b) < 0))
            turn = tracer_sample(&scan->tracer, bracket_zero(scan->scope, slope_at, scan, from->w, to->w));
        if (crossing) {
            seek_crossing(scan, from, &turn);
            seek_crossing(scan, &turn, to);
        }
        note_peaks(scan, &turn);
    }
}

/* Takes in a limit at w = 0 or at infinity, where the loop gain is real. */
static void note_limit(Scan *scan, double w, double value) {
    const Sample sample = {.w = w, .unit = value < 0 ? -1 : 1, .log_size = log(fabs(value))};
    if (isnan(value))
        return;
    note_peaks(scan, &sample);
    if (value < 0 && isfinite(value))
        note_crossover(scan, &sample, PHASE);
    if (w == 0 && fabs(sample.log_size) < 1e-15)
        note_crossover(scan, &sample, GAIN);
}

/* The largest size that the loop gain keeps coming back to at high frequency. */
static double far_gain(Scope *scope, Asymptote far) {
    if (far.power != 0 || far.echoes == NULL)
        return far.power > 0 ? INFINITY : 0;
    if (far.echoes->count == 0)
        return fabs((double)far.echoes->rational.gain);
    const Band corners = form_corners(scope, far.echoes);
    Tracer tracer = tracer_start(scope, far.echoes, corners.low, STEP_CHANGE);
    double largest = 0;
    for (int n = 0; n < CROSSOVER_LIMIT; n++)
        largest = fmax(largest, exp(tracer_next(&tracer, INFINITY).log_size));
    return largest;
}

static void scan_axis(Scan *scan, const Form *loop, double end, double far) {
    const bool endless = !form_is_algebraic(loop);
    long budget = evaluation_budget(scan->scope, loop) / 2;
    for (Sample from = tracer_sample(&scan->tracer, scan->tracer.w); from.w < end;) {
        if (endless && scan->phase.count >= LISTED_CROSSOVERS)
            scan->tracer.log_floor = fmin(-SETTLED, log(fmax(scan->nearest, far) * (1 + SETTLED)));
        const Sample to = tracer_next(&scan->tracer, end);
        if (!to.leap && from.noise < 1)
            scan_piece(scan, &from, &to);
        if (scan->phase.count + scan->gain.count > CROSSOVER_LIMIT || --budget < 0) {
            scope_warn(scan->scope, "the crossovers go on without end; those above %g rad/s are left out", to.w);
            return;
        }
        from = to;
    }
}

/* The crossover whose margin is nearest to 1 by ratio, or to 0. */
static bilin_crossover nearest(const Crossovers *list, bool ratio) {
    bilin_crossover best = {NAN, INFINITY};
    for (const bilin_crossover *item = list->items; item < list->items + list->count; item++)
        if (fabs(ratio ? log(item->margin) : item->margin) < fabs(ratio ? log(best.margin) : best.margin) * (1 - 1e-12))
            best = *item;
    return best;
}

static void set_safe_ranges(const Scan *scan, double far, bilin_margins *margins) {
    margins->gain_range[0] = 0;
    margins->gain_range[1] = INFINITY;
    for (const bilin_crossover *item = scan->phase.items; item < scan->phase.items + scan->phase.count; item++)
        if (item->margin < 1)
            margins->gain_range[0] = fmax(margins->gain_range[0], item->margin);
        else
            margins->gain_range[1] = fmin(margins->gain_range[1], item->margin);
    margins->delay_margin = far >= 1 ? 0 : INFINITY;
    for (const bilin_crossover *item = scan->gain.items; item < scan->gain.items + scan->gain.count; item++)
        margins->delay_margin = fmin(margins->delay_margin, fmod(item->margin + 360, 360) * M_PI / 180 / item->w);
}

static void report(Scan *scan, double step, double far, bilin_margins *margins) {
    for (size_t i = 0; i < scan->gain.count; i++)
        scan->gain.items[i].w = plane_frequency(scan->gain.items[i].w, step);
    for (size_t i = 0; i < scan->phase.count; i++)
        scan->phase.items[i].w = plane_frequency(scan->phase.items[i].w, step);
    const bilin_crossover gain = nearest(&scan->phase, true), phase = nearest(&scan->gain, false);
    const size_t listed =
        scan->phase.count - (scan->phase.count > 0 && isinf(scan->phase.items[scan->phase.count - 1].w));
    *margins = (bilin_margins){margins->verdict,
                               gain.margin,
                               gain.w,
                               phase.margin,
                               phase.w,
                               NAN,
                               {NAN, NAN},
                               scan->peaks[SENSITIVITY],
                               plane_frequency(scan->peak_w, step),
                               1 / scan->peaks[DISK],
                               scan->gain.count,
                               listed,
                               result_copy(scan->scope, scan->gain.items, scan->gain.count, sizeof(bilin_crossover)),
                               result_copy(scan->scope, scan->phase.items, listed, sizeof(bilin_crossover))};
    if (margins->verdict == BILIN_STABLE)
        set_safe_ranges(scan, far, margins);
}

void find_margins(Algebra *algebra, const Form *loop, double step, bilin_margins *margins) {
    Scope *scope = algebra->scope;
    const Asymptote asymptote = form_asymptote(algebra, loop);
    const double far = far_gain(scope, asymptote);
    const bool echoing =
        far > 0 && form_is_delayed(loop) && asymptote.echoes != NULL && !form_is_constant(asymptote.echoes);
    const bool tame = !echoing || (far < 1 && asymptote.echoes->count == 0);
    const Band band = band_around(algebra, loop, BEYOND, tame ? BEYOND : 100);
    Scan scan = {scope, tracer_start(scope, loop, band.low, STEP_CHANGE), .peak_w = NAN};
    note_limit(&scan, 0, form_dc_gain(scope, loop));
    if (!form_is_constant(loop))
        scan_axis(&scan, loop, band.high, far);
    if (!echoing)
        note_limit(&scan, INFINITY,
                   asymptote.echoes != NULL ? copysign(far, (double)asymptote.echoes->rational.gain) : NAN);
    else if (asymptote.echoes->count == 0)
        note_limit(&scan, INFINITY, -far);
    for (size_t i = 0; i < scan.gain.count && scan.phase.count == 0;
         i++) /* on the negative axis all the way, as 1/s^2 */
        if (fabs(scan.gain.items[i].margin) < 1e-9)
            PUSH(scope, scan.phase, (bilin_crossover){scan.gain.items[i].w, 1});
    report(&scan, step, far, margins);
}
