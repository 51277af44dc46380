/* The points of a Nyquist curve. Its counts come from stability.c, which needs no curve. */
#include "analysis/frequency.h"

#include "analysis/plane.h"
#include "analysis/trace.h"
#include "model/atom.h"
#include "model/series.h"

/* The curve moves by no more than this between points, relative to its size. */
static const double SMOOTH = 0.03;

/* It is not followed where it is smaller than this share of its size so far, or of 1. */
static const double NEGLIGIBLE = 1e-3;

/* Running out to a pole, it is cut off once it is this large and this straight, in radians. */
static const double FAR_GAIN = 30, STRAIGHT = 0.03;

/* A leap from a gain above this is over a pole, and points this close after it, relatively, are still on it. */
static const double POLE_GAIN = 1e4, SAME_POLE = 1e-9;

/* A curve that circles for ever is drawn for this many points. */
enum { POINT_LIMIT = 30000 };

typedef struct Vertex {
    double w, magnitude, phase;
} Vertex;

typedef LIST(Vertex) Curve;

static Curve trace_curve(Algebra *algebra, const Form *loop, bool echoing) {
    Scope *scope = algebra->scope;
    const Band band = band_around(algebra, loop, 1e3, echoing ? 30 : 1e3);
    Tracer tracer = tracer_start(scope, loop, band.low, SMOOTH);
    tracer.widest = 0.2;
    Curve curve = {0};
    LIST(double) heights = {0};
    double largest = -INFINITY, last_pole = 0;
    for (Sample sample = tracer_sample(&tracer, band.low); curve.count < POINT_LIMIT;
         sample = tracer_next(&tracer, band.high)) {
        const bool pole = (sample.leap || sample.w < last_pole * (1 + SAME_POLE)) && sample.log_size > log(POLE_GAIN);
        last_pole = pole ? sample.w : last_pole;
        largest = fmax(largest, sample.log_size);
        tracer.log_floor = fmin(largest, 0) + log(NEGLIGIBLE);
        if (sample.noise < 1 || pole) {
            PUSH(scope, curve, (Vertex){sample.w, pole ? INFINITY : exp(fmin(sample.log_size, 700)), 0});
            PUSH(scope, heights, sample.w);
        }
        if (sample.w >= band.high)
            break;
    }
    while (echoing && curve.count > 1 && curve.items[curve.count - 1].magnitude > FAR_GAIN &&
           !(fabs(log(curve.items[curve.count - 1].magnitude / curve.items[curve.count - 2].magnitude)) < SMOOTH / 4))
        curve.count--; /* it was cut off beside a pole */
    double *phases = NEW(scope, double, curve.count);
    form_phases(scope, loop, heights.items, curve.count, phases);
    for (size_t i = 0; i < curve.count; i++)
        curve.items[i].phase = phases[i];
    return curve;
}

/* Drops the points that only run straight out to the pole at `index`, on one side of it. */
static void trim_run(Curve *curve, size_t index, int side) {
    const Vertex *end = side > 0 ? curve->items + curve->count - 1 : curve->items;
    Vertex *point = curve->items + index;
    if (point == end)
        return;
    point += side;
    for (const double phase = point->phase;
         point != end && point[side].magnitude > FAR_GAIN && point[side].magnitude < point->magnitude &&
         fabs(point[side].phase - phase) < STRAIGHT;
         point += side)
        point->magnitude = NAN;
}

/* The point on the real axis, finite or not, at which the curve starts or ends. Its neighbour has that `phase`, of
 * which `quarters` quarter turns are due to a power of s. */
static Vertex end_point(double w, double magnitude, double phase, double quarters) {
    return (Vertex){w, magnitude, magnitude == 0 ? phase : M_PI * rint(phase / M_PI - quarters / 2)};
}

void find_nyquist_curve(Algebra *algebra, const Form *loop, double step, bilin_nyquist *nyquist) {
    Scope *scope = algebra->scope;
    const Asymptote far = form_asymptote(algebra, loop);
    const bool echoing = far.power >= 0 && (far.echoes == NULL || !form_is_constant(far.echoes));
    const Curve traced = trace_curve(algebra, loop, echoing);
    const Series start = form_series(scope, loop, 0);
    const double dc_gain = fabs(form_dc_gain(scope, loop));
    Curve curve = {0};
    if (!isnan(dc_gain))
        PUSH(scope, curve,
             end_point(0, dc_gain, traced.count > 0 ? traced.items[0].phase : 0,
                       start.count > 0 ? start.terms[0].order : 0));
    for (size_t i = 0; i < traced.count; i++)
        if (i == 0 || isfinite(traced.items[i].magnitude) || isfinite(traced.items[i - 1].magnitude))
            PUSH(scope, curve, traced.items[i]);
    if (!echoing && traced.count > 0 && traced.count < POINT_LIMIT) {
        const double magnitude = far.power < 0 ? 0 : far.power > 0 ? INFINITY : fabs((double)far.echoes->rational.gain);
        PUSH(scope, curve, end_point(INFINITY, magnitude, traced.items[traced.count - 1].phase, far.power));
    }
    for (size_t i = 0; i < curve.count; i++)
        for (int side = -1; side <= 1 && isinf(curve.items[i].magnitude); side += 2)
            trim_run(&curve, i, side);

    double *w = result_copy(scope, NULL, 3 * curve.count, sizeof(double));
    double *magnitude = w + curve.count, *phase = magnitude + curve.count;
    for (size_t i = 0; i < curve.count; i++)
        if (!isnan(curve.items[i].magnitude) && !isnan(curve.items[i].phase)) {
            w[nyquist->count] = plane_frequency(curve.items[i].w, step);
            magnitude[nyquist->count] = curve.items[i].magnitude;
            phase[nyquist->count++] = curve.items[i].phase * 180 / M_PI;
        }
    nyquist->w = w;
    nyquist->magnitude = magnitude;
    nyquist->phase = phase;
}
