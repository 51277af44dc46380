#include "analysis/dominance.h"

#include "analysis/tail.h"

#include <float.h>
#include <math.h>

/* Powers closer than this are one; and a term must win by more than this. */
static const double SLACK = 1e-12;

/* Gains this close are equal but for rounding. */
static const double SAME_GAIN = 16 * DBL_EPSILON;

/* On the axis, log|product of (1 - r/s)^m| is second/w^2 and a rest of at most fourth/w^4, for w >= 2 largest. */
typedef struct Moments {
    double second, fourth, largest;
} Moments;

static Moments moments_of(Rational rational) {
    Moments moments = {0};
    for (const Root *root = rational.roots; root < rational.roots + rational.count; root++) {
        const double weight = root->power * root_width(root), size = cabs(root->at);
        moments.second += weight * creal(root->at * root->at) / 2;
        moments.fourth += fabs(weight) * size * size * size * size / 3;
        moments.largest = fmax(moments.largest, size);
    }
    return moments;
}

static bool is_plain_sum(const Atom *atom) {
    bool plain = atom->kind == ATOM_SUM && atom->parts[0]->delay == 0;
    for (size_t k = 0; k < atom->count; k++)
        plain &= atom->parts[k]->count == 0;
    return plain;
}

/* A bound, from `w` on, on the other terms' sizes over the first's. */
static double share_of_rest(const Atom *atom, double w) {
    const Rational first = atom->parts[0]->rational;
    const Moments own = moments_of(first);
    double share = 0;
    for (size_t k = 1; k < atom->count; k++) {
        const Rational term = atom->parts[k]->rational;
        const Moments other = moments_of(term);
        const double gap = rational_degree(term) - rational_degree(first);
        if (gap > SLACK)
            return INFINITY;
        share += exp((double)logl(fabsl(term.gain / first.gain)) + gap * log(w) +
                     fmax(0, other.second - own.second + (other.fourth + own.fourth) / w / w) / w / w);
    }
    return share;
}

static double strict_frequency(const Atom *atom) {
    double w = 0;
    for (size_t k = 0; k < atom->count; k++)
        w = fmax(w, 2 * moments_of(atom->parts[k]->rational).largest);
    if (w == 0)
        w = 1 / fmax(atom->parts[atom->count - 1]->delay, 1);
    for (int n = 0; isfinite(w) && !(share_of_rest(atom, w) < 1 - SLACK);)
        w = tail_further(w, ++n);
    return w;
}

/* Above this frequency, the logarithm of the ratio changes more slowly than the delay makes it fall to the right. */
static double outpaced_frequency(Rational ratio, double delay) {
    double change = 0;
    for (size_t k = 0; k < ratio.count; k++)
        change += 2 * fabs(ratio.roots[k].power) * root_width(&ratio.roots[k]) * cabs(ratio.roots[k].at);
    return fmax(2 * moments_of(ratio).largest, 2 * sqrt(change / delay));
}

/* Two terms that are equally large at infinity, of which the second is delayed. */
static Dominance balance(Scope *scope, const Form *first, const Form *second, double *frequency) {
    const Rational ratio = rational_divide(scope, second->rational, first->rational);
    const Rational size = rational_magnitude(scope, ratio);
    if (second->delay == 0 || ratio.count == 0 || rational_degree(ratio) != 0 || fabsl(size.gain - 1) > SAME_GAIN)
        return DOMINANCE_UNKNOWN;
    *frequency = outpaced_frequency(ratio, second->delay);
    if (size.count == 0) {
        *frequency += 4 * M_PI / second->delay; /* so as to pass one of the zeros */
        return DOMINANCE_LOSSLESS;
    }
    const Moments moments = moments_of(size);
    if (!(fabs(moments.second) > SLACK * sqrt(moments.fourth)))
        return DOMINANCE_UNKNOWN;
    *frequency = fmax(*frequency, 2 * sqrt(moments.fourth / fabs(moments.second)));
    return moments.second < 0 ? DOMINANCE_FADING : DOMINANCE_LOST;
}

Dominance first_term_dominance(Scope *scope, const Atom *atom, double *frequency) {
    if (!is_plain_sum(atom))
        return DOMINANCE_UNKNOWN;
    *frequency = strict_frequency(atom);
    if (isfinite(*frequency))
        return DOMINANCE_STRICT;
    return atom->count == 2 ? balance(scope, atom->parts[0], atom->parts[1], frequency) : DOMINANCE_UNKNOWN;
}
