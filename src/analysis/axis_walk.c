#include "analysis/axis_walk.h"

#include "analysis/coast.h"

#include <float.h>
#include <math.h>

/* A simple zero is not said to be on the axis if it could be further from it than this, relative to its size. */
static const double WIDEST_SIMPLE_ZERO = 1e-8;

/* After each leg of this many radians of the longest delay, a walk tries to coast. */
static const double LEG = 200;

AxisWalk axis_walk_start(Scope *scope, const Atom *atom, double lowest, long *budget) {
    Encloser *encloser = encloser_of_atom(scope, atom);
    const Enclosure origin = enclose(encloser, (Disc){0});
    if (enclosure_excludes_zero(&origin)) {
        const Walk walk = walk_start(encloser, 0, budget);
        return (AxisWalk){scope, atom, walk, walk, .negative = creal(origin.value) < 0};
    }
    Zero zero = zero_by_series(scope, atom, 0);
    zero.reach = fmin(zero.reach > 0 ? zero.reach : lowest, lowest);
    AxisWalk axis = {scope, atom, .walk = walk_start(encloser, zero.reach, budget)};
    axis.negative = creal(axis.walk.heading) < 0;
    /* The quarter turn round 0 must be what the series says, or some other zero is inside it. */
    axis.lost = !isfinite(zero.reach) || !walk_round(&axis.walk, 0, zero.reach, (double complex[]){1 + I, I}, 2) ||
                fabs(walk_angle(&axis.walk) - zero.multiplicity * M_PI_2) > M_PI_4;
    axis.anchor = axis.walk;
    PUSH(scope, axis.passed, zero);
    return axis;
}

/* Goes round whatever stopped the walk, by the third of a series of growing squares that can be walked. */
static bool go_round(AxisWalk *axis) {
    const double complex at = axis->walk.at, corners[] = {1 - I, 1 + I, I};
    const double w = cimag(at);
    int walked = 0;
    for (double size = 8 * DBL_EPSILON * w; size > 0 && size < WIDEST_ZERO * w; size *= 4) {
        Walk below = walk_start(axis->walk.encloser, at - I * size, axis->walk.budget), round = below;
        if (!walk_round(&round, at, size, corners, COUNT_OF(corners)) || walked++ < 2)
            continue;
        const double turns = walk_angle(&round) / M_PI;
        const double multiplicity = fabs(turns - rint(turns)) < 0.1 ? rint(turns) : turns;
        if (!walk_to(&axis->anchor, below.at) || (multiplicity == 1 && size > WIDEST_SIMPLE_ZERO * w))
            return false;
        round.turned += walk_angle(&axis->anchor);
        axis->walk = axis->anchor = round;
        PUSH(axis->scope, axis->passed, (Zero){at, multiplicity, size});
        return true;
    }
    return false;
}

double axis_walk_to(AxisWalk *axis, double w) {
    const Atom *atom = axis->atom;
    const double longest = atom->kind == ATOM_SUM ? atom->parts[atom->count - 1]->delay : 0;
    for (double leg = LEG / longest; !axis->lost && cimag(axis->walk.at) < w;) {
        const double from = cimag(axis->walk.at), target = fmin(w, from + leg);
        if (!walk_to(&axis->walk, CMPLX(0, target))) {
            axis->lost = *axis->walk.budget < 0 || !go_round(axis);
        } else if (target < w) {
            coast_to(axis->scope, atom, &axis->walk, w);
            const bool coasted = cimag(axis->walk.at) > target + leg;
            axis->anchor = coasted ? axis->walk : axis->anchor;
            leg = coasted ? LEG / longest : 2 * leg;
        }
    }
    return axis->lost ? NAN : walk_angle(&axis->walk);
}
