/* Starting points for the zeros of a sum of factored terms. */
#include "algebra/zeros.h"

#include <math.h>

/* From this degree on, a good start saves more than it costs. */
enum { HIGH_DEGREE = 16 };

/* Turns each guess by an angle that never repeats, and keeps the guesses off the real axis. */
static const double GOLDEN_ANGLE = 2.399963229728653;

/* The logarithms of all doubles lie within this. */
static const double LOG_RANGE = 700;

/* The size of a term on the circle |s| = exp(level), taking |s - r| as max(|s|, |r|), and that size's power of s. */
static double rough_size(const Rational *term, const double *levels, double level, double *power) {
    double size = levels[term->count];
    *power = 0;
    for (size_t k = 0; k < term->count; k++) {
        const double weight = term->roots[k].power * root_width(&term->roots[k]);
        size += weight * fmax(level, levels[k]);
        *power += level > levels[k] ? weight : 0;
    }
    return size;
}

static const double *levels_of(Scope *scope, const Rational *term) {
    double *levels = NEW(scope, double, term->count + 1);
    for (size_t k = 0; k < term->count; k++)
        levels[k] = log(cabs(term->roots[k].at));
    levels[term->count] = (double)logl(fabsl(term->gain));
    return levels;
}

/* Where one term dominates, the sum has as many zeros inside the circle as that term has (Newton's polygon). */
static void guess_by_size(const Quotient *quotient, long double complex *guesses) {
    const double **levels = NEW(quotient->scope, const double *, quotient->count + 1);
    for (size_t i = 0; i <= quotient->count; i++)
        levels[i] = levels_of(quotient->scope, i < quotient->count ? &quotient->terms[i] : &quotient->divisor);
    for (size_t n = 0; n < quotient->degree; n++) {
        double low = -LOG_RANGE, high = LOG_RANGE;
        while (high - low > 0.05) {
            const double level = (low + high) / 2;
            double largest = -INFINITY, inside = 0, power = 0;
            for (size_t i = 0; i < quotient->count; i++) {
                const double size = rough_size(&quotient->terms[i], levels[i], level, &power);
                inside = size > largest ? power : inside;
                largest = fmax(largest, size);
            }
            rough_size(&quotient->divisor, levels[quotient->count], level, &power);
            *(inside - power > (double)n ? &high : &low) = level;
        }
        guesses[n] = cexp(CMPLX(high, 1 + GOLDEN_ANGLE * (double)n));
    }
}

/* Starts beside the roots of the term of highest degree, as a root locus does. A root r of high multiplicity is a
 * delay of many samples: the zeros then lie evenly in (s + r)/(s - r), near its unit circle. */
static bool guess_by_roots(const Quotient *quotient, long double complex *guesses) {
    size_t highest = 0, n = 0;
    for (size_t i = 1; i < quotient->count; i++)
        if (rational_degree(quotient->terms[i]) > rational_degree(quotient->terms[highest]))
            highest = i;
    const Rational term = rational_cofactor(quotient->scope, quotient->terms[highest], quotient->divisor);
    for (size_t k = 0; k < term.count; k++) {
        const Root *root = &term.roots[k];
        const bool many = root->power >= HIGH_DEGREE;
        if (root->at == 0)
            continue;
        for (int copy = 0; copy < root->power * root_width(root) && n < quotient->degree; copy++, n++) {
            const double complex at = copy % 2 ? conj(root->at) : root->at;
            const double complex ring = cexp(CMPLX(-2, 2 * M_PI * (copy + 0.3)) / root->power);
            guesses[n] = many && root_width(root) == 1
                             ? at * (1 + ring) / (1 - ring)
                             : at * (1 + pow(1e-4, 1 / root->power) * cexp(CMPLX(0, 1 + GOLDEN_ANGLE * (double)n)));
        }
    }
    const size_t found = n;
    for (; n < quotient->degree && found > 0; n++)
        guesses[n] = guesses[n % found] * cexp(CMPLX(-1, GOLDEN_ANGLE * (double)n));
    return 2 * found > quotient->degree;
}

long double complex *quotient_guesses(const Quotient *quotient) {
    long double complex *guesses = NEW(quotient->scope, long double complex, quotient->degree);
    if (quotient->degree < HIGH_DEGREE || !guess_by_roots(quotient, guesses))
        guess_by_size(quotient, guesses);
    return guesses;
}
