/* The fit of a fractional model has poles and zeros by turns over many decades. Joining each zero to its nearest pole
 * may then make every section a lead, and leave one vast lag whose rounding they amplify. Here the slowest zeros go
 * with the slowest poles, so that each section follows the slope of the whole; and the fastest section comes first. */
#include "fitting/arrange.h"

#include "discrete/recursion.h"
#include "discrete/substitute.h"

#include <math.h>
#include <stdlib.h>

/* Two real roots, a conjugate pair, or the real root that is left over. */
typedef struct Couple {
    int count;
    double complex roots[2];
} Couple;

typedef LIST(Couple) Couples;

static int compare_sizes(const void *a, const void *b) {
    const double x = cabs(*(const double complex *)a), y = cabs(*(const double complex *)b);
    return (x > y) - (x < y);
}

/* By rising size, but for the one that is left over, which is last. */
static Couples couple_roots(Scope *scope, Rational rational, int sign) {
    double complex *roots = NULL;
    const size_t count = rational_list(scope, rational, sign, &roots);
    qsort(roots, count, sizeof *roots, compare_sizes);
    Couples couples = {0};
    Couple waiting = {0};
    for (size_t i = 0; i < count; i++) {
        if (cimag(roots[i]) > 0)
            PUSH(scope, couples, (Couple){2, {roots[i], conj(roots[i])}});
        else if (cimag(roots[i]) == 0)
            waiting.roots[waiting.count++] = roots[i];
        if (waiting.count == 2 || (waiting.count == 1 && i + 1 == count)) {
            PUSH(scope, couples, waiting);
            waiting.count = 0;
        }
    }
    return couples;
}

/* Multiplies by a couple's factors to a power, each over its straight-line size at the corner. */
static Rational times_couple(Scope *scope, Rational section, Couple couple, double power, double corner) {
    for (int k = 0; k < couple.count; k++) {
        if (cimag(couple.roots[k]) >= 0)
            section = rational_multiply(scope, section, rational_factor(scope, couple.roots[k], power));
        section.gain /= pow(fmax(corner, cabs(couple.roots[k])), power);
    }
    return section;
}

Chain arrange_by_speed(Scope *scope, Rational rational, double step) {
    rational = rational_reduce(scope, rational);
    Chain chain = {.delay = take_sample_delay(scope, &rational, step)};
    const Couples poles = couple_roots(scope, rational, -1), zeros = couple_roots(scope, rational, 1);
    Stage *stages = NEW(scope, Stage, poles.count + 1), *one = NULL;
    long double gain = rational.gain;
    for (size_t i = 0; i < poles.count; i++) {
        const double size = fmax(cabs(poles.items[i].roots[0]), cabs(poles.items[i].roots[1]));
        const double corner = size > 0 ? size : 1;
        Rational section = times_couple(scope, rational_constant(1), poles.items[i], -1, corner);
        if (i < zeros.count)
            section = times_couple(scope, section, zeros.items[i], 1, corner);
        gain /= section.gain;
        section.gain *= i + 1 == poles.count ? gain : 1;
        discrete_stages(scope, section, step, &one);
        stages[poles.count - 1 - i] = *one;
    }
    stages[poles.count] = (Stage){.D = (double)gain};
    chain.stages = stages;
    chain.stage_count = poles.count > 0 ? poles.count : 1;
    return chain;
}
