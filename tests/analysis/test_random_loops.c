/* Counts of unstable roots on random loops, against three methods that share no code with the library: Routh's table,
 * the exact crossing delays of a loop with one delay, and Matignon's sector test. BILIN_TEST_LOOPS sets their number.
 */
#include "bilin/analysis.h"
#include "support/trial.h"

#include <stdlib.h>

enum { DEFAULT_LOOPS = 5000, TERMS = 16, NO_ANSWER = -9 };

/* A loop with more unstable roots than this may be called unstable without their count. */
enum { COUNTABLE = 1000000 };

/* A root this close to the axis, or a pivot or a gap between crossings this small, leaves the reference without an
 * answer. */
static const long double TOO_CLOSE = 1e-12L;

/* Some loops are put this close to a change of their count. */
static const double CRITICAL = 1e-7;

/* In rising powers. */
typedef struct Polynomial {
    int degree;
    long double c[TERMS];
} Polynomial;

static Polynomial times(Polynomial a, Polynomial b) {
    Polynomial product = {.degree = a.degree + b.degree};
    for (int i = 0; i <= a.degree; i++)
        for (int k = 0; k <= b.degree; k++)
            product.c[i + k] += a.c[i] * b.c[k];
    return product;
}

/* a + gain * b, where b has no higher a degree. */
static Polynomial plus(Polynomial a, long double gain, Polynomial b) {
    for (int i = 0; i <= b.degree; i++)
        a.c[i] += gain * b.c[i];
    return a;
}

/* p(x + by) */
static Polynomial shifted(Polynomial p, long double by) {
    for (int first = 0; first < p.degree; first++)
        for (int i = p.degree - 1; i >= first; i--)
            p.c[i] += by * p.c[i + 1];
    return p;
}

static long double complex value_at(const Polynomial *p, long double complex x) {
    long double complex value = 0;
    for (int i = p->degree; i >= 0; i--)
        value = value * x + p->c[i];
    return value;
}

/* Writes a product of random factors, and returns it multiplied out. Poles may lie on the axis. */
static Polynomial random_factors(Random *random, int degree, bool poles, Text *text) {
    Polynomial product = {0, {1}};
    text_add(text, "(1");
    while (product.degree < degree) {
        const double w = random_size(random, 0.03, 30), sign = random_chance(random, 0.15) ? -1 : 1;
        const double side = poles && random_chance(random, 0.1) ? 0 : sign;
        const double damping = random_size(random, random_chance(random, 0.3) ? 1e-6 : 0.05, 1);
        const bool pair = product.degree + 2 <= degree && random_chance(random, 0.5);
        const double constant = pair ? w * w : side * w, slope = 2 * side * damping * w;
        if (pair)
            text_add(text, "*(s^2%+.17g*s%+.17g)", slope, constant);
        else
            text_add(text, "*(s%+.17g)", constant);
        product = times(product, pair ? (Polynomial){2, {constant, slope, 1}} : (Polynomial){1, {constant, 1}});
    }
    text_add(text, ")");
    return product;
}

static long routh_count(Polynomial p) {
    long changes = 0;
    for (int top = p.degree; top > 0; top--) { /* the two rows are interleaved in p */
        if (p.c[top - 1] == 0)
            return NO_ANSWER;
        const long double ratio = p.c[top] / p.c[top - 1];
        changes += ratio < 0;
        for (int i = top - 2; i > 0; i -= 2) {
            const long double before = p.c[i];
            p.c[i] -= ratio * p.c[i - 1];
            if (fabsl(p.c[i]) < TOO_CLOSE * fabsl(before))
                return NO_ANSWER;
        }
    }
    return changes;
}

/* |p(jw)|^2, as a polynomial in w^2. */
static Polynomial squared_size(Polynomial p) {
    Polynomial size = {.degree = p.degree};
    for (int i = 0; i <= p.degree; i++)
        for (int k = i % 2; k <= p.degree; k += 2)
            size.c[(i + k) / 2] += ((i - k) % 4 == 0 ? 1 : -1) * p.c[i] * p.c[k];
    return size;
}

