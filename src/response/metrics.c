#include "response/metrics.h"

#include "base/bracket.h"

#include <math.h>

static const double BAND = 0.02, RISE_FROM = 0.1, RISE_TO = 0.9;

/* An overshoot smaller than this share of the final value is none. */
static const double LEAST_OVERSHOOT = 1e-8;

/* Between two looks a peak is no higher than this share of the swing above them. */
static const double HIDDEN_PEAK = 0.03;

/* Values this close, relatively, are level if the curve's error allows it. */
static const double LEVEL = 1e-8;

/* No more times than this are looked at in either direction; and than this, for the last swing. */
enum { LOOK_LIMIT = 1000000, SWING_LOOKS = 256 };

typedef struct Look {
    double t, value;
} Look;

typedef struct Reader {
    Scope *scope;
    const Curve *curve;
    double sign;   /* of the final value: everything is read as if it were positive */
    double factor; /* the function that is refined is factor * (value - level) */
    double level;
    double origin; /* of its time, since a peak is found to a share of that */
} Reader;

bilin_metrics no_metrics(void) {
    return (bilin_metrics){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
}

static Look look_at(const Reader *reader, double t) {
    return (Look){t, reader->sign * reader->curve->value(reader->curve->data, t)};
}

static double offset_at(double t, void *data) {
    const Reader *reader = data;
    return reader->factor * (look_at(reader, reader->origin + t).value - reader->level);
}

static double crossing(Reader *reader, double level, double from, double to) {
    reader->factor = 1;
    reader->level = level;
    reader->origin = 0;
    return bracket_zero(reader->scope, offset_at, reader, from, to);
}

static double level_margin(const Curve *curve, double value) {
    return fmax(curve->error / 100, fmin(curve->error, LEVEL * fabs(value)));
}

/* The middle of three looks, moved to the top (side 1) or the bottom (side -1) between them if it could pass `best`. */
static Look refine(Reader *reader, const Look looks[3], int side, double best) {
    const double swing = fabs(looks[1].value - reader->sign * reader->curve->final);
    const double rise = side * (looks[1].value - looks[0].value), fall = side * (looks[1].value - looks[2].value);
    if (side * (looks[1].value - best) < -HIDDEN_PEAK * swing || rise <= 0 || fall <= 0 ||
        fmax(rise, fall) <= level_margin(reader->curve, looks[1].value))
        return looks[1];
    reader->factor = side;
    reader->level = 0;
    reader->origin = fmin(looks[0].t, looks[2].t);
    return look_at(reader, reader->origin + bracket_peak(reader->scope, offset_at, reader, 0,
                                                         looks[1].t - reader->origin, fabs(looks[2].t - looks[0].t)));
}

typedef struct Extremes {
    Look top, bottom;
    double passed[3]; /* when 10, 50 and 90 % of the final value are first reached */
    Look last_turn;
    double shortest_swing;
} Extremes;

static void note_levels(Reader *reader, Extremes *found, double from, Look look) {
    const double final = fabs(reader->curve->final), shares[3] = {RISE_FROM, 0.5, RISE_TO};
    for (int k = 0; k < 3; k++)
        if (isnan(found->passed[k]) && final > 0 && look.value >= shares[k] * final)
            found->passed[k] = look.t == 0 ? 0 : crossing(reader, shares[k] * final, from, look.t);
}

static bool turns(const Look looks[3]) {
    return (looks[1].value - looks[0].value) * (looks[2].value - looks[1].value) < 0;
}

/* A swing counts if it can be seen beside the others, and is more than error. */
static void note_swing(const Curve *curve, Extremes *found, const Look looks[3]) {
    const double height = fmax(fabs(curve->final), found->top.value - fmin(0, found->bottom.value));
    if (turns(looks) && fabs(looks[1].value - found->last_turn.value) > fmax(BAND * height, 100 * curve->error)) {
        found->shortest_swing = fmin(found->shortest_swing, looks[1].t - found->last_turn.t);
        found->last_turn = looks[1];
    }
}

static Extremes read_forward(Reader *reader) {
    const Curve *curve = reader->curve;
    const double final = fabs(curve->final), noise = fmax(curve->error, LEAST_OVERSHOOT * final);
    Look looks[3] = {look_at(reader, 0), look_at(reader, 0), look_at(reader, 0)};
    Extremes found = {looks[0], looks[0], {NAN, NAN, NAN}, looks[0], INFINITY};
    for (int n = 0; n < LOOK_LIMIT && looks[1].t < curve->end; n++) {
        looks[0] = looks[1];
        looks[1] = looks[2];
        looks[2] = look_at(reader, fmin(curve->end, curve->stride(curve->data, looks[1].t, 1)));
        const double pending = isnan(found.passed[0]) ? RISE_FROM * final : RISE_TO * final;
        const Look high =
            refine(reader, looks, 1, isnan(found.passed[2]) ? fmin(found.top.value, pending) : found.top.value);
        const Look low = refine(reader, looks, -1, found.bottom.value);
        note_levels(reader, &found, looks[0].t, high);
        /* On a plateau, the peak is where it begins. */
        const bool same_peak = high.t != looks[1].t && high.t < found.top.t + (looks[2].t - looks[0].t);
        found.top = high.value > found.top.value + (same_peak ? 0 : level_margin(curve, high.value)) ? high : found.top;
        found.bottom = low.value < found.bottom.value ? low : found.bottom;
        note_swing(curve, &found, looks);
        const double beyond = final > 0 ? fmin(found.top.value - final, final - fmin(0, found.bottom.value))
                                        : fmax(found.top.value, -found.bottom.value);
        if (curve->envelope != NULL && n % 16 == 15 && curve->envelope(curve->data, looks[0].t) < fmax(beyond, noise))
            break;
    }
    return found;
}

/* A time from which on the response is known to stay within a band. */
static double surely_calm(const Curve *curve, double band) {
    if (curve->envelope == NULL)
        return curve->end;
    double low = 0, high = curve->end;
    while (high - low > 1e-15 * high && high > 1e-30 * curve->end)
        *(curve->envelope(curve->data, (low + high) / 2) < band ? &high : &low) = (low + high) / 2;
    return fmin(curve->end, curve->stride(curve->data, curve->stride(curve->data, high, 1), 1));
}

/* The last time at which the response is further than `band` from its final value. */
static double read_backward(Reader *reader, double band) {
    const Curve *curve = reader->curve;
    const double final = fabs(curve->final), start = surely_calm(curve, band);
    Look looks[3] = {look_at(reader, start), look_at(reader, start), look_at(reader, start)};
    for (int n = 0; n < LOOK_LIMIT && looks[1].t > 0; n++) {
        looks[0] = looks[1];
        looks[1] = looks[2];
        looks[2] =
            look_at(reader, looks[1].t > 1e-30 * start ? fmax(0, curve->stride(curve->data, looks[1].t, -1)) : 0);
        const int side = looks[1].value > final ? 1 : -1;
        const Look far = refine(reader, looks, side, final + side * band);
        if (fabs(far.value - final) > band)
            return far.t == curve->end ? NAN : crossing(reader, final + side * band, far.t, looks[0].t);
    }
    return looks[1].t > 0 ? NAN : 0;
}

static double swing_before(const Reader *reader, double t) {
    const Curve *curve = reader->curve;
    Look looks[3] = {look_at(reader, t), look_at(reader, t), look_at(reader, t)}, turn = {NAN, NAN};
    for (int n = 0; n < SWING_LOOKS && looks[2].t > t / 2; n++) {
        looks[0] = looks[1];
        looks[1] = looks[2];
        looks[2] = look_at(reader, fmax(0, curve->stride(curve->data, looks[1].t, -1)));
        if (turns(looks) && fabs(looks[1].value - turn.value) > BAND * fabs(curve->final) + 100 * curve->error)
            return turn.t - looks[1].t;
        turn = turns(looks) ? looks[1] : turn;
    }
    return INFINITY;
}

/* The time that a response takes to fall from its peak to half of that. */
static double fall_time(const Reader *reader, Look peak) {
    const Curve *curve = reader->curve;
    double t = peak.t;
    for (int n = 0; n < LOOK_LIMIT && t < curve->end && fabs(look_at(reader, t).value) > fabs(peak.value) / 2; n++)
        t = fmin(curve->end, curve->stride(curve->data, t, 1));
    return t > peak.t ? t - peak.t : INFINITY;
}

Shape measure_curve(Scope *scope, const Curve *curve) {
    Reader reader = {scope, curve, curve->final < 0 ? -1 : 1, 1, 0, 0};
    const Extremes found = read_forward(&reader);
    const double final = fabs(curve->final), noise = fmax(curve->error, LEAST_OVERSHOOT * final);
    const Look largest = -found.bottom.value > fmax(found.top.value, final) ? found.bottom : found.top;
    const bool peaks = fabs(largest.value) > final + noise || (largest.t == 0 && fabs(largest.value) >= final);
    const double calm = read_backward(&reader, BAND * (final > 0 ? final : fabs(largest.value)));
    const double front = final > 0 ? found.passed[1] - found.passed[0] : fall_time(&reader, largest);
    Shape shape = {no_metrics(), calm, fmin(found.shortest_swing, front > 0 ? front : INFINITY),
                   calm > 0 ? swing_before(&reader, calm) : INFINITY};
    shape.metrics.final = curve->final;
    shape.metrics.peak = peaks ? reader.sign * largest.value : curve->final;
    shape.metrics.peak_time = peaks ? largest.t : NAN;
    if (final > 0) {
        shape.metrics.rise_start = found.passed[0];
        shape.metrics.rise_time = found.passed[2] - found.passed[0];
        shape.metrics.settling_time = shape.calm_time;
        shape.metrics.overshoot = found.top.value > final + noise ? 100 * (found.top.value / final - 1) : 0;
        shape.metrics.undershoot = found.bottom.value < -noise ? -100 * found.bottom.value / final : 0;
    }
    return shape;
}
