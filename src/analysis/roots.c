/* The plane is searched in strips from right to left, each as high as a zero in it can lie, until enough are found. */
#include "analysis/roots.h"

#include "analysis/census.h"
#include "analysis/locate.h"
#include "analysis/plane.h"
#include "analysis/singular.h"
#include "analysis/tail.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <stdlib.h>

/* The search ends this many times further out than the highest corner frequency. Without a delay it ends at BARREN
 * times that, or times the leftmost pole found: the poles of diffusion come at ratios of 9 or less. */
static const double DEPTH = 1e7, BARREN = 200;

/* Towards a neutral chain strips grow ever higher. They are given up past this many turns of the longest delay for
 * each pole wanted. */
static const double TURN_LIMIT = 200;

/* A chain is searched this far to the left, over the longest delay. */
static const double CHAIN_WIDTH = 4;

/* Real parts this close, relative to the poles' size, are equal. */
static const double SAME_LINE = 1e-13;

enum { STRIP_LIMIT = 200, NARROWING_LIMIT = 10 };

typedef struct Hunt {
    Algebra *algebra;
    const Form *form;
    Branches branches;
    Zeros places;
    size_t judged; /* how many of the places have been turned into poles */
    LIST(double complex) poles;
    long budget;
    double longest; /* delay in the denominator, or 0 */
    bool complete;
} Hunt;

double spectral_radius(Rational rational, double step) {
    double radius = rational_degree(rational) > 0 ? 1 : 0;
    for (const Root *root = rational.roots; root < rational.roots + rational.count; root++)
        if (root->power < 0)
            radius = fmax(radius, creal(root->at) == 0 ? 1 : cabs(plane_point(root->at, step)));
    return radius;
}

static bool makes_poles(const Factor *factor) {
    return factor_has_zeros(factor, -1) && is_whole(factor->power);
}

static double radius_from(const Hunt *hunt, double left) {
    double radius = 0;
    for (size_t k = 0; k < hunt->form->count; k++)
        if (makes_poles(&hunt->form->factors[k]))
            radius = fmax(radius, tail_radius(hunt->algebra->scope, hunt->form->factors[k].atom, left, 0));
    return radius;
}

static void judge_places(Hunt *hunt) {
    Scope *scope = hunt->algebra->scope;
    for (; hunt->judged < hunt->places.count; hunt->judged++) {
        const Pole pole = form_pole_at(scope, hunt->form, &hunt->branches, hunt->places.items[hunt->judged]);
        hunt->complete &= !isnan(pole.order) || branches_hold(&hunt->branches, pole.at);
        for (int copy = 0; is_whole(pole.order) && copy < fmin(pole.order, ORDER_LIMIT); copy++) {
            PUSH(scope, hunt->poles, pole.at);
            if (cimag(pole.at) != 0)
                PUSH(scope, hunt->poles, conj(pole.at));
        }
    }
}

static void search(Hunt *hunt, Box box) {
    for (size_t k = 0; k < hunt->form->count; k++)
        if (makes_poles(&hunt->form->factors[k]))
            hunt->complete &=
                locate_zeros(hunt->algebra->scope, hunt->form->factors[k].atom, box, &hunt->places, &hunt->budget);
    judge_places(hunt);
}

static size_t count_from(const Hunt *hunt, double left) {
    size_t count = 0;
    for (size_t i = 0; i < hunt->poles.count; i++)
        count += creal(hunt->poles.items[i]) >= left;
    return count;
}

/* Whether the denominator is made of delays alone, with a period: all its zeros then repeat those of one period. */
static bool is_periodic(const Hunt *hunt) {
    bool periodic = form_period(hunt->algebra->scope, hunt->form) > 0;
    for (size_t k = 0; k < hunt->form->count && periodic; k++) {
        const Form *atom = form_of_atom(hunt->algebra, hunt->form->factors[k].atom, 1);
        const Form *echoes = form_asymptote(hunt->algebra, atom).echoes;
        periodic = !makes_poles(&hunt->form->factors[k]) || (echoes != NULL && form_same_shape(atom, echoes));
    }
    return periodic;
}

/* Beside a chain there may be no rightmost pole. Those of lowest frequency are taken, between two lines. */
static void search_chain(Hunt *hunt, double left, double right, size_t wanted) {
    const double period = fmax(form_period(hunt->algebra->scope, hunt->form), 2 * M_PI / hunt->longest);
    const double height = period * ((double)wanted / 2 + 1);
    const bool periodic = is_periodic(hunt);
    hunt->budget = evaluation_budget(hunt->algebra->scope, hunt->form);
    search(hunt,
           (Box){left, fmin(right, fmax(height, form_corners(hunt->algebra->scope, hunt->form).high)), 0, height});
    hunt->complete &= periodic;
}

