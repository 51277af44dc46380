#include "analysis/frequency.h"

#include "analysis/plane.h"
#include "analysis/trace.h"
#include "model/evaluate.h"
#include "model/series.h"

#include <float.h>
#include <stdlib.h>

/* The response changes by no more than this between points, which are at least 60 to a decade. */
static const double SMOOTH = 0.05, WIDEST = 0.04;

/* Past this many points, as in a comb of endless notches, steps are no shorter than COARSE. */
enum { FINE_POINTS = 20000 };
static const double COARSE = 2e-4;

/* A discrete response is drawn up to this share of the Nyquist frequency, where a bilinear model has a zero. */
static const double NEARLY_NYQUIST = 0.99;

/* A chosen band ends before a delay's phase dwarfs the rest, if the corners allow; and before the gain has fallen by
 * this many nepers (200 dB) if it falls faster than any power. */
static const double DELAY_RADIANS = 6, DEEPEST = 23;

/* The asymptotes' unit gain widens the band by no more than this. */
static const double WIDENING = 100;

/* A value whose rounding error is more than this share of it is taken from a circle of this relative radius. */
static const double TRUSTED = 1e-9, RING = 1e-3;
enum { RING_POINTS = 16 };

typedef struct Request {
    double w;
    size_t index;
} Request;

static Band choose_band(Algebra *algebra, const Form *form, double step) {
    Form undelayed = *form;
    undelayed.delay = form->rational.count + form->count > 0 ? 0 : form->delay;
    const Band corners = form_corners(algebra->scope, &undelayed), wide = band_around(algebra, &undelayed, 1, 1);
    Band band = {fmax(wide.low, corners.low / WIDENING) / 10, 10 * fmin(wide.high, corners.high * WIDENING)};
    if (form->delay > 0) {
        band.low = fmin(band.low, 0.1 / form->delay);
        band.high = fmax(band.high * 0.3, fmin(band.high * 10, DELAY_RADIANS / form->delay));
    } else {
        band.high *= 3;
    }
    band = (Band){pow(10, floor(log10(band.low / 3))), pow(10, ceil(log10(band.high) - 0.3))};
    Evaluator *evaluator = evaluator_new(algebra->scope, form);
    const double reference = scaled_log_size(evaluator_at(evaluator, (Point){.s = CMPLX(0, corners.low)}));
    while (form_asymptote(algebra, form).power == -INFINITY && band.high > 100 * band.low &&
           scaled_log_size(evaluator_at(evaluator, (Point){.s = CMPLX(0, band.high)})) < reference - DEEPEST)
        band.high /= 10;
    if (step > 0)
        band = (Band){fmin(band.low, 0.01 / step), plane_height(NEARLY_NYQUIST * M_PI / step, step)};
    return band;
}

static size_t choose_points(Scope *scope, const Form *form, Band band, Request **requests) {
    Form undelayed = *form; /* a delay's phase is a straight line, and needs no points of its own */
    undelayed.delay = 0;
    Tracer tracer = tracer_start(scope, &undelayed, band.low, SMOOTH);
    tracer.widest = WIDEST;
    tracer.narrowest = 1e-9;
    LIST(Request) points = {0};
    PUSH(scope, points, (Request){band.low, 0});
    while (tracer.w < band.high) {
        tracer.narrowest = points.count < FINE_POINTS ? tracer.narrowest : COARSE;
        PUSH(scope, points, (Request){tracer_next(&tracer, band.high).w, points.count});
    }
    *requests = points.items;
    return points.count;
}

static int compare_requests(const void *a, const void *b) {
    const double x = ((const Request *)a)->w, y = ((const Request *)b)->w;
    return (x > y) - (x < y);
}

static double checked_height(Scope *scope, double frequency, double step) {
    if (!(frequency >= 0 && isfinite(frequency)))
        scope_fail(scope, BILIN_BAD_INPUT, "a frequency must be 0 or more, not %g", frequency);
    if (frequency * step > M_PI * (1 + 1e-12))
        scope_fail(scope, BILIN_BAD_INPUT, "%g rad/s is above the Nyquist frequency, %g rad/s", frequency, M_PI / step);
    return plane_height(frequency, step);
}

