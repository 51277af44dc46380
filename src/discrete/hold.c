/* Time is counted in steps here, and the discrete model is first found in z - 1, so that a short step loses nothing. */
#include "discrete/hold.h"

#include "algebra/fractions.h"
#include "algebra/state_space.h"
#include "algebra/sum.h"
#include "discrete/substitute.h"
#include "model/evaluate.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* With a norm of 1/2, the Taylor series needs this many terms past an entry's first. A chain of stages has entries
 * that start late, and they decide the sampling zeros: up to DEEPEST more terms are taken for them. */
enum { TAYLOR_TERMS = 16, DEEPEST = 24 };

/* Eigenvalues lose the small zeros of a model whose poles are spread wider than this. It is converted by partial
 * fractions instead, if it has no more of them than the limit and they cancel by no more than the last factor. */
static const double WIDE_SPREAD = 1e6, FRACTION_LIMIT = 100, CANCELLATION = 1e4;

/* exp(time M) - I, where M = [A B; 0 0]. GSL's exponential would lose a small result in the I. */
static double *exponential_change(Scope *scope, const StateSpace *system, double time) {
    const size_t order = system->order, size = order + 1;
    const int n = (int)size;
    double *change = NEW(scope, double, 3 * size * size), *matrix = change + size * size,
           *product = matrix + size * size;
    double norm = 0;
    for (size_t i = 0; i < order; i++) {
        memcpy(&matrix[i * size], &system->A[i * order], order * sizeof(double));
        matrix[i * size + order] = system->B[i];
        norm = fmax(norm, time * cblas_dasum(n - 1, &matrix[i * size], 1));
    }
    const int doublings = norm > 0.5 ? ilogb(norm) + 2 : 0;
    for (size_t term = TAYLOR_TERMS + (order < DEEPEST ? order : DEEPEST); term > 0; term--) {
        const double scale = ldexp(time, -doublings) / (double)term;
        memcpy(product, matrix, size * size * sizeof(double));
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, scale, matrix, n, change, n, scale, product, n);
        memcpy(change, product, size * size * sizeof(double));
    }
    for (int k = 0; k < doublings; k++) { /* (I + X)^2 - I = X X + 2 X */
        memcpy(product, change, size * size * sizeof(double));
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, product, n, product, n, 2, change, n);
    }
    return change;
}

/* Each section gets a gain near 1 over one step, so that no state is lost beside another. `*gain` gets the rest. */
static StateSpace realize(Scope *scope, Rational rational, long double *gain) {
    const Cascade cascade = cascade_of(scope, rational);
    Stage *stages = NEW(scope, Stage, cascade.count);
    *gain = rational.gain;
    for (size_t i = 0; i < cascade.count; i++) {
        Section section = cascade.sections[i];
        section.gain = 1;
        for (int k = 0; k < section.pole_count; k++)
            section.gain *=
                fmax(1, cabs(section.poles[k])) / (k < section.zero_count ? fmax(1, cabs(section.zeros[k])) : 1);
        *gain /= section.gain;
        stages[i] = section_stage(&section);
    }
    return state_space_of_stages(scope, stages, cascade.count);
}

/* Makes the output that of a fraction of a step later, with the input held. */
static void read_later(Scope *scope, StateSpace *system, double fraction, bool held) {
    const int n = (int)system->order;
    const double *change = exponential_change(scope, system, fraction);
    const double *now = scope_copy(scope, system->C, system->order, sizeof(double));
    system->D += held ? cblas_ddot(n, now, 1, change + n, n + 1) : 0;
    cblas_dgemv(CblasRowMajor, CblasTrans, n, n, 1, change, n + 1, now, 1, 1, system->C, 1);
}

/* The sampled model as a function of z - 1: with its input held, or else made of impulses, and then short of a z. */
static Rational sample(Scope *scope, Rational rational, double later, bool held) {
    if (rational.count == 0)
        return rational;
    Root *images = NEW(scope, Root, rational.count);
    Rational poles = {.gain = 1, .roots = images};
    for (const Root *root = rational.roots; root < rational.roots + rational.count; root++) {
        const double re = creal(root->at), im = cimag(root->at), half = sin(im / 2);
        const double height = fabs(exp(re) * sin(im));
        if (root->power < 0 && re > 700)
            scope_fail(scope, BILIN_FAILED, "an unstable pole overflows within one step; use a smaller --dt");
        if (root->power < 0)
            images[poles.count++] = (Root){CMPLX(expm1(re) * cos(im) - 2 * half * half, height),
                                           -root->power * (im != 0 && height == 0 ? 2 : 1), false};
    }
    long double gain = 1;
    StateSpace system = realize(scope, rational, &gain);
    const double *change = exponential_change(scope, &system, 1);
    if (later > 0)
        read_later(scope, &system, later, held);
    for (size_t i = 0; i < system.order; i++) {
        memcpy(&system.A[i * system.order], &change[i * (system.order + 1)], system.order * sizeof(double));
        system.B[i] = held ? change[i * (system.order + 1) + system.order] : system.B[i];
    }
    Rational sampled = state_space_factors(scope, &system, &poles);
    sampled.gain *= gain;
    return sampled;
}