/* The positive roots, rising: one at most lies between two of the derivative's. Returns their number. */
static int positive_roots(const Polynomial *p, long double *roots) {
    Polynomial slope = {.degree = p->degree - 1};
    for (int i = 1; i <= p->degree; i++)
        slope.c[i - 1] = i * p->c[i];
    long double ends[TERMS + 1] = {1e-60L};
    const int turns = p->degree > 1 ? positive_roots(&slope, ends + 1) : 0;
    ends[turns + 1] = 1e60L;
    int count = 0;
    for (int i = 0; i <= turns; i++) {
        long double low = ends[i], high = ends[i + 1];
        const bool negative = creall(value_at(p, low)) < 0;
        if (negative == (creall(value_at(p, high)) < 0))
            continue;
        for (int halving = 0; halving < 72; halving++) {
            const long double middle = sqrtl(low * high);
            *((creall(value_at(p, middle)) < 0) == negative ? &low : &high) = middle;
        }
        roots[count++] = low;
    }
    return count;
}

/* The loop gain * above / below, whose closed loop has the roots of below + gain * above * exp(-delay s). */
typedef struct Loop {
    Polynomial above, below;
    double gain;
    const char *shape;
} Loop;

static Loop random_loop(Scope *scope, Random *random, int order, int zeros) {
    Text text = {.scope = scope};
    Loop loop = {.above = random_factors(random, zeros, false, &text)};
    text_add(&text, "/");
    loop.below = random_factors(random, order, true, &text);
    loop.shape = text_string(&text);
    const long double complex s = I * random_size(random, 0.05, 10);
    loop.gain = (double)cabsl(value_at(&loop.below, s) / value_at(&loop.above, s)) * random_size(random, 0.1, 10);
    return loop;
}

/* Each kind writes a model, and returns its count of unstable roots or NO_ANSWER. */
typedef long Kind(Random *random, Text *text);

static long count_at_gain(const Loop *loop, double gain) {
    const Polynomial closed = plus(loop->below, gain, loop->above);
    const long count = routh_count(shifted(closed, TOO_CLOSE));
    return count == routh_count(shifted(closed, -TOO_CLOSE)) ? count : NO_ANSWER;
}

static long rational_loop(Random *random, Text *text) {
    const int order = random_whole(random, 1, 10);
    Loop loop = random_loop(text->scope, random, order, random_whole(random, 0, order - 1));
    double other = 30 * loop.gain;
    const long count = count_at_gain(&loop, loop.gain);
    if (random_chance(random, 0.4) && count != count_at_gain(&loop, other)) {
        while (other > loop.gain * (1 + CRITICAL / 10)) {
            const double middle = sqrt(loop.gain * other);
            *(count_at_gain(&loop, middle) == count ? &loop.gain : &other) = middle;
        }
        loop.gain *= random_chance(random, 0.5) ? 1 + CRITICAL : 1 - CRITICAL;
    }
    text_add(text, "feedback(%.17g*%s)", loop.gain, loop.shape);
    return count_at_gain(&loop, loop.gain);
}

/* The least delay at which the closed loop has a root at j w, where the loop gain's size is 1. */
static long double first_crossing(const Loop *loop, long double w) {
    const long double angle = cargl(-loop->gain * value_at(&loop->above, I * w) / value_at(&loop->below, I * w));
    return (angle < 0 ? angle + 2 * acosl(-1) : angle) / w;
}

/* As the delay grows, a pair crosses to the right at each frequency where the gain falls through 1, once every period,
 * and to the left where it rises through 1. */
static long delayed_loop(Random *random, Text *text) {
    const int order = random_whole(random, 1, 5);
    const bool neutral = random_chance(random, 0.25);
    Loop loop = random_loop(text->scope, random, order, neutral ? order : random_whole(random, 0, order - 1));
    loop.gain = neutral ? 1 - random_size(random, 1e-4, 0.95) : loop.gain;
    const Polynomial excess =
        plus(squared_size(loop.below), -(long double)loop.gain * loop.gain, squared_size(loop.above));
    long double squares[TERMS];
    const int crossings = positive_roots(&excess, squares);
    double delay = random_size(random, 0.01, 30);
    if (crossings > 0 && random_chance(random, 0.25))
        delay = (double)first_crossing(&loop, sqrtl(squares[crossings - 1])) *
                (random_chance(random, 0.5) ? 1 + CRITICAL : 1 - CRITICAL);
    text_add(text, "feedback(%.17g*%s*exp(-%.17g*s))", loop.gain, loop.shape, delay);
    long count = count_at_gain(&loop, loop.gain);
    if (count == NO_ANSWER)
        return count;
    for (int i = 0; i < crossings; i++) {
        const long double w = sqrtl(squares[i]), periods = (delay - first_crossing(&loop, w)) * w / (2 * acosl(-1));
        if (fabsl(periods - rintl(periods)) < TOO_CLOSE ||
            (i > 0 && squares[i] - squares[i - 1] < sqrtl(TOO_CLOSE) * squares[i]))
            return NO_ANSWER;
        count += ((crossings - i) % 2 ? 2 : -2) * (long)ceill(periods);
    }
    return count;
}