static size_t gather_requests(Algebra *algebra, const Form *form, double step, const bilin_frequencies *wanted,
                              Request **requests) {
    Scope *scope = algebra->scope;
    if (wanted->count > 0) {
        *requests = NEW(scope, Request, wanted->count);
        for (size_t i = 0; i < wanted->count; i++)
            (*requests)[i] = (Request){checked_height(scope, wanted->at[i], step), i};
        qsort(*requests, wanted->count, sizeof(Request), compare_requests);
        return wanted->count;
    }
    if (wanted->low == 0 && wanted->high == 0)
        return choose_points(scope, form, choose_band(algebra, form, step), requests);
    if (!(wanted->low > 0 && wanted->low < wanted->high && isfinite(wanted->high)))
        scope_fail(scope, BILIN_BAD_INPUT, "a band needs 0 < low < high, not %g:%g", wanted->low, wanted->high);
    const double high = step > 0 ? fmin(wanted->high, NEARLY_NYQUIST * M_PI / step) : wanted->high;
    const double low = checked_height(scope, wanted->low, step);
    return choose_points(scope, form, (Band){low, plane_height(high, step)}, requests);
}

/* Where the value is 0/0 to within rounding, it is the mean over a small circle, unless that circle holds a pole. */
static Scaled value_at(Evaluator *evaluator, Encloser *encloser, double w) {
    const Scaled direct = evaluator_at(evaluator, (Point){.s = CMPLX(0, w)});
    const Enclosure point = encloser != NULL ? enclose_point(encloser, CMPLX(0, w)) : (Enclosure){.value = 1};
    if (point.rest < TRUSTED * cabs(point.value))
        return direct;
    double complex mean = 0, residue = 0;
    for (int n = 0; n < RING_POINTS; n++) {
        const double complex turn = cexp(CMPLX(0, 2 * M_PI * (n + 0.5) / RING_POINTS));
        const double complex value = evaluator_value(evaluator, w * (I + RING * turn)) / RING_POINTS;
        mean += value;
        residue += value * turn;
    }
    return cabs(residue) < TRUSTED / RING * cabs(mean) ? (Scaled){mean, 0} : direct;
}

void find_bode(Algebra *algebra, const Form *form, double step, const bilin_frequencies *frequencies,
               bilin_bode *bode) {
    Scope *scope = algebra->scope;
    Request *requests = NULL;
    const size_t count = gather_requests(algebra, form, step, frequencies, &requests);
    double *heights = NEW(scope, double, 2 * count), *phases = heights + count;
    for (size_t i = 0; i < count; i++) /* the phase at 0 is its limit from above */
        heights[i] = requests[i].w > 0 ? requests[i].w : 1e-100 * form_corners(scope, form).low;
    form_phases(scope, form, heights, count, phases);

    double *w = result_copy(scope, NULL, 5 * count, sizeof(double));
    double *re = w + count, *im = re + count, *db = im + count, *phase = db + count;
    Evaluator *evaluator = evaluator_new(scope, form);
    Encloser *encloser = form->count > 0 ? encloser_new(scope, form) : NULL;
    bool lost = false;
    for (size_t i = 0; i < count; i++) {
        const size_t n = requests[i].index;
        const Scaled value =
            requests[i].w > 0 ? value_at(evaluator, encloser, heights[i]) : (Scaled){form_dc_gain(scope, form), 0};
        w[n] = frequencies->count > 0 ? frequencies->at[n] : plane_frequency(heights[i], step);
        re[n] = creal(scaled_value(value));
        im[n] = cimag(scaled_value(value));
        db[n] = 20 / M_LN10 * scaled_log_size(value);
        const double slip =
            requests[i].w > 0 && isfinite(db[n]) ? remainder(carg(value.mantissa) - phases[i], 2 * M_PI) : 0;
        phase[n] = requests[i].w == 0 && fabs(phases[i]) < DBL_EPSILON ? 0 : (phases[i] + slip) * 180 / M_PI;
        lost |= isnan(phases[i]);
    }
    if (lost)
        scope_warn(scope, "the phase could not be followed to the highest frequencies, and is left out there");
    *bode = (bilin_bode){count, w, re, im, db, phase, step};
}
