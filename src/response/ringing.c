#include "response/ringing.h"

#include "analysis/roots.h"
#include "response/ladder.h"

#include <math.h>

/* The pair has to match the ladder to this share of its own size, at so many times. */
static const double MATCH = 1e-3;
enum { PROBES = 64 };

/* It is followed in strides of this many radians, until it has decayed by e to this power. */
static const double STRIDE = 0.25, DECAY = 40;

/* From `join` on, the response is final + Re(amplitude exp(pole (t - join))). */
typedef struct Ringing {
    const Trajectory *trajectory;
    double join, final;
    double complex pole, amplitude;
} Ringing;

static double mode_value(const Ringing *ringing, double t) {
    return ringing->final + creal(ringing->amplitude * cexp(ringing->pole * (t - ringing->join)));
}

static double ringing_value(const void *data, double t) {
    const Ringing *ringing = data;
    return t < ringing->join ? trajectory_value(ringing->trajectory, t) : mode_value(ringing, t);
}

static double stride_of(const void *data, double t, int direction) {
    const Ringing *ringing = data;
    return t < ringing->join ? trajectory_stride(ringing->trajectory, t, direction)
                             : t + direction * STRIDE / cabs(ringing->pole);
}

static double envelope_of(const void *data, double t) {
    const Ringing *ringing = data;
    return t < ringing->join ? INFINITY : cabs(ringing->amplitude) * exp(creal(ringing->pole) * (t - ringing->join));
}

bool continue_ringing(Algebra *algebra, const Form *form, const Trajectory *trajectory, Curve *curve) {
    const Poles poles = rightmost_poles(algebra, form, 2);
    if (trajectory->rungs.count < 2 || !poles.complete || poles.count == 0 || cimag(poles.items[0]) == 0)
        return false;
    const double complex pole = CMPLX(creal(poles.items[0]), fabs(cimag(poles.items[0])));
    const double join = trajectory->rungs.items[trajectory->rungs.count - 2].end, quarter = M_PI_2 / cimag(pole);
    const double now = trajectory_value(trajectory, join) - curve->final;
    const double before = (trajectory_value(trajectory, join - quarter) - curve->final) * exp(creal(pole) * quarter);
    const Ringing ringing = {trajectory, join, curve->final, pole, CMPLX(now, before)};
    const double allowed = MATCH * cabs(ringing.amplitude);
    for (int n = 0; n < PROBES; n++) {
        const double t = probe_time(n, join / 2, join);
        if (!(fabs(mode_value(&ringing, t) - trajectory_value(trajectory, t)) <= allowed) || quarter > join / 8)
            return false;
    }
    *curve = (Curve){scope_copy(algebra->scope, &ringing, 1, sizeof ringing),
                     ringing_value,
                     stride_of,
                     envelope_of,
                     join - DECAY / creal(pole),
                     curve->final,
                     fmin(curve->error, allowed / 10)};
    return true;
}
