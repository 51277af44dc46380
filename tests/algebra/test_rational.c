/* Factored rational functions: their sums, partial fractions, sections and states. */
#include "algebra/fractions.h"
#include "algebra/state_space.h"
#include "algebra/sum.h"
#include "support/trial.h"

static const double complex s = 0.37 + 1.3 * I;

static Rational rational_of(Algebra *algebra, const char *text) {
    return trial_form(algebra, text)->rational;
}

static Rational random_rational(Scope *scope, Random *random, int poles, int zeros) {
    Rational product = rational_constant(random_between(random, -3, 3));
    for (int k = 0; k < poles + zeros; k++) {
        const double re = random_between(random, -3, 1), im = random_between(random, 0.1, 3);
        const bool pair = k < poles && random_chance(random, 0.5);
        product = rational_multiply(
            scope, product,
            rational_factor(scope, CMPLX(re, pair ? im : 0), k < poles ? -random_whole(random, 1, 2) : 1));
    }
    return product;
}

static void expect_ratio(Scope *scope, int trial, long double complex got, long double complex wanted) {
    trial_near(text_format(scope, "trial %d", trial), (double complex)(got / wanted), 1, 1e-9);
}

static void a_sum_has_the_sum_of_the_values(Algebra *algebra) {
    Random random = {1};
    for (int trial = 0; trial < 300; trial++) {
        Rational terms[3];
        long double complex total = 0;
        for (size_t i = 0; i < 3; i++) {
            terms[i] = random_rational(algebra->scope, &random, trial % 4, trial % 5);
            total += rational_value(terms[i], s);
        }
        expect_ratio(algebra->scope, trial, rational_value(rational_sum(algebra->scope, terms, 3), s), total);
    }
}

static void roots_are_accurate_at_high_order(Algebra *algebra) {
    double complex *roots = NULL;
    assert_int_equal(rational_list(algebra->scope, rational_of(algebra, "(s+1)^64 + 1"), 1, &roots), 64);
    for (int k = 0; k < 64; k += 2)
        trial_near("root", roots[k], cexp(I * M_PI * (k + 1) / 64) - 1, 1e-14);
}

static void roots_span_forty_decades(Algebra *algebra) {
    double complex *roots = NULL;
    assert_int_equal(rational_list(algebra->scope, rational_of(algebra, "s^3 + 1e20*s^2 + 1e20*s + 1"), 1, &roots), 3);
    for (int k = 0; k < 3; k++)
        trial_near("root", roots[k] / pow(1e20, k - 1), -1, 1e-14);
}

static void multiplied_out_repeats_are_recognized(Algebra *algebra) {
    const Rational lags = rational_of(algebra, "s^8+8*s^7+28*s^6+56*s^5+70*s^4+56*s^3+28*s^2+8*s+1");
    assert_true(rational_power_at(lags, -1, 1) == 8);
    assert_true(rational_power_at(rational_of(algebra, "s^3+0.3*s^2+0.03*s+0.001"), -0.1, 1) == 3);
    assert_true(rational_power_at(rational_of(algebra, "s^4+4*s^3+14*s^2+20*s+25"), CMPLX(-1, 2), 1) == 2);
    assert_int_equal(rational_of(algebra, "s^3+4.001*s^2+5.003*s+2.002").count, 3); /* -1, -1.001 and -2 */
}

static void only_shared_poles_cancel(Algebra *algebra) {
    const Rational hidden = rational_of(algebra, "(s-1)*(1/(s-1))");
    assert_true(rational_order(hidden, -1) == 1 && rational_order(rational_reduce(algebra->scope, hidden), -1) == 0);
    assert_true(rational_order(rational_of(algebra, "1/s + 1/s^2"), -1) == 2);
    assert_true(rational_of(algebra, "1/(s+1) - 1/(s+2) - 1/((s+1)*(s+2))").gain == 0);
}

static void a_magnitude_has_no_all_pass_factor(Algebra *algebra) {
    const Rational size = rational_magnitude(algebra->scope, rational_of(algebra, "-3*(s-1)*(s-2)/(s+1)"));
    trial_near("3 (s + 2)", (double complex)rational_value(size, s), 3 * (s + 2), 1e-14);
}

static long double complex fractions_value(const Fractions *fractions) {
    long double complex total = 0;
    for (size_t n = 0; n < fractions->polynomial_count; n++)
        total = total * s + fractions->polynomial[n];
    for (size_t n = 0; n < fractions->count; n++) {
        const Fraction *term = &fractions->items[n];
        total += term->residue / cpowl(s - term->pole, term->power);
        total += cimag(term->pole) != 0 ? conjl(term->residue) / cpowl(s - conj(term->pole), term->power) : 0;
    }
    return total;
}

static void partial_fractions_add_up(Algebra *algebra) {
    Random random = {2};
    for (int trial = 0; trial < 200; trial++) {
        const Rational rational = random_rational(algebra->scope, &random, 1 + trial % 3, trial % 5);
        const Fractions fractions = rational_fractions(algebra->scope, rational);
        expect_ratio(algebra->scope, trial, fractions_value(&fractions), rational_value(rational, s));
    }
}

static void sections_and_states_keep_the_function(Algebra *algebra) {
    Scope *scope = algebra->scope;
    Random random = {3};
    for (int trial = 0; trial < 200; trial++) {
        const Rational rational = random_rational(scope, &random, 1 + trial % 4, trial % 4 + trial / 4 % 2);
        const Cascade cascade = (trial % 3 == 0 ? discrete_cascade_of : cascade_of)(scope, rational);
        Stage *stages = NEW(scope, Stage, cascade.count);
        for (size_t k = 0; k < cascade.count; k++)
            stages[k] = section_stage(&cascade.sections[k]);
        const StateSpace system = state_space_of_stages(scope, stages, cascade.count);
        assert_true((double)system.order == rational_order(rational, -1));
        expect_ratio(scope, trial, rational_value(state_space_factors(scope, &system, NULL), s),
                     rational_value(rational, s));
    }
}

/* A rod of n cells has the poles -4 sin^2(k pi/(2 n + 2)), and from end to end no zeros. */
static void hundreds_of_states_stay_accurate(Algebra *algebra) {
    const size_t n = 200;
    const StateSpace rod = state_space_new(algebra->scope, n);
    for (size_t i = 0; i < n; i++) {
        rod.A[i * n + i] = -2;
        if (i > 0)
            rod.A[i * n + i - 1] = rod.A[(i - 1) * n + i] = 1;
    }
    rod.B[0] = rod.C[n - 1] = 1;
    const Rational factors = state_space_factors(algebra->scope, &rod, NULL);
    double complex *poles = NULL;
    assert_int_equal(rational_list(algebra->scope, factors, -1, &poles), n);
    for (size_t k = 0; k < n; k++)
        trial_near("pole", poles[k], -4 * pow(sin((double)(k + 1) * M_PI / (double)(2 * n + 2)), 2), 1e-13);
    trial_near("gain at 0", (double complex)rational_value(factors, 0), 1 / (double)(n + 1), 1e-11);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_sum_has_the_sum_of_the_values),  TRIAL(roots_are_accurate_at_high_order),
        TRIAL(roots_span_forty_decades),         TRIAL(multiplied_out_repeats_are_recognized),
        TRIAL(only_shared_poles_cancel),         TRIAL(a_magnitude_has_no_all_pass_factor),
        TRIAL(partial_fractions_add_up),         TRIAL(sections_and_states_keep_the_function),
        TRIAL(hundreds_of_states_stay_accurate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
