/* Boxes are halved until an enclosure shows that each has no zero, or one alone, which Newton's method then finds. */
#include "analysis/locate.h"

#include "algebra/sum.h"
#include "analysis/singular.h"

#include <float.h>
#include <math.h>

enum { NEWTON_LIMIT = 20, RING_POINTS = 32 };

/* From this order on, a sum's terms change much faster than their ratios do. */
enum { HIGH_ORDER = 8 };

/* Comparing a zero with this many others costs about as much as one enclosure. */
enum { COMPARISONS = 64 };

typedef struct Search {
    Scope *scope;
    Encloser *encloser;
    Encloser *ratio; /* of a sum of high order to its first term, or NULL */
    Zeros *zeros;
    Zeros settled; /* discs that are known to hold nothing more */
    long *budget;
    bool resolved;
} Search;

static double complex clamp(double complex s, const Box *box) {
    return CMPLX(fmax(box->left, fmin(box->right, creal(s))), fmax(box->bottom, fmin(box->top, cimag(s))));
}

static void record(Search *search, Zero zero) {
    zero.at = CMPLX(fabs(creal(zero.at)) <= zero.reach ? 0 : creal(zero.at),
                    cimag(zero.at) <= zero.reach ? 0 : cimag(zero.at));
    add_place(search->scope, search->zeros, zero);
    *search->budget -= (long)(search->zeros->count / COMPARISONS);
}

/* Iterates within the box, which no branch cut crosses. Returns whether it came to a zero. */
static bool newton(Search *search, const Box *box, double complex s) {
    for (int n = 0; n < NEWTON_LIMIT; n++) {
        const Enclosure point = enclose_point(search->encloser, s);
        const double complex step = point.value / point.slope, next = clamp(s - step, box);
        const double error = point.rest / cabs(point.slope) + 2 * DBL_EPSILON * cabs(s);
        if (cabs(step) <= error && isfinite(error)) {
            record(search, (Zero){next, 1, 2 * error});
            return true;
        }
        if (!(cabs(next - s) > cabs(step) / 100))
            break;
        s = next;
    }
    return false;
}

/* A multiple zero is the mean of s f'/f on a circle around it, which is far more accurate than f is small. */
static double complex centre_of(Search *search, Zero zero) {
    for (double radius = 0.03 * cabs(zero.at); radius > 2 * zero.reach; radius /= 10) {
        double complex count = 0, moment = 0;
        for (int n = 0; n < RING_POINTS; n++) {
            const double complex offset = radius * cexp(CMPLX(0, 2 * M_PI * (n + 0.5) / RING_POINTS));
            const Enclosure point = enclose_point(search->encloser, zero.at + offset);
            count += offset * point.slope / point.value / RING_POINTS;
            moment += offset * offset * point.slope / point.value / RING_POINTS;
        }
        if (cabs(count - zero.multiplicity) < 1e-8)
            return zero.at + moment / zero.multiplicity;
    }
    return zero.at;
}

/* Takes a box where the function is lost in rounding as one zero. */
static void take_cluster(Search *search, double complex centre, double radius) {
    Zero zero = zero_near(search->encloser, centre, radius, search->budget);
    search->resolved &= !isnan(zero.multiplicity);
    PUSH(search->scope, search->settled, zero);
    if (zero.multiplicity > 0) {
        zero.at = centre_of(search, zero);
        record(search, zero);
    }
}

static bool is_clear(Search *search, Disc disc) {
    for (size_t i = 0; i < search->settled.count; i++)
        if (cabs(disc.centre - search->settled.items[i].at) + disc.radius <= search->settled.items[i].reach)
            return true;
    if (search->ratio == NULL)
        return false;
    const Enclosure ratio = enclose(search->ratio, disc);
    return enclosure_excludes_zero(&ratio);
}

