/* The response's logarithm is followed up from its low-frequency asymptote, in steps that it can be foreseen over. */
#include "linear/scan.h"

#include "analysis/frequency.h"
#include "linear/eliminate.h"
#include "linear/pointwise.h"
#include "model/asymptote.h"

#include <math.h>
#include <stdlib.h>

/* In nepers and radians: the most that a step's end may be from where it was foreseen, and how close to a power of s
 * the response must be over a decade to count as its asymptote. */
static const double FORESEEN = 0.05, SETTLED = 0.02;

/* Steps, in the logarithm of the frequency. */
static const double WIDEST = 0.2, NARROWEST = 1e-9;

/* The asymptote is sought over this many decades; and no more points than this are solved for. */
enum { MOST_DECADES = 30, MOST_POINTS = 20000 };

/* The response's logarithm at a frequency. Its imaginary part is NaN once the phase is lost. */
typedef struct Sample {
    double w;
    double complex logarithm;
} Sample;

typedef struct Scan {
    Scope *scope;
    Pointwise *pointwise;
    Channel channel;
    LIST(Sample) samples; /* by rising frequency */
    double complex slope; /* of the logarithm, at the last of them */
    double stride;
    bool lost;
} Scan;

typedef struct Attempt {
    const LinearSystem *system;
    Channel channel;
    const Form *form;
} Attempt;

static double complex value_at(const Scan *scan, double w) {
    return pointwise_inverse_entry(scan->pointwise, CMPLX(0, w), scan->channel.source, scan->channel.signal);
}

static Band corners_of(Algebra *algebra, FormMatrix matrix) {
    long double unused = 0;
    const FormMatrix core = eliminate_constants(algebra, matrix, &unused);
    Band band = {INFINITY, 0};
    for (const FormRow *row = core.rows; row < core.rows + core.size; row++)
        for (const FormEntry *entry = row->items; entry < row->items + row->count; entry++)
            if (!form_is_constant(entry->form)) {
                const Band own = form_corners(algebra->scope, entry->form);
                band = (Band){fmin(band.low, own.low), fmax(band.high, own.high)};
            }
    return band.high > 0 ? band : (Band){1, 1};
}

/* Goes down to where the response is k s^n. Its phase there is n right angles, less two if k is negative. */
static void start_low(Scan *scan, double w) {
    double complex value = value_at(scan, w), change = NAN;
    int settled = 0;
    for (int decade = 0; decade < MOST_DECADES && settled < 2; decade++) {
        const double complex above = value, before = change;
        w /= 10;
        value = value_at(scan, w);
        change = clog(above / value);
        settled = cabs(change - creal(before)) < SETTLED ? settled + 1 : 0;
    }
    scan->lost = settled < 2;
    scan->slope = creal(change) / M_LN10;
    const double expected = (creal(scan->slope) - 1) * M_PI_2;
    const double phase = scan->lost ? NAN : expected + remainder(carg(value) - expected, 2 * M_PI);
    PUSH(scan->scope, scan->samples, (Sample){w, CMPLX(log(cabs(value)), phase)});
}

static Sample advance(Scan *scan, double target) {
    Sample last = scan->samples.items[scan->samples.count - 1];
    while (last.w < target) {
        const double w = fmin(target, last.w * exp(scan->lost ? WIDEST : scan->stride)), stride = log(w / last.w);
        const double complex value = value_at(scan, w), foreseen = last.logarithm + scan->slope * stride;
        const double complex miss =
            CMPLX(log(cabs(value)) - creal(foreseen), remainder(carg(value) - cimag(foreseen), 2 * M_PI));
        scan->lost |= !isnormal(cabs(value)) || scan->samples.count > MOST_POINTS ||
                      (cabs(miss) > FORESEEN && stride < NARROWEST);
        if (!scan->lost && cabs(miss) > FORESEEN) {
            scan->stride = stride / 2;
            continue;
        }
        scan->slope += stride > NARROWEST ? miss / stride : 0;
        scan->stride = fmin(WIDEST, scan->stride * (cabs(miss) < FORESEEN / 2 ? 1.3 : 1));
        last = (Sample){w, scan->lost ? CMPLX(log(cabs(value)), NAN) : foreseen + miss};
        PUSH(scan->scope, scan->samples, last);
    }
    return last;
}

