#include "discrete/substitute.h"

#include <float.h>
#include <math.h>

/* A coefficient, or a real part, this small beside its neighbours is rounding. */
static const double ROUNDING = 32 * DBL_EPSILON;

/* The longest delay line, in samples. */
static const double DELAY_LIMIT = 1e8;

typedef LIST(Root) RootList;

static void add_image(Scope *scope, RootList *roots, long double complex v, double step, Root root) {
    const long double size = cabsl(v),
                      re = fabsl(creall(v)) <= ROUNDING * size * (1 + size) && size < 1e6L ? 0 : creall(v);
    root.at = CMPLX((double)(re * 2 / step), (double)fabsl(cimagl(v) * 2 / step));
    PUSH(scope, *roots, root);
}

/* s - root is (2/h) (a v^2 + b v + c) / (1 + below v)^power. Adds the roots of that numerator, and returns its leading
 * coefficient as a polynomial in w. */
static long double complex add_images(Scope *scope, RootList *roots, Root root, const Map *map, double step) {
    const long double complex x = (long double complex)root.at * step / 2;
    const long double complex a = map->above[1] - (map->power == 2 ? x * map->below * map->below : 0);
    const long double complex b = map->above[0] - x * map->power * map->below, c = -x;
    if (map->power < 2 || cabsl(a) <= ROUNDING) {
        if (cabsl(b) <= ROUNDING && root_width(&root) == 1) /* the root is at z = -1 */
            return c * 2 / step;
        if (map->power == 0) /* a mere scaling must leave a lightly damped root as it is */
            PUSH(scope, *roots, (Root){root.at / map->above[0], root.power, root.branch});
        else
            add_image(scope, roots, -c / b, step, root);
        return b;
    }
    const long double complex offset = csqrtl(b * b - 4 * a * c);
    const long double complex larger = -(b + (creall(conjl(b) * offset) < 0 ? -offset : offset)) / 2;
    add_image(scope, roots, larger / a, step, root);
    if (root_width(&root) == 2 || cimagl(offset) == 0)
        add_image(scope, roots, c / larger, step, root);
    return a * step / 2;
}

Rational substitute_map(Scope *scope, Rational rational, const Map *map, double step) {
    RootList roots = {0};
    long double gain = rational.gain;
    for (const Root *root = rational.roots; root < rational.roots + rational.count; root++) {
        const long double complex lead = add_images(scope, &roots, *root, map, step);
        gain *= powl(root_width(root) == 2 ? creall(lead * conjl(lead)) : creall(lead), root->power);
    }
    if (isnan(gain))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the step is too long for a branch point in the right half-plane; use a smaller --dt");
    const double excess = -map->power * rational_degree(rational);
    if (excess != 0) {
        gain *= powl(map->below * step / 2, excess);
        PUSH(scope, roots, (Root){-2 / step / map->below, excess, true});
    }
    return rational_product(scope, &(Rational){gain, roots.count, roots.items, rational.doubtful}, 1);
}

Rational sample_delay(Scope *scope, double samples, double step) {
    if (fabs(samples) > DELAY_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "a delay of %.3g samples is past the limit of %.0e", samples, DELAY_LIMIT);
    const Root roots[2] = {{2 / step, samples, true}, {-2 / step, -samples, true}};
    return rational_product(scope, &(Rational){fmod(samples, 2) != 0 ? -1 : 1, 2, roots, false}, 1);
}

size_t take_sample_delay(Scope *scope, Rational *rational, double step) {
    const double samples = floor(rational_power_at(*rational, 2 / step, 1));
    *rational = rational_multiply(scope, *rational, sample_delay(scope, -samples, step));
    return (size_t)samples;
}