/* A line right of which the poles are bounded, and if possible no higher than `highest`. Infinite if there is none. */
static double first_line(const Hunt *hunt, double width, double furthest, double highest) {
    double right = 0;
    for (; isinf(radius_from(hunt, right)); right = 2 * right + width)
        if (right > furthest)
            return INFINITY;
    for (double height = radius_from(hunt, right); height > highest; right += 1 / hunt->longest) {
        const double lower = radius_from(hunt, right + 1 / hunt->longest);
        if (!(lower < height))
            break;
        height = lower;
    }
    return right;
}

static double last_line(const Hunt *hunt, double corner) {
    double furthest = corner;
    for (size_t i = 0; i < hunt->poles.count; i++)
        furthest = fmax(furthest, cabs(hunt->poles.items[i]));
    return hunt->longest > 0 ? -DEPTH * corner : -BARREN * furthest;
}

static void search_strips(Hunt *hunt, size_t wanted) {
    const Band corners = form_corners(hunt->algebra->scope, hunt->form);
    const double highest = hunt->longest > 0 ? 2 * M_PI * TURN_LIMIT * (double)wanted / hunt->longest : INFINITY;
    double width = hunt->longest > 0 ? fmin(corners.low, 1 / hunt->longest) : corners.low;
    double right = first_line(hunt, width, DEPTH * corners.high, highest);
    if (isinf(right)) {
        if (hunt->longest > 0)
            search_chain(hunt, -CHAIN_WIDTH / hunt->longest, INFINITY, wanted);
        hunt->complete = false;
        return;
    }
    double height = radius_from(hunt, right);
    search(hunt, (Box){right, fmax(height, 2 * right), 0, height});
    int narrowed = 0;
    for (int strip = 0; strip < STRIP_LIMIT && narrowed < NARROWING_LIMIT && hunt->complete; strip++) {
        if (count_from(hunt, right) >= wanted)
            return;
        if (right < last_line(hunt, corners.high)) {
            scope_note(hunt->algebra->scope, "the search for poles ended at a real part of %.2g", right);
            return;
        }
        const double next = radius_from(hunt, right - width);
        if (isinf(next) || (next > highest && next > 2 * height)) {
            width /= 2;
            narrowed++;
            continue;
        }
        search(hunt, (Box){right - width, right, 0, next});
        right -= width;
        width *= narrowed == 0 && (hunt->longest == 0 || width * hunt->longest < 1 || next < 2 * height) ? 2 : 1;
        height = next;
    }
    if (hunt->longest > 0)
        search_chain(hunt, right - CHAIN_WIDTH / hunt->longest, right, wanted);
    else
        hunt->complete = false;
}

/* Sorts, with poles on one vertical line by rising frequency. */
static void sort_poles(double complex *poles, size_t count) {
    qsort(poles, count, sizeof *poles, compare_rightmost);
    for (size_t i = 1; i < count; i++)
        if (creal(poles[i - 1]) - creal(poles[i]) <= SAME_LINE * (cabs(poles[i]) + cabs(poles[i - 1])))
            poles[i] = CMPLX(creal(poles[i - 1]), cimag(poles[i]));
    qsort(poles, count, sizeof *poles, compare_rightmost);
}

Poles rightmost_poles(Algebra *algebra, const Form *form, size_t wanted) {
    Scope *scope = algebra->scope;
    Poles poles = {.complete = true};
    if (form->count == 0) {
        poles.count = rational_list(scope, form->rational, -1, &poles.items);
        return poles;
    }
    Hunt hunt = {algebra, form, form_branches(scope, form), .budget = evaluation_budget(scope, form), .complete = true};
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if (root->power < 0)
            add_place(scope, &hunt.places, (Zero){root->at, 0, 0});
    for (size_t k = 0; k < form->count; k++) {
        double *delays = NULL;
        const size_t count = form_delays(scope, form_of_atom(algebra, form->factors[k].atom, 1), &delays);
        if (makes_poles(&form->factors[k]) && count > 0)
            hunt.longest = fmax(hunt.longest, delays[count - 1]);
    }
    judge_places(&hunt);
    const double whole_plane = radius_from(&hunt, -INFINITY);
    if (isfinite(whole_plane))
        search(&hunt, (Box){-whole_plane, whole_plane, 0, whole_plane});
    else
        search_strips(&hunt, wanted);
    if (hunt.poles.count > 0)
        sort_poles(hunt.poles.items, hunt.poles.count);
    return (Poles){hunt.poles.count, hunt.poles.items, hunt.complete};
}
