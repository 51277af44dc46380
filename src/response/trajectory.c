#include "response/trajectory.h"

#include <math.h>

/* A mode this small beside the peak is not followed. */
static const double NEGLIGIBLE = 1e-8;

void fail_overflow(Scope *scope, double t) {
    scope_fail(scope, BILIN_FAILED, "the response overflows at t = %g: the model is unstable; shorten --time", t);
}

static const Rung *rung_at(const Trajectory *trajectory, double t) {
    const Rung *rung = trajectory->rungs.items;
    while (rung + 1 < trajectory->rungs.items + trajectory->rungs.count && t > rung->end)
        rung++;
    return rung;
}

double trajectory_value(const Trajectory *trajectory, double t) {
    if (t <= 0 || (trajectory->modes == NULL && trajectory->rungs.count == 0))
        return t < 0 ? 0 : trajectory->first;
    return trajectory->modes != NULL ? modes_step(trajectory->modes, t, NULL)
                                     : run_value(&rung_at(trajectory, t)->run, t);
}

double trajectory_stride(const Trajectory *trajectory, double t, int direction) {
    if (trajectory->modes != NULL) {
        const double stride = modes_stride(trajectory->modes, direction > 0 ? t : t / 2, NEGLIGIBLE * trajectory->peak);
        return direction > 0 ? t + (t > 0 ? fmin(stride, t / 4) : stride / 64) : t - fmin(stride, t / 2);
    }
    const Run *run = &rung_at(trajectory, t)->run;
    if (run->times != NULL) {
        const size_t n = run_step_at(run, direction > 0 ? t : nextafter(t, 0));
        return direction < 0 ? run->times[n] : run->times[n + 1] > t ? run->times[n + 1] : INFINITY;
    }
    const double stride = run->step;
    return direction > 0 ? (floor(t / stride + 1e-6) + 1) * stride : (ceil(t / stride - 1e-6) - 1) * stride;
}