static int compare_samples(const void *a, const void *b) {
    const double x = ((const Sample *)a)->w, y = ((const Sample *)b)->w;
    return (x > y) - (x < y);
}

static const Sample *samples_at(Scan *scan, const bilin_frequencies *wanted) {
    Sample *samples = NEW(scan->scope, Sample, 2 * wanted->count), *rising = samples + wanted->count;
    for (size_t i = 0; i < wanted->count; i++) {
        if (!(wanted->at[i] >= 0 && isfinite(wanted->at[i])))
            scope_fail(scan->scope, BILIN_BAD_INPUT, "a frequency must be 0 or more, not %g", wanted->at[i]);
        samples[i].w = rising[i].w = wanted->at[i];
    }
    qsort(rising, wanted->count, sizeof *rising, compare_samples);
    for (size_t i = 0; i < wanted->count; i++)
        rising[i].logarithm = advance(scan, rising[i].w).logarithm;
    for (size_t i = 0; i < wanted->count; i++) {
        const Sample *found = bsearch(&samples[i], rising, wanted->count, sizeof *rising, compare_samples);
        samples[i].logarithm = found != NULL ? found->logarithm : NAN;
    }
    return samples;
}

/* Where the phase was lost, or below the start of the scan, the value is solved for afresh. */
static void write_bode(const Scan *scan, const Sample *samples, size_t count, bilin_bode *bode) {
    double *w = result_copy(scan->scope, NULL, 5 * count, sizeof(double));
    double *re = w + count, *im = re + count, *db = im + count, *phase = db + count;
    for (size_t i = 0; i < count; i++) {
        const double followed = cimag(samples[i].logarithm);
        const bool fresh = isnan(followed) || samples[i].w < scan->samples.items[0].w;
        const double complex value = fresh ? value_at(scan, samples[i].w) : cexp(samples[i].logarithm);
        w[i] = samples[i].w;
        re[i] = creal(value);
        im[i] = cimag(value);
        db[i] = 20 * log10(cabs(value));
        phase[i] = (followed + remainder(carg(value) - followed, 2 * M_PI)) * 180 / M_PI;
    }
    *bode = (bilin_bode){count, w, re, im, db, phase, 0};
}

static void scan_bode(const LinearSystem *system, Channel channel, const bilin_frequencies *frequencies,
                      bilin_bode *bode) {
    Scope *scope = system->algebra->scope;
    const FormMatrix part = matrix_between(scope, system->matrix, &channel.source, &channel.signal);
    const Band corners = corners_of(system->algebra, part);
    const bool banded = frequencies->low != 0 || frequencies->high != 0;
    if (banded && !(frequencies->low > 0 && frequencies->low < frequencies->high && isfinite(frequencies->high)))
        scope_fail(scope, BILIN_BAD_INPUT, "a band needs 0 < low < high, not %g:%g", frequencies->low,
                   frequencies->high);
    Scan scan = {scope, pointwise_new(scope, part), channel, .stride = WIDEST};
    start_low(&scan, banded ? fmin(corners.low, frequencies->low) : corners.low);
    if (frequencies->count > 0) {
        write_bode(&scan, samples_at(&scan, frequencies), frequencies->count, bode);
    } else {
        advance(&scan, frequencies->low);
        const size_t first = scan.samples.count - 1;
        advance(&scan, banded ? frequencies->high : 100 * corners.high);
        write_bode(&scan, scan.samples.items + first, scan.samples.count - first, bode);
    }
    if (scan.lost)
        scope_warn(scope, "the phase could not be followed over the whole band, and is left out where it was lost");
}

static void find_path(void *data) {
    Attempt *attempt = data;
    attempt->form = system_path(attempt->system, attempt->channel);
}

void system_bode(const LinearSystem *system, Channel channel, const bilin_frequencies *frequencies, bilin_bode *bode) {
    Scope *scope = system->algebra->scope;
    Attempt attempt = {system, channel, NULL};
    const bilin_status status = scope_attempt(scope, find_path, &attempt);
    if (status == BILIN_OK)
        find_bode(system->algebra, attempt.form, 0, frequencies, bode);
    else if (status == BILIN_BAD_INPUT)
        scope_fail(scope, status, "%s", scope->message);
    else
        scan_bode(system, channel, frequencies, bode);
}
