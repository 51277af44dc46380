#include "analysis/census.h"

#include "analysis/axis_walk.h"
#include "analysis/locate.h"
#include "analysis/tail.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <math.h>

/* Delays count as commensurate if the longest is at most this many times their common measure. */
static const double MEASURE_LIMIT = 5000;

/* Echoes without a period are searched over this many turns of their longest delay. */
static const double SEARCH_TURNS = 500;

/* Where zeros cannot be counted, one that proves instability is looked for over this many turns of the longest delay.
 */
static const double WITNESS_TURNS = 50;

/* Where a delay has turned by more radians than this, its rounding puts zeros on the axis that are merely near it. */
static const double BLURRED_ANGLE = 1e4;

/* A search begins this far left of the axis, relative to its height, so as to meet zeros on the axis. */
static const double OVERLAP = 1e-10;

static Census unknown(const char *trouble) {
    return (Census){.kind = CENSUS_UNKNOWN, .trouble = trouble};
}

static Census infinite(const char *trouble) {
    return (Census){.kind = CENSUS_INFINITE, .trouble = trouble};
}

double form_period(Scope *scope, const Form *form) {
    Form inner = *form;
    inner.delay = 0;
    double *delays = NULL;
    const size_t count = form_delays(scope, &inner, &delays);
    const double measure = common_measure(delays, count, MEASURE_LIMIT);
    return measure > 0 ? 2 * M_PI / measure : 0;
}

static long budget_of(Scope *scope, const Atom *atom) {
    Algebra algebra = algebra_start(scope, NULL);
    return evaluation_budget(scope, form_of_atom(&algebra, atom, 1));
}

/* The angle at j w of a sum whose first term outweighs the rest from there on, continued from far out on the right. */
static double angle_by_first_term(const Atom *atom, const Walk *walk) {
    const Rational first = atom->parts[0]->rational;
    double angle = 0;
    for (const Root *root = first.roots; root < first.roots + first.count; root++)
        angle +=
            root->power * (carg(walk->at - root->at) + (root_width(root) == 2 ? carg(walk->at - conj(root->at)) : 0));
    return angle + remainder(carg(enclose_point(walk->encloser, walk->at).value) - angle, 2 * M_PI);
}

/* By symmetry, the count is the angle turned round the first quadrant's boundary, over pi. */
static Census count_by_walking(Scope *scope, const Atom *atom, double radius, bool by_first_term) {
    long budget = budget_of(scope, atom);
    AxisWalk axis = axis_walk_start(scope, atom, radius / 2, &budget);
    const double along_axis = axis_walk_to(&axis, radius);
    double outside = NAN;
    if (by_first_term) {
        outside = angle_by_first_term(atom, &axis.walk);
    } else {
        Walk walk = walk_start(axis.walk.encloser, radius, &budget);
        if (walk_to(&walk, CMPLX(radius, radius)) && walk_to(&walk, CMPLX(0, radius)))
            outside = walk_angle(&walk);
    }
    const double count = (outside - along_axis) / M_PI;
    if (!(fabs(count - rint(count)) < 1e-3 && count > -0.5))
        return unknown(budget < 0 ? "it turns too many times along the axis to be followed"
                                  : "its value on the axis is lost in rounding");
    if (count > 0.5 && axis.passed.count > 0 &&
        cimag(axis.passed.items[axis.passed.count - 1].at) * atom->parts[atom->count - 1]->delay > BLURRED_ANGLE)
        return unknown("some are too close to the axis to tell their side");
    return (Census){CENSUS_FINITE, rint(count), axis.passed, .radius = radius};
}

static bool search_right(Scope *scope, const Atom *atom, double width, double height, Zeros *zeros) {
    long budget = budget_of(scope, atom);
    Zeros found = {0};
    const bool complete =
        locate_zeros(scope, atom, (Box){-OVERLAP * fmin(width, height), width, 0, height}, &found, &budget);
    for (size_t i = 0; i < found.count; i++)
        if (creal(found.items[i].at) >= 0)
            PUSH(scope, *zeros, found.items[i]);
    return complete;
}

bool census_locate(Scope *scope, const Atom *atom, Census *census) {
    const double radius = tail_radius(scope, atom, 0, 0), reach = isfinite(radius) ? radius : census->radius;
    Zeros found = {0};
    const Form *last = atom->parts[atom->count - 1];
    /* Close to a neutral loop's limit the radius is far beyond the zeros, so the search widens until it has them. */
    for (double size = fmin(reach, last->delay > 0 ? 2 * census->radius : reach); size < 8 * reach; size *= 8) {
        found.count = 0;
        double count = 0;
        if (!search_right(scope, atom, size, size, &found))
            return false;
        for (size_t i = 0; i < found.count; i++)
            count += creal(found.items[i].at) > 0
                         ? found.items[i].multiplicity * (cimag(found.items[i].at) != 0 ? 2 : 1)
                         : 0;
        if (count != census->count)
            continue;
        for (size_t i = 0; i < found.count; i++)
            if (creal(found.items[i].at) > 0)
                PUSH(scope, census->places, found.items[i]);
        census->count = 0;
        return true;
    }
    return false;
}