/* Returns whether nothing is left to find in the box. */
static bool examine(Search *search, const Box *box) {
    const double complex centre = CMPLX((box->left + box->right) / 2, (box->bottom + box->top) / 2);
    const double radius = hypot(box->right - box->left, box->top - box->bottom) / 2;
    if (is_clear(search, (Disc){centre, radius, box->left}))
        return true;
    const Enclosure whole = enclose(search->encloser, (Disc){centre, radius, box->left});
    if (enclosure_excludes_zero(&whole))
        return true;
    if (whole.rest < cabs(whole.slope) / 8) { /* by Rouche's theorem, a disc twice as wide may hold just one zero */
        const Enclosure wide = enclose(search->encloser, (Disc){centre, 2 * radius, -INFINITY});
        if (cabs(wide.value) + wide.rest < cabs(wide.slope) && newton(search, box, centre))
            return true;
    }
    if (radius > 1e-3 * cabs(centre) && radius > DBL_MIN)
        return false;
    const Enclosure point = enclose_point(search->encloser, centre);
    if (cabs(point.value) > 2 * point.rest && radius > 4 * DBL_EPSILON * cabs(centre))
        return false;
    if (cabs(point.slope) * 1e-9 * cabs(centre) > point.rest && radius > 1e-9 * cabs(centre))
        return false; /* a simple zero that happens to be at the centre */
    take_cluster(search, centre, radius);
    return true;
}

/* At 0 and at branch points a series decides, since an enclosure there may not tighten. */
static void settle_by_series(Search *search, const Atom *atom, double complex at, const Box *region) {
    const Enclosure point = enclose(search->encloser, (Disc){at, 0, creal(at)});
    if (enclosure_excludes_zero(&point))
        return;
    const Zero zero = zero_by_series(search->scope, atom, at);
    if (cabs(clamp(at, region) - at) > zero.reach)
        return;
    search->resolved &= !isnan(zero.multiplicity);
    PUSH(search->scope, search->settled, zero);
    if (zero.multiplicity > 0)
        add_place(search->scope, search->zeros, (Zero){at, zero.multiplicity, 0});
}

/* The terms have no root in common, so the ratio is unbounded wherever the first term vanishes. */
static Encloser *ratio_encloser(Algebra *algebra, const Atom *atom) {
    Scope *scope = algebra->scope;
    const Rational first = atom->parts[0]->rational;
    if (atom->kind != ATOM_SUM || rational_order(first, 1) < HIGH_ORDER)
        return NULL;
    const Form **parts = NEW(scope, const Form *, atom->count);
    for (size_t k = 0; k < atom->count; k++)
        parts[k] =
            form_with_rational(algebra, atom->parts[k], rational_cofactor(scope, atom->parts[k]->rational, first));
    Atom *ratio = scope_copy(scope, atom, 1, sizeof *atom);
    ratio->parts = parts;
    return encloser_of_atom(scope, ratio);
}

bool locate_zeros(Scope *scope, const Atom *atom, Box region, Zeros *zeros, long *budget) {
    Algebra algebra = algebra_start(scope, NULL);
    const Branches branches = form_branches(scope, form_of_atom(&algebra, atom, 1));
    Search search = {scope, encloser_of_atom(scope, atom), ratio_encloser(&algebra, atom), zeros, {0}, budget, true};
    for (size_t i = 0; i <= branches.points.count; i++)
        settle_by_series(&search, atom, i < branches.points.count ? branches.points.items[i] : 0, &region);
    LIST(Box) boxes = {0};
    PUSH(scope, boxes, region);
    while (boxes.count > 0 && search.resolved && --*budget >= 0) {
        Box box = boxes.items[--boxes.count], other = box;
        size_t cut = 0; /* each branch cut runs left from its point */
        while (cut < branches.points.count &&
               !(cimag(branches.points.items[cut]) > box.bottom && cimag(branches.points.items[cut]) <= box.top))
            cut++;
        if (cut < branches.points.count) {
            other.bottom = cimag(branches.points.items[cut]);
            box.top = nextafter(other.bottom, 0);
        } else if (examine(&search, &box)) {
            continue;
        } else if (box.right - box.left > box.top - box.bottom) {
            box.right = other.left = (box.left + box.right) / 2;
        } else {
            box.top = other.bottom = (box.bottom + box.top) / 2;
        }
        PUSH(scope, boxes, other);
        PUSH(scope, boxes, box);
    }
    return boxes.count == 0 && search.resolved;
}
