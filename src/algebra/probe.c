/* Evaluates a sum of factored terms, and its logarithmic derivative, without multiplying anything out. */
#include "algebra/zeros.h"

#include <math.h>

#ifdef __SIZEOF_FLOAT128__
__extension__ typedef _Complex float __attribute__((mode(TC))) Wide;
#else
typedef long double complex Wide;
#endif

/* Above this power a factor is taken by its logarithm, lest it overflow. */
static const double HIGH_POWER = 128;

/* A running product is folded into its logarithm outside this range. */
static const long double LARGE = 1e600L;

static long double size_of(long double complex x) {
    return fabsl(creall(x)) + fabsl(cimagl(x));
}

static long double complex reciprocal(long double complex x) {
    return conjl(x) * (1 / (creall(x) * creall(x) + cimagl(x) * cimagl(x)));
}

/* A term is value * exp(logarithm). */
typedef struct Term {
    long double complex value, logarithm, slope;
    long double condition;
} Term;

static Term probe_term(const Rational *rational, long double complex s) {
    Term term = {rational->gain, 0, 0, 1};
    for (size_t k = 0; k < rational->count; k++) {
        const Root *root = &rational->roots[k];
        for (int side = 0; side < root_width(root); side++) {
            const long double complex factor = s - (side ? conj(root->at) : root->at), inverse = reciprocal(factor);
            term.slope += root->power * inverse;
            term.condition += fabs(root->power) * size_of(root->at) * size_of(inverse);
            if (fabs(root->power) > HIGH_POWER)
                term.logarithm += root->power * clogl(factor);
            else
                for (int copy = (int)fabs(root->power); copy > 0; copy--)
                    term.value *= root->power > 0 ? factor : inverse;
        }
        const long double size = size_of(term.value);
        if (size > LARGE || size < 1 / LARGE) {
            term.logarithm += logl(size);
            term.value /= size;
        }
    }
    return term;
}

/* f'/f of the sum in quadruple precision, which has the range of a long double and no more. */
static long double complex wide_slope(const Quotient *quotient, long double complex s) {
    Wide sum = 0, derivative = 0;
    for (size_t i = 0; i < quotient->count; i++) {
        const Rational *term = &quotient->terms[i];
        Wide value = term->gain, slope = 0;
        for (size_t k = 0; k < term->count; k++) {
            const Root *root = &term->roots[k];
            for (int side = 0; side < root_width(root); side++) {
                const Wide factor = (Wide)s - (Wide)(side ? conj(root->at) : root->at), inverse = 1 / factor;
                Wide square = root->power > 0 ? factor : inverse;
                slope += root->power * inverse;
                for (unsigned bits = (unsigned)fabs(root->power); bits > 0; bits /= 2) {
                    value = bits % 2 ? value * square : value;
                    square = bits > 1 ? square * square : square;
                }
            }
        }
        sum += value;
        derivative += value * slope;
    }
    return sum == 0 ? INFINITY : (long double complex)(derivative / sum);
}

Probe quotient_probe(const Quotient *quotient, long double complex s, bool wide) {
    long double complex sum = 0, derivative = 0;
    long double noise = 0, scale = -INFINITY;
    for (size_t i = 0; i < quotient->count; i++) {
        Term term = probe_term(&quotient->terms[i], s);
        const long double level = creall(term.logarithm);
        wide &= term.logarithm == 0;
        if (level > scale) {
            const long double shrink = i == 0 ? 0 : expl(scale - level);
            sum *= shrink;
            derivative *= shrink;
            noise *= shrink;
            scale = level;
        }
        if (term.logarithm != scale)
            term.value *= cexpl(term.logarithm - scale);
        sum += term.value;
        derivative += term.value * term.slope;
        noise += size_of(term.value) * term.condition;
    }
    Probe probe = {sum == 0 ? INFINITY : derivative * reciprocal(sum), noise / size_of(sum)};
    if (wide)
        probe.slope = wide_slope(quotient, s);
    for (size_t k = 0; k < quotient->divisor.count; k++) {
        const Root *root = &quotient->divisor.roots[k];
        for (int side = 0; side < root_width(root); side++)
            probe.slope -= root->power * reciprocal(s - (side ? conj(root->at) : root->at));
    }
    return probe;
}
