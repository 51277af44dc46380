#include "analysis/walk.h"

#include "model/asymptote.h"
#include "model/atom.h"
#include "model/series.h"

#include <float.h>
#include <math.h>

/* Factors enclosed in a few seconds. */
static const double WORK_LIMIT = 6e7;

/* A logarithm comes to outweigh a constant only this close to its branch point. */
static const double LOGARITHM_REACH = 1e-200;

/* After this many halvings in a row, a walk checks that the point it stands on is not lost in rounding. */
enum { PATIENCE = 12 };

long evaluation_budget(Scope *scope, const Form *form) {
    const Reach reach = form_reach(scope, form);
    double size = 0;
    for (size_t i = 0; i < reach.form_count; i++)
        size += (double)(2 + 2 * reach.forms[i]->rational.count + 2 * reach.forms[i]->count);
    return (long)(WORK_LIMIT / size);
}

Walk walk_start(Encloser *encloser, double complex at, long *budget) {
    return (Walk){encloser, at, enclose(encloser, (Disc){at, 0, creal(at)}).value, 0, INFINITY, budget};
}

static double angle_between(double complex from, double complex to) {
    return carg(to * conj(from));
}

/* Whether the segment from value - slope to value + slope keeps more than `rest` away from 0. */
static bool keeps_clear(double complex value, double complex slope, double rest) {
    const double length = creal(slope) * creal(slope) + cimag(slope) * cimag(slope);
    const double along = length > 0 ? fmax(-1, fmin(1, -creal(value * conj(slope)) / length)) : 0;
    const double complex nearest = value + along * slope;
    return sqrt(creal(nearest) * creal(nearest) + cimag(nearest) * cimag(nearest)) > rest + DBL_EPSILON * sqrt(length);
}

static Enclosure underfoot(const Walk *walk) {
    return enclose(walk->encloser, (Disc){walk->at, 0, creal(walk->at)});
}

static bool is_lost(const Walk *walk) {
    const Enclosure point = underfoot(walk);
    return !enclosure_excludes_zero(&point);
}

bool walk_to(Walk *walk, double complex target) {
    for (int halvings = 0; walk->at != target;) {
        const double distance = cabs(target - walk->at), stride = fmin(walk->stride, distance);
        const double complex direction = (target - walk->at) / distance;
        const double complex end = stride == distance ? target : walk->at + stride * direction;
        if (end == walk->at || stride < DBL_MIN || --*walk->budget < 0)
            return false;
        const Enclosure piece =
            enclose(walk->encloser, (Disc){(walk->at + end) / 2, stride / 2, fmin(creal(walk->at), creal(end))});
        const double complex slope = piece.slope * direction;
        if (!keeps_clear(piece.value, slope, piece.rest)) {
            walk->stride = stride / (walk->at == 0 ? 8 : 2);
            if (++halvings == PATIENCE && is_lost(walk))
                return false;
            continue;
        }
        walk->turned +=
            angle_between(walk->heading, piece.value - slope) + angle_between(piece.value - slope, piece.value + slope);
        walk->heading = piece.value + slope;
        walk->at = end;
        walk->stride = stride < walk->stride ? walk->stride : stride * (halvings == 0 ? 2 : 1);
        halvings = 0;
    }
    return true;
}

double walk_angle(const Walk *walk) {
    return walk->turned + angle_between(walk->heading, underfoot(walk).value);
}

bool walk_round(Walk *walk, double complex centre, double size, const double complex *corners, size_t count) {
    walk->stride = size;
    for (size_t i = 0; i < count; i++)
        if (!walk_to(walk, centre + size * corners[i]))
            return false;
    return true;
}

Zero zero_near(Encloser *encloser, double complex at, double error, long *budget) {
    const Enclosure near = enclose(encloser, (Disc){at, error, -INFINITY});
    if (enclosure_excludes_zero(&near))
        return (Zero){at, 0, error};
    /* On the real axis, which may be a branch cut, the upper half of the square is enough. */
    const double complex square[] = {1 + I, -1 + I, -1, -1 - I, 1 - I, 1};
    bool walked = false;
    for (double size = fmax(error, 8 * DBL_EPSILON * cabs(at)); size > 0 && size < WIDEST_ZERO * cabs(at); size *= 4) {
        const bool real = fabs(cimag(at)) < size;
        const double complex centre = real ? creal(at) : at;
        Walk walk = walk_start(encloser, centre + size, budget);
        if (!walk_round(&walk, centre, size, square, real ? 3 : 6))
            continue;
        if (walked) /* the second square is well clear of the zero */
            return (Zero){centre, rint(walk_angle(&walk) / (real ? M_PI : 2 * M_PI)), size};
        walked = true;
    }
    return (Zero){at, NAN, error};
}

Zero zero_by_series(Scope *scope, const Atom *atom, double complex at) {
    Algebra algebra = algebra_start(scope, NULL);
    const Form *form = form_of_atom(&algebra, atom, 1);
    const Series series = form_series(scope, form, at);
    if (series.count == 0)
        return (Zero){at, NAN, 0};
    const double order = series.terms[0].order;
    const bool logarithmic = series.count > 1 && series.terms[1].order - order < 2 * LOGARITHM_ORDER;
    const double reach = fmin(series_reach(&series, 0.02), 0.02 * form_lowest_written_corner(scope, form));
    return (Zero){at, order, fmax(logarithmic ? 0 : reach, fmax(LOGARITHM_REACH, 1e3 * DBL_EPSILON * cabs(at)))};
}