/* A lower bound on the size of periodic echoes along the axis, and so, having no zeros there, to the right of it. */
static double least_size(Scope *scope, const Form *echoes, double period) {
    Encloser *encloser = encloser_new(scope, echoes);
    long budget = evaluation_budget(scope, echoes);
    double least = INFINITY;
    for (double w = 0, stride = period; w < period / 2; budget--) {
        const Enclosure piece = enclose(encloser, (Disc){CMPLX(0, w + stride / 2), stride / 2, 0});
        const bool tight = enclosure_spread(&piece) < cabs(piece.value) / 2;
        if (budget < 0)
            return 0;
        least = tight ? fmin(least, (cabs(piece.value) - enclosure_spread(&piece)) * exp(piece.level)) : least;
        w += tight ? stride : 0;
        stride *= tight ? 1.5 : 0.5;
    }
    return least;
}

/* Finds where the echoes vanish in the closed right half-plane, over one period. Returns whether it surely did. */
static bool find_chain(Scope *scope, const Form *echoes, double period, Zeros *places) {
    double *delays = NULL;
    const size_t count = form_delays(scope, echoes, &delays);
    bool complete = count > 0;
    for (const Factor *factor = echoes->factors; complete && factor != form_factors_end(echoes); factor++) {
        if (factor->atom->kind == ATOM_EXP)
            continue;
        double width = 1 / delays[count - 1];
        while (width < 1e3 / delays[0] && isinf(tail_radius(scope, factor->atom, width, 0)))
            width *= 2;
        const double height = period > 0 ? 1.01 * period : 2 * M_PI * SEARCH_TURNS / delays[count - 1];
        complete = width < 1e3 / delays[0] && search_right(scope, factor->atom, width, height, places);
    }
    return complete && period > 0;
}

/* The census of an atom in which no single term wins at high frequency. */
static Census count_neutral(Algebra *algebra, const Atom *atom, double period) {
    Scope *scope = algebra->scope;
    const Form *form = form_of_atom(algebra, atom, 1), *echoes = form_asymptote(algebra, form).echoes;
    if (echoes != NULL && echoes->delay > 0)
        return infinite("a delayed term of the denominator grows faster with frequency than the others");
    if (echoes == NULL || echoes->count == 0)
        return unknown("no bound was found on how far out its zeros can lie");
    Census census = {CENSUS_CHAIN, .pure = form_same_shape(form, echoes) && period > 0};
    const bool complete = find_chain(scope, echoes, period > 0 ? period : form_period(scope, echoes), &census.places);
    if (census.places.count > 0) {
        census.pure &= complete;
        return census;
    }
    const double least = complete ? least_size(scope, echoes, form_period(scope, echoes)) : 0;
    const double radius = least > 0 ? tail_radius(scope, atom, 0, least) : INFINITY;
    if (isinf(radius))
        return unknown("its delayed terms together outweigh the rest at high frequency, so that an arbitrarily small "
                       "change of the delays can make it unstable");
    census = count_by_walking(scope, atom, radius, false);
    census.fragile = true;
    return census;
}

static Census count_without_cuts(Algebra *algebra, const Atom *atom, double period) {
    double radius = INFINITY;
    const Dominance dominance = first_term_dominance(algebra->scope, atom, &radius);
    if (dominance == DOMINANCE_LOST)
        return infinite("the delayed term is the larger at high frequency, if only just");
    if (dominance == DOMINANCE_UNKNOWN)
        radius = tail_radius(algebra->scope, atom, 0, 0);
    if (isinf(radius))
        return count_neutral(algebra, atom, period);
    Census census = count_by_walking(algebra->scope, atom, radius, dominance != DOMINANCE_UNKNOWN);
    census.dominance = dominance;
    return census;
}

void census_find_witnesses(Algebra *algebra, const Atom *atom, Zeros *places) {
    const Form *form = form_of_atom(algebra, atom, 1);
    double *delays = NULL;
    const size_t count = form_delays(algebra->scope, form, &delays);
    const double size = count > 0 ? 2 * M_PI * WITNESS_TURNS / delays[count - 1]
                                  : WITNESS_TURNS * form_corners(algebra->scope, form).high;
    long budget = evaluation_budget(algebra->scope, form) / 16;
    Zeros found = {0};
    locate_zeros(algebra->scope, atom, (Box){0, size, 0, size}, &found, &budget);
    for (size_t i = 0; i < found.count; i++)
        if (creal(found.items[i].at) > 0)
            PUSH(algebra->scope, *places, found.items[i]);
}

Census atom_census(Algebra *algebra, const Atom *atom, double period, bool cuts) {
    if (!cuts) {
        Census census = count_without_cuts(algebra, atom, period);
        if (census.kind == CENSUS_UNKNOWN)
            census_find_witnesses(algebra, atom, &census.places);
        return census;
    }
    Census census = {CENSUS_FINITE, .radius = tail_radius(algebra->scope, atom, 0, 0)};
    if (isinf(census.radius) || !search_right(algebra->scope, atom, census.radius, census.radius, &census.places))
        return unknown("its zeros could not be told apart");
    return census;
}
