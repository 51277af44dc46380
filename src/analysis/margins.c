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

/* This far below and above the corners, the loop gain is its asymptote. One that ripples for ever, from delays inside a
 * sum, is followed less far. */
static const double BELOW = 1e8, ABOVE = 1e5, ABOVE_RIPPLING = 300;

/* Echoes without a period are followed over this many turns of their longest delay. */
static const double ECHO_TURNS = 200;

/* An irrational loop has phase crossovers without end. After this many, those that can set no margin are skipped. */
enum { LISTED_CROSSOVERS = 8 };

/* A loop whose gain stays high behind a delay is followed for no more crossovers than this. */
enum { CROSSOVER_LIMIT = 10000 };

/* A loop gain that only approaches its limit need not be followed once it is within this of it. */
static const double SETTLED = 1e-6;

/* Margins this close are equal, and the first is given. */
static const double SAME_MARGIN = 1e-12;

typedef enum Measure { GAIN, PHASE, SENSITIVITY, DISK } Measure;

typedef LIST(bilin_crossover) Crossovers;

typedef struct Scan {
    Scope *scope;
    Tracer tracer;
    Measure measure; /* the one being refined */
    Crossovers gain, phase;
    double peaks[DISK + 1], peak_w; /* max |S| and max |S - 1/2|, under their measures */
    double largest;                 /* gain at any sample */
    double nearest;                 /* the largest gain below 1 at a phase crossover */
} Scan;

