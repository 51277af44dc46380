/* Aberth's simultaneous iteration. It needs only values of p'/p, which the factored terms give accurately where the
 * coefficients that a companion-matrix solver needs would have lost the roots. */
#include "algebra/zeros.h"

#include <float.h>
#include <math.h>

enum { SWEEP_LIMIT = 600, WIDE_SWEEP_LIMIT = 60, RING_POINTS = 64 };

/* The relative error that the terms' gains and roots carry. */
static const double DATA_ERROR = 4 * DBL_EPSILON;

/* A step this small, relative to the root, changes no digit of a double. */
static const double CONVERGED = DBL_EPSILON / 8;

/* A cluster becomes one root, or a root moves onto the axis, only if the polynomial changes by less than this. */
static const double HARMLESS = 1e-9;

static long double square(long double complex x) {
    return creall(x) * creall(x) + cimagl(x) * cimagl(x);
}

/* Moves root i by one step. Returns whether it has gone as far as this precision can take it. */
static bool improve(const Quotient *quotient, long double complex *roots, size_t i, bool wide) {
    const Probe probe = quotient_probe(quotient, roots[i], wide);
    if (isinf(creall(probe.slope)) && isinf(probe.slack))
        return true;
    long double complex slope = probe.slope;
    for (size_t k = 0; k < quotient->degree; k++)
        if (k != i)
            slope -= conjl(roots[i] - roots[k]) * (1 / square(roots[i] - roots[k]));
    const long double complex step = conjl(slope) / square(slope);
    if (!isfinite(square(step))) { /* exactly on a root of one of the terms */
        roots[i] *= CMPLXL(1 + 4 * LDBL_EPSILON, 4 * LDBL_EPSILON);
        return false;
    }
    if (!wide && 4 * LDBL_EPSILON * probe.slack > 1 && square(step) > CONVERGED * square(roots[i]))
        return true;
    roots[i] -= step;
    return square(step) <= CONVERGED * CONVERGED * square(roots[i]) || (!wide && 4 * LDBL_EPSILON * probe.slack > 1);
}

static bool iterate(const Quotient *quotient, long double complex *roots, bool *done, bool wide) {
    for (int sweep = 0; sweep < (wide ? WIDE_SWEEP_LIMIT : SWEEP_LIMIT); sweep++) {
        bool all = true;
        for (size_t i = 0; i < quotient->degree; i++) {
            done[i] = done[i] || improve(quotient, roots, i, wide);
            all &= done[i];
        }
        if (all)
            return true;
    }
    return false;
}

/* How far a relative change of 1 in the data moves a root, to first order. */
static long double sensitivity(const Quotient *quotient, long double complex root) {
    const Probe probe = quotient_probe(quotient, root * (1 + CMPLXL(0.6, 0.8) * 64 * DBL_EPSILON), false);
    const long double distance = probe.slack / cabsl(probe.slope);
    return isnan(distance) ? INFINITY : distance;
}

/* Whether rounding the data could make `s` a root. */
static bool could_be_root(const Quotient *quotient, long double complex s) {
    return DATA_ERROR * quotient_probe(quotient, s, false).slack >= 1;
}

/* Replaces the members of a cluster by one multiple root, if that is harmless. The members themselves are inaccurate,
 * but the sums of their powers are integrals of p'/p around them, which are not. */
static void merge_cluster(const Quotient *quotient, long double complex *roots, const size_t *members, size_t count,
                          const bool *inside) {
    long double complex centre = 0, slopes[RING_POINTS], ring[RING_POINTS];
    for (size_t m = 0; m < count; m++)
        centre += roots[members[m]] / (long double)count;
    long double radius = cabsl(centre) / 2, spread = 0;
    for (size_t k = 0; k < quotient->degree; k++) {
        const long double distance = cabsl(roots[k] - centre);
        spread = inside[k] ? fmaxl(spread, distance) : spread;
        radius = inside[k] ? radius : fminl(radius, distance / 2);
    }
    if (2 * spread > radius)
        return;
    long double complex shift = 0;
    for (int n = 0; n < RING_POINTS; n++) {
        ring[n] = radius * cexpl(CMPLXL(0, 2 * acosl(-1) * (n + 0.5L) / RING_POINTS));
        slopes[n] = quotient_probe(quotient, centre + ring[n], true).slope * ring[n] / RING_POINTS;
        shift += slopes[n] * ring[n] / (long double)count;
    }
    for (size_t power = 1; power <= count && power < RING_POINTS / 2; power++) {
        long double complex moment = 0;
        for (int n = 0; n < RING_POINTS; n++) {
            slopes[n] *= (ring[n] - shift) / cabsl(centre);
            moment += slopes[n];
        }
        if (!(cabsl(moment) <= HARMLESS))
            return;
    }
    for (size_t m = 0; m < count; m++)
        roots[members[m]] = centre + shift;
}

