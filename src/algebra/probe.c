/* Evaluates a sum of factored terms, and its logarithmic derivative, without multiplying anything out. */
#include "algebra/zeros.h"

#include <math.h>

#ifdef __SIZEOF_FLOAT128__
__extension__ typedef _Complex float __attribute__((mode(TC))) Wide;
#else
typedef long double complex Wide;
#endif

/* A number is folded into its exponent outside this range, so that the product of two cannot overflow. */
static const long double LARGE = 1e600L;

static long double size_of(long double complex x) {
    return fabsl(creall(x)) + fabsl(cimagl(x));
}

static long double complex reciprocal(long double complex x) {
    return conjl(x) * (1 / (creall(x) * creall(x) + cimagl(x) * cimagl(x)));
}

/* mantissa * 2^exponent */
typedef struct Huge {
    long double complex mantissa;
    long exponent;
} Huge;

static inline Huge in_range(Huge x) {
    const long double size = size_of(x.mantissa);
    if ((size < LARGE && size > 1 / LARGE) || !isnormal(size))
        return x;
    return (Huge){x.mantissa * scalbnl(1, -ilogbl(size)), x.exponent + ilogbl(size)};
}

static Huge times(Huge a, Huge b) {
    return in_range((Huge){a.mantissa * b.mantissa, a.exponent + b.exponent});
}

static Huge times_power(Huge product, long double complex factor, unsigned long power) {
    for (Huge square = {factor, 0}; power > 0; power /= 2) {
        product = power % 2 ? times(product, square) : product;
        square = power > 1 ? times(square, square) : square;
    }
    return product;
}

typedef struct Term {
    Huge value;
    long double complex slope;
    long double condition;
} Term;

static Term probe_term(const Rational *rational, long double complex s) {
    Term term = {{rational->gain, 0}, 0, 1};
    for (size_t k = 0; k < rational->count; k++) {
        const Root *root = &rational->roots[k];
        const double power = fabs(root->power);
        for (int side = 0; side < root_width(root); side++) {
            const long double complex factor = s - (side ? conj(root->at) : root->at), inverse = reciprocal(factor);
            term.slope += root->power * inverse;
            term.condition += power * size_of(root->at) * size_of(inverse) + (power - 1);
            if (power == 1)
                term.value.mantissa *= root->power > 0 ? factor : inverse;
            else
                term.value = times_power(term.value, root->power > 0 ? factor : inverse, (unsigned long)power);
        }
        term.value = in_range(term.value);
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
    long double noise = 0;
    long exponent = 0; /* of all three */
    for (size_t i = 0; i < quotient->count; i++) {
        const Term term = probe_term(&quotient->terms[i], s);
        long double complex value = term.value.mantissa;
        wide &= term.value.exponent == 0;
        if (i == 0 || term.value.exponent > exponent) {
            const long double shrink = i == 0 ? 0 : scalblnl(1, exponent - term.value.exponent);
            sum *= shrink;
            derivative *= shrink;
            noise *= shrink;
            exponent = term.value.exponent;
        } else if (term.value.exponent < exponent) {
            value *= scalblnl(1, term.value.exponent - exponent);
        }
        sum += value;
        derivative += value * term.slope;
        noise += size_of(value) * term.condition;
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