/* A root z of a polynomial in s^power is unstable if |arg z| < power * pi/2. The roots are chosen first. */
static long fractional_loop(Random *random, Text *text) {
    const double power = random_between(random, 0.1, 1.9), edge = power * M_PI_2;
    Polynomial p = {0, {1}};
    long count = 0;
    for (int factors = random_whole(random, 1, 3); factors > 0; factors--) {
        const double size = random_size(random, 0.2, 5), sign = random_chance(random, 0.2) ? 1 : -1;
        double angle = random_between(random, 0.05, M_PI);
        if (factors == 1 && random_chance(random, 0.25))
            angle = edge * (random_chance(random, 0.5) ? 1 + CRITICAL : 1 - CRITICAL);
        const bool pair = random_chance(random, 0.7);
        p = times(p, pair ? (Polynomial){2, {size * size, -2 * size * cos(angle), 1}}
                          : (Polynomial){1, {-sign * size, 1}});
        count += pair ? 2 * (angle < edge) : sign > 0;
    }
    text_add(text, "feedback(%.17g/(0", (double)p.c[0]);
    for (int i = 1; i <= p.degree; i++)
        text_add(text, "%+.17g*s^%.17g", (double)p.c[i], i * power);
    text_add(text, "))");
    return count;
}

typedef enum Outcome { RIGHT, UNCOUNTED, UNDECIDED, WRONG, PASSED_OVER, OUTCOME_COUNT } Outcome;

static Outcome try_loop(Scope *scope, const char *model, long count) {
    bilin_stability *found = NULL;
    if (count == NO_ANSWER)
        return PASSED_OVER;
    assert_int_equal(bilin_find_stability(trial_model(scope, model), NULL, &found, NULL), BILIN_OK);
    trial_keep(scope, found);
    if (found->unstable_roots == count && found->verdict == (count > 0 ? BILIN_UNSTABLE : BILIN_STABLE))
        return RIGHT;
    if (count > COUNTABLE && found->verdict == BILIN_UNSTABLE && found->unstable_roots == BILIN_COUNT_UNKNOWN)
        return UNCOUNTED;
    print_message("%s has %ld unstable roots, but: %s\n", model, count, found->reason);
    return found->verdict == BILIN_UNDECIDED ? UNDECIDED : WRONG;
}

static void try_loops(Scope *scope, Kind *kind, double share) {
    const char *setting = getenv("BILIN_TEST_LOOPS");
    const long wanted = lround(share * (setting != NULL ? strtod(setting, NULL) : DEFAULT_LOOPS));
    Random random = {20};
    long tally[OUTCOME_COUNT] = {0}, stable = 0;
    for (long n = 0; n < wanted + tally[PASSED_OVER]; n++) {
        const Mark mark = scope_mark(scope);
        Text text = {.scope = scope};
        const long count = kind(&random, &text);
        tally[try_loop(scope, text_string(&text), count)]++;
        stable += count == 0;
        scope_release(scope, mark);
    }
    print_message("%ld right, %ld unstable but uncounted, %ld undecided, %ld wrong; %ld stable; %ld passed over\n",
                  tally[RIGHT], tally[UNCOUNTED], tally[UNDECIDED], tally[WRONG], stable, tally[PASSED_OVER]);
    assert_int_equal(tally[WRONG] + tally[UNDECIDED], 0);
}

static void rational_loops_agree_with_routh(Algebra *algebra) {
    try_loops(algebra->scope, rational_loop, 0.4);
}

static void delayed_loops_agree_with_their_crossings(Algebra *algebra) {
    try_loops(algebra->scope, delayed_loop, 0.4);
}

static void fractional_loops_agree_with_matignon(Algebra *algebra) {
    try_loops(algebra->scope, fractional_loop, 0.2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(rational_loops_agree_with_routh),
        TRIAL(delayed_loops_agree_with_their_crossings),
        TRIAL(fractional_loops_agree_with_matignon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