/* Two roots are in one cluster if rounding the data could make a root of a point between them. */
static void merge_clusters(const Quotient *quotient, long double complex *roots, const long double *moves) {
    const size_t degree = quotient->degree;
    size_t *members = NEW(quotient->scope, size_t, degree);
    bool *seen = NEW(quotient->scope, bool, 2 * degree), *inside = seen + degree;
    for (size_t first = 0; first < degree; first++) {
        size_t count = 0;
        if (!seen[first]) {
            members[count++] = first;
            seen[first] = inside[first] = true;
        }
        for (size_t m = 0; m < count; m++)
            for (size_t k = first + 1, i = members[m]; k < degree; k++) {
                const long double complex gap = roots[k] - roots[i];
                const long double reach = 16 * DATA_ERROR * (moves[i] < moves[k] ? moves[i] : moves[k]);
                if (!seen[k] && square(gap) <= reach * reach && could_be_root(quotient, roots[i] + 0.382L * gap)) {
                    members[count++] = k;
                    seen[k] = inside[k] = true;
                }
            }
        if (count > 1)
            merge_cluster(quotient, roots, members, count, inside);
        for (size_t m = 0; m < count; m++)
            inside[members[m]] = false;
    }
}

/* Puts on the axis the roots that rounding could have moved off it. Returns whether any such root is too far away. */
static bool settle_on_axis(const Quotient *quotient, long double complex *roots, const long double *moves) {
    bool doubtful = false;
    for (size_t i = 0; i < quotient->degree; i++) {
        const long double complex foot = CMPLXL(0, cimagl(roots[i]));
        const long double distance = fabsl(creall(roots[i]));
        if (distance > 16 * DATA_ERROR * moves[i] || distance > cabsl(foot) || !could_be_root(quotient, foot))
            continue;
        bool nearest = true;
        for (size_t k = 0; k < quotient->degree; k++)
            nearest &= 2 * cabsl(roots[k] - foot) >= distance;
        if (distance <= HARMLESS * cabsl(foot))
            roots[i] = foot;
        else
            doubtful |= nearest;
    }
    return doubtful;
}

Rational pair_conjugates(Scope *scope, const long double complex *points, size_t count) {
    Root *roots = NEW(scope, Root, count);
    bool *used = NEW(scope, bool, count);
    Rational paired = {.gain = 1, .roots = roots};
    for (size_t i = 0; i < count; i++) {
        if (used[i])
            continue;
        size_t mate = i;
        for (size_t k = i + 1; k < count; k++)
            if (!used[k] && square(points[k] - conjl(points[i])) < square(points[mate] - conjl(points[i])) / 2)
                mate = k;
        used[mate] = true;
        const long double complex at = (points[i] + conjl(points[mate])) / 2;
        const double height = fabs((double)cimagl(at));
        const bool real = height <= 16 * DBL_EPSILON * fabsl(creall(at));
        roots[paired.count++] = (Root){CMPLX((double)creall(at), real ? 0 : height), real && mate != i ? 2 : 1, false};
    }
    return rational_product(scope, &paired, 1);
}

/* A typed polynomial of degree 1 or 2 has its roots in closed form, with no rounding in a real part of 0. */
static bool solve_directly(const Quotient *quotient, Rational *zeros) {
    long double c[3] = {0};
    const double lowest = rational_degree(quotient->divisor);
    for (size_t i = 0; i < quotient->count; i++) {
        const Rational *term = &quotient->terms[i];
        const double power = rational_degree(*term) - lowest;
        if (term->count > 1 || (term->count == 1 && term->roots[0].at != 0) || power < 0 ||
            power > (double)quotient->degree)
            return false;
        c[(size_t)power] += term->gain;
    }
    long double complex roots[2] = {-c[0] / c[1], 0};
    if (quotient->degree == 2) {
        const long double middle = -c[1] / (2 * c[2]), excess = middle * middle - c[0] / c[2];
        const long double offset = fabsl(excess) <= DATA_ERROR * middle * middle ? 0 : sqrtl(fabsl(excess));
        roots[0] = excess < 0 ? CMPLXL(middle, offset) : middle + copysignl(offset, middle);
        roots[1] = excess < 0 || offset == 0 ? conjl(roots[0]) : c[0] / c[2] / creall(roots[0]);
    }
    *zeros = pair_conjugates(quotient->scope, roots, quotient->degree);
    return true;
}

static void check_range(Scope *scope, Rational zeros) {
    for (size_t k = 0; k < zeros.count; k++)
        if (!isnormal(cabs(zeros.roots[k].at)))
            scope_fail(scope, BILIN_LIMIT, "a root of this sum is too large or too small to hold");
}

Rational quotient_zeros(const Quotient *quotient) {
    Scope *scope = quotient->scope;
    Rational zeros = rational_constant(1);
    if (quotient->degree > 2 || (quotient->degree > 0 && !solve_directly(quotient, &zeros))) {
        long double complex *roots = quotient_guesses(quotient);
        long double *moves = NEW(scope, long double, quotient->degree);
        bool *done = NEW(scope, bool, quotient->degree);
        if (!iterate(quotient, roots, done, false))
            scope_fail(scope, BILIN_FAILED, "the roots of a sum of order %zu did not converge", quotient->degree);
        for (size_t i = 0; i < quotient->degree; i++) {
            moves[i] = sensitivity(quotient, roots[i]);
            done[i] = LDBL_EPSILON * moves[i] <= CONVERGED * cabsl(roots[i]);
        }
        iterate(quotient, roots, done, true); /* an exactly multiple root converges slowly, and is merged next */
        merge_clusters(quotient, roots, moves);
        const bool doubtful = settle_on_axis(quotient, roots, moves);
        zeros = pair_conjugates(scope, roots, quotient->degree);
        zeros.doubtful = doubtful;
    }
    check_range(scope, zeros);
    return zeros;
}
