#include "analysis/coast.h"

#include <math.h>

/* A step shorter than this many radians of the longest delay gains nothing over walking. */
static const double SHORTEST = 1;

/* A delayed term is followed for no more radians than this. Beyond, the zeros near a crossover are closer to the axis
 * than the rounding of its angle, and cannot be counted. */
static const double LONGEST = 1e7;

/* The sizes of the other terms over that of the largest. */
typedef struct Shares {
    size_t count;
    Encloser **ratios;
} Shares;

static const Form *largest_term(Scope *scope, const Atom *atom, double complex at) {
    const Form *largest = atom->parts[0];
    double top = -INFINITY;
    for (size_t k = 0; k < atom->count; k++) {
        const Enclosure term = enclose_point(encloser_new(scope, atom->parts[k]), at);
        if (log(cabs(term.value)) + term.level > top) {
            top = log(cabs(term.value)) + term.level;
            largest = atom->parts[k];
        }
    }
    return largest;
}

static Shares shares_of(Algebra *algebra, const Atom *atom, const Form *largest) {
    Shares shares = {0, NEW(algebra->scope, Encloser *, atom->count)};
    for (size_t k = 0; k < atom->count; k++)
        if (atom->parts[k] != largest)
            shares.ratios[shares.count++] =
                encloser_of_size(algebra->scope, form_divide(algebra, atom->parts[k], largest));
    return shares;
}

static bool outweighed(const Shares *shares, double w, double stride) {
    double total = 0;
    for (size_t k = 0; k < shares->count && total < 1; k++)
        total += exp(enclose_log_size(shares->ratios[k], w, stride));
    return total < 1;
}

static double furthest(const Shares *shares, double w, double end, double shortest, long *budget) {
    for (double stride = w; w < end && stride >= shortest && --*budget >= 0;) {
        const double next = fmin(w + stride, end);
        const bool clear = next > w && outweighed(shares, w, next - w);
        w = clear ? next : w;
        stride *= clear ? 1.5 : 0.5;
    }
    return w;
}

/* The angle of the sum less that of its term, of which `bare` walks the part without the delay. */
static double lead_over(const Walk *sum, const Walk *bare, double delay) {
    const double complex ratio =
        enclose_point(sum->encloser, bare->at).value * conj(enclose_point(bare->encloser, bare->at).value);
    return remainder(carg(ratio) + delay * cimag(bare->at), 2 * M_PI);
}

void coast_to(Scope *scope, const Atom *atom, Walk *walk, double end) {
    const Mark mark = scope_mark(scope);
    Algebra algebra = algebra_start(scope, NULL);
    const Form *term = largest_term(scope, atom, walk->at);
    const Shares shares = shares_of(&algebra, atom, term);
    const double from = cimag(walk->at), last = term->delay > 0 ? fmin(end, LONGEST / term->delay) : end;
    const double to = furthest(&shares, from, last, SHORTEST / atom->parts[atom->count - 1]->delay, walk->budget);
    Walk bare = walk_start(encloser_new(scope, form_with_delay(&algebra, term, 0)), walk->at, walk->budget);
    const double before = walk_angle(walk) - lead_over(walk, &bare, term->delay);
    if (to > from && walk_to(&bare, CMPLX(0, to))) {
        const double turned =
            before + walk_angle(&bare) - term->delay * (to - from) + lead_over(walk, &bare, term->delay);
        *walk = walk_start(walk->encloser, bare.at, walk->budget);
        walk->turned = turned;
    }
    if (to >= last && last < end)
        *walk->budget = -1;
    scope_release(scope, mark);
}