/* A measure as the real part, and its derivative in w as the imaginary part. GAIN and PHASE are 0 at a crossover. */
static double complex level_of(const Sample *sample, Measure measure) {
    if (measure == GAIN || measure == PHASE)
        return measure == GAIN ? CMPLX(sample->log_size, creal(sample->rate))
                               : CMPLX(carg(-sample->unit), cimag(sample->rate));
    const double complex loop = sample_value(sample), closed = loop / (1 + loop);
    const double distance = cabs(1 + loop) > 8 * fmin(sample->noise, SETTLED) ? cabs(1 + loop) : 0;
    if (measure == SENSITIVITY)
        return CMPLX(1 / distance, -creal(closed * sample->rate));
    return CMPLX(cabs(1 - loop) / distance / 2, -creal((closed + loop / (1 - loop)) * sample->rate));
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
    const double turn = carg(-sample->unit), gain = exp(sample->log_size);
    const double angle = fabs(turn) > sample->noise ? turn * 180 / M_PI : 0;
    if (measure == GAIN) {
        PUSH(scan->scope, scan->gain, (bilin_crossover){sample->w, angle <= -180 ? 180 : angle});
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

/* Whether the phase may turn so often that crossovers have to be skipped. */
static bool is_endless(Scope *scope, const Form *loop) {
    const double turning =
        rational_order(loop->rational, -1) - rational_order(rational_magnitude(scope, loop->rational), -1);
    return !form_is_algebraic(loop) || turning > 8 * LISTED_CROSSOVERS;
}

/* Where the gain stays below that of a phase crossover, and below 1, no margin can be set. */
static void scan_axis(Scan *scan, const Form *loop, double end) {
    const bool endless = is_endless(scan->scope, loop);
    long budget = evaluation_budget(scan->scope, loop) / 2;
    for (Sample from = tracer_sample(&scan->tracer, scan->tracer.w); from.w < end;) {
        if (endless && scan->phase.count >= LISTED_CROSSOVERS)
            scan->tracer.log_floor = fmin(-SAME_MARGIN, log(scan->nearest * (1 + SETTLED)));
        const Sample to = tracer_next(&scan->tracer, end);
        if (!to.leap && from.noise < 1)
            scan_piece(scan, &from, &to);
        scan->largest = fmax(scan->largest, exp(to.log_size));
        if (scan->phase.count + scan->gain.count > CROSSOVER_LIMIT || --budget < 0) {
            scope_warn(scan->scope, "the crossovers go on without end; those above %g rad/s are left out", to.w);
            return;
        }
        from = to;
    }
}

/* What the loop gain keeps coming back to at high frequency. */
typedef struct Limit {
    double largest;   /* size */
    double values[2]; /* the real ones nearest to -1, inside the unit circle and outside it; NaN for none */
    double peaks[DISK + 1];
} Limit;

/* In a sum of delays without a period, the delayed terms come as near as one likes to pointing left together. */
static double leftmost_sum(const Form *echoes) {
    const Atom *sum = echoes->factors[0].atom;
    double value = 0;
    if (echoes->count != 1 || echoes->factors[0].power != 1 || sum->kind != ATOM_SUM)
        return NAN;
    for (size_t k = 0; k < sum->count; k++) {
        const double term = (double)(echoes->rational.gain * sum->parts[k]->rational.gain);
        value += sum->parts[k]->count > 0 ? NAN : echoes->delay + sum->parts[k]->delay > 0 ? -fabs(term) : term;
    }
    return value;
}

static Limit scan_echoes(Algebra *algebra, const Form *echoes) {
    Scope *scope = algebra->scope;
    double *delays = NULL;
    const size_t count = form_delays(scope, echoes, &delays);
    const double longest = delays[count - 1], measure = common_measure(delays, count, ECHO_TURNS);
    Scan scan = {scope, tracer_start(scope, echoes, 1 / (ABOVE * longest), STEP_CHANGE), .peak_w = NAN};
    note_limit(&scan, INFINITY, form_dc_gain(scope, echoes));
    if (measure == 0)
        note_limit(&scan, INFINITY, leftmost_sum(echoes));
    scope->quiet++;
    scan_axis(&scan, echoes, measure > 0 ? 1.01 * M_PI / measure : 2 * M_PI * ECHO_TURNS / longest);
    scope->quiet--;
    Limit limit = {scan.largest, {NAN, NAN}, {[SENSITIVITY] = scan.peaks[SENSITIVITY], [DISK] = scan.peaks[DISK]}};
    for (size_t i = 0; i < scan.phase.count; i++) {
        const double value = -1 / scan.phase.items[i].margin;
        limit.values[value <= -1] = value <= -1 ? fmax(limit.values[1], value) : fmin(limit.values[0], value);
        limit.largest = fmax(limit.largest, -value);
    }
    return limit;
}

static Limit far_limit(Algebra *algebra, Asymptote far) {
    if (far.echoes == NULL)
        return (Limit){.values = {NAN, NAN}};
    if (far.power == 0 && far.echoes->count > 0)
        return scan_echoes(algebra, far.echoes);
    const double gain = (double)far.echoes->rational.gain;
    const double size = far.power == 0 ? fabs(gain) : far.power > 0 ? INFINITY : 0;
    return (Limit){size, .values = {far.echoes->delay > 0 ? -size : copysign(size, gain), NAN}};
}

static void note_far_limit(Scan *scan, const Limit *limit) {
    note_limit(scan, INFINITY, limit->values[0]);
    note_limit(scan, INFINITY, limit->values[1]);
    scan->peak_w = limit->peaks[SENSITIVITY] > scan->peaks[SENSITIVITY] * (1 + SETTLED) ? INFINITY : scan->peak_w;
    for (Measure measure = SENSITIVITY; measure <= DISK; measure++)
        scan->peaks[measure] = fmax(scan->peaks[measure], limit->peaks[measure]);
}

/* The crossover whose margin is nearest to 1 by ratio, or to 0. */
static bilin_crossover nearest(const Crossovers *list, bool ratio) {
    bilin_crossover best = {NAN, INFINITY};
    for (size_t i = 0; i < list->count; i++) {
        const double margin = list->items[i].margin;
        if (fabs(ratio ? log(margin) : margin) < fabs(ratio ? log(best.margin) : best.margin) * (1 - SAME_MARGIN))
            best = list->items[i];
    }
    return best;
}

static void set_safe_ranges(const Scan *scan, double far, bilin_margins *margins) {
    margins->gain_range[0] = 0;
    margins->gain_range[1] = INFINITY;
    for (size_t i = 0; i < scan->phase.count; i++) {
        const double margin = scan->phase.items[i].margin;
        if (margin < 1)
            margins->gain_range[0] = fmax(margins->gain_range[0], margin);
        else
            margins->gain_range[1] = fmin(margins->gain_range[1], margin);
    }
    margins->delay_margin = far >= 1 ? 0 : INFINITY;
    for (size_t i = 0; i < scan->gain.count; i++) {
        const bilin_crossover item = scan->gain.items[i];
        margins->delay_margin = fmin(margins->delay_margin, fmod(item.margin + 360, 360) * M_PI / 180 / item.w);
    }
}

static void report(Scan *scan, double step, double far, bilin_margins *margins) {
    for (size_t i = 0; i < scan->gain.count; i++)
        scan->gain.items[i].w = plane_frequency(scan->gain.items[i].w, step);
    for (size_t i = 0; i < scan->phase.count; i++)
        scan->phase.items[i].w = plane_frequency(scan->phase.items[i].w, step);
    const bilin_crossover gain = nearest(&scan->phase, true), phase = nearest(&scan->gain, false);
    size_t listed = scan->phase.count;
    while (listed > 0 && isinf(scan->phase.items[listed - 1].w))
        listed--;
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

/* A loop such as 1/s^2 lies on the negative axis all the way, and passes through -1 at its gain crossover. */
static void note_critical_point(Scan *scan) {
    for (size_t i = 0; i < scan->gain.count && scan->phase.count == 0; i++)
        if (scan->gain.items[i].margin == 0)
            PUSH(scan->scope, scan->phase, (bilin_crossover){scan->gain.items[i].w, 1});
}

void find_margins(Algebra *algebra, const Form *loop, double step, bilin_margins *margins) {
    Scope *scope = algebra->scope;
    const Limit limit = far_limit(algebra, form_asymptote(algebra, loop));
    const bool rippling = form_is_delayed(form_with_delay(algebra, loop, 0)) || (loop->delay > 0 && limit.largest >= 1);
    const Band band = band_around(algebra, loop, BELOW, rippling ? ABOVE_RIPPLING : ABOVE);
    Scan scan = {scope, tracer_start(scope, loop, band.low, STEP_CHANGE), .peak_w = NAN,
                 .nearest = limit.values[0] < 0 && limit.values[0] > -1 ? -limit.values[0] : 0};
    note_limit(&scan, 0, form_dc_gain(scope, loop));
    if (!form_is_constant(loop))
        scan_axis(&scan, loop, band.high);
    note_far_limit(&scan, &limit);
    note_critical_point(&scan);
    report(&scan, step, limit.largest, margins);
}