/* A first-order hold is z - 1 times the zero-order hold of the model's integral. */
static Rational sample_whole(Scope *scope, Rational rational, double later, bilin_method method) {
    if (method != BILIN_FOH)
        return sample(scope, rational, later, method == BILIN_ZOH);
    const Root difference = {0, 1, true};
    const Rational integral = rational_multiply(scope, rational, rational_factor(scope, 0, -1));
    return rational_multiply(scope, sample(scope, integral, later, true), (Rational){1, 1, &difference, false});
}

/* Whether the poles are far apart in size, with none hidden and no pair repeated. */
static bool is_spread(Rational rational) {
    double low = INFINITY, high = 0;
    for (const Root *root = rational.roots; root < rational.roots + rational.count; root++) {
        if (root->power > 0)
            continue;
        if ((root_width(root) == 2 && root->power < -1) || rational_power_at(rational, root->at, 1) > 0)
            return false;
        low = root->at != 0 ? fmin(low, cabs(root->at)) : low;
        high = fmax(high, cabs(root->at));
    }
    return high > WIDE_SPREAD * low && rational_order(rational, -1) <= FRACTION_LIMIT;
}

/* A real fraction of any power, or a simple one with its conjugate. */
static Rational fraction_rational(Scope *scope, const Fraction *fraction) {
    Rational term = rational_factor(scope, fraction->pole, -fraction->power);
    const long double re = creall(fraction->residue), constant = creall(fraction->residue * conj(fraction->pole));
    term.gain = cimag(fraction->pole) == 0 ? re : re != 0 ? 2 * re : -2 * constant;
    return cimag(fraction->pole) == 0 || re == 0
               ? term
               : rational_multiply(scope, term, rational_factor(scope, (double)(constant / re), 1));
}

/* Whether functions of z - 1 keep their digits in a sum, at the frequency of each pole up to 1 radian a step. */
static bool add_safely(const Rational *terms, size_t count, const Fractions *fractions) {
    for (const Fraction *f = fractions->items; f < fractions->items + fractions->count; f++) {
        const double complex at = fmin(1, f->pole != 0 ? cabs(f->pole) : 1) * CMPLX(0.1, 1);
        long double complex sum = 0;
        long double size = 0;
        for (size_t i = 0; i < count; i++) {
            const long double complex value = rational_value(terms[i], at);
            sum += value;
            size += cabsl(value);
        }
        if (!(size <= CANCELLATION * cabsl(sum)))
            return false;
    }
    return true;
}

static Rational sample_any(Scope *scope, Rational rational, double later, bilin_method method) {
    if (rational.gain == 0 || rational_degree(rational) > 0 || !is_spread(rational))
        return sample_whole(scope, rational, later, method);
    const Fractions fractions = rational_fractions(scope, rational);
    LIST(Rational) terms = {0};
    if (fractions.polynomial_count > 0)
        PUSH(scope, terms, sample_whole(scope, rational_constant(fractions.polynomial[0]), later, method));
    for (const Fraction *f = fractions.items; f < fractions.items + fractions.count; f++) {
        const Rational term = sample_whole(scope, fraction_rational(scope, f), later, method);
        if (term.gain != 0)
            PUSH(scope, terms, term);
    }
    return terms.count > 0 && add_safely(terms.items, terms.count, &fractions)
               ? rational_sum(scope, terms.items, terms.count)
               : sample_whole(scope, rational, later, method);
}

static Rational match(Scope *scope, Rational rational, double step) {
    Root *roots = NEW(scope, Root, rational.count + 1);
    Rational matched = {rational.gain, rational.count, roots, rational.doubtful};
    for (size_t k = 0; k < rational.count; k++) {
        const Root *root = &rational.roots[k];
        const double complex image = 2 / step * ctanh(root->at * step / 2);
        const bool merged = root_width(root) == 2 && cimag(image) == 0;
        roots[k] = (Root){CMPLX(creal(image), fabs(cimag(image))), root->power * (merged ? 2 : 1), root->branch};
        if (root->at != 0)
            matched.gain *= powl(cabs(root->at) / cabs(image), root->power * root_width(root));
    }
    if (rational_degree(rational) < 0) { /* one zero stays at infinity; the function of w has the others at z = -1 */
        roots[matched.count++] = (Root){2 / step, 1, true};
        matched.gain *= -step / 2;
    }
    return rational_product(scope, &matched, 1);
}

Rational hold_convert(Scope *scope, Rational rational, double delay, bilin_method method, double step) {
    const double degree = rational_degree(rational);
    if (rational.gain != 0 && degree > (method == BILIN_FOH ? 1 : method == BILIN_IMPULSE_INVARIANT ? -1 : 0))
        scope_fail(scope, BILIN_BAD_INPUT, "%s needs a model with %s; tustin takes any",
                   bilin_method_describe(method)->name,
                   method == BILIN_IMPULSE_INVARIANT ? "more poles than zeros" : "no more zeros than poles");
    if (method == BILIN_MATCHED)
        return match(scope, rational, step);
    double remainder = 0;
    const double samples = whole_steps(delay, step, &remainder) + (remainder > 0);
    const double later = remainder > 0 ? 1 - remainder / step : 0;
    const Rational in_steps = substitute_map(scope, rational, &(Map){{1 / step, 0}, 0, 0}, step);
    const Rational sampled = sample_any(scope, in_steps, later, method);
    const Rational mapped = substitute_map(scope, sampled, &(Map){{step, 0}, -1, 1}, step);
    return rational_multiply(scope, mapped, sample_delay(scope, samples - (method == BILIN_IMPULSE_INVARIANT), step));
}
