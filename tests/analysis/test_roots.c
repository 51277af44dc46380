/* Rightmost poles against Lambert's W and closed forms; and sweeps against known limits. */
#include "bilin/analysis.h"
#include "support/trial.h"

static const bilin_roots *roots_of(Scope *scope, const char *model, size_t count) {
    bilin_roots *roots = NULL;
    assert_int_equal(bilin_find_roots(trial_model(scope, model), NULL, count, &roots, NULL), BILIN_OK);
    return trial_keep(scope, roots);
}

/* `upper` lists the rightmost poles on the real axis or above it. */
static void expect_roots(Scope *scope, const char *model, const double complex *upper, size_t count) {
    size_t total = count, n = 0;
    for (size_t i = 0; i < count; i++)
        total += cimag(upper[i]) > 0;
    const bilin_roots *found = roots_of(scope, model, total);
    if (!found->complete || found->count != total)
        fail_msg("%s: %zu roots of %zu, or some in doubt", model, found->count, total);
    for (size_t i = 0; i < count; i++)
        for (int side = 0; side <= (cimag(upper[i]) > 0); side++, n++)
            trial_near(model, CMPLX(found->roots[n].re, found->roots[n].im), side ? conj(upper[i]) : upper[i],
                       1e-11 * cabs(upper[i]));
}

/* Branch k >= 0 of Lambert's W at -x, for x > 1/e: the root of W + log W = log x + (2 k + 1) pi j. */
static double complex lambert(double x, int k) {
    const double complex target = CMPLX(log(x), (2 * k + 1) * M_PI);
    double complex w = target - clog(target);
    for (int n = 0; n < 50; n++)
        w -= (w + clog(w) - target) / (1 + 1 / w);
    return w;
}

static void a_delayed_lag_has_the_roots_of_lambert(Algebra *algebra) {
    Random random = {5};
    for (int trial = 0; trial < 40; trial++) {
        const double delay = random_size(&random, 1e-9, 1e9), pole = random_between(&random, -2, 2);
        const double x = random_size(&random, 0.5, trial % 2 ? 10 : 1e6);
        double complex roots[12];
        for (int k = 0; k < 12; k++)
            roots[k] = (lambert(x, k) - pole) / delay;
        const char *model =
            text_format(algebra->scope, "1/(s%+.17g+%.17g*exp(-%.17g*s))", pole / delay, x * exp(-pole) / delay, delay);
        expect_roots(algebra->scope, model, roots, 12);
    }
}

static void distributed_and_fractional_roots(Algebra *algebra) {
    double complex rod[6], heated[6], bar[6], slab[6], echo[6];
    for (int k = 0; k < 6; k++) {
        const double odd = (2 * k + 1) * M_PI;
        rod[k] = -odd * odd / 4;
        heated[k] = 3 + rod[k];
        bar[k] = CMPLX(log(5), odd) * CMPLX(log(5), odd);
        slab[k] = CMPLX(acosh(5), odd) * CMPLX(acosh(5), odd);
        echo[k] = CMPLX(log(0.5), odd);
    }
    expect_roots(algebra->scope, "tanh(sqrt(s))/sqrt(s)", rod, 6);
    expect_roots(algebra->scope, "1/cosh(sqrt(s-3))", heated, 6);
    expect_roots(algebra->scope, "feedback(5*exp(-sqrt(s)))", bar, 6);
    expect_roots(algebra->scope, "feedback(5/cosh(sqrt(s)))", slab, 6);
    expect_roots(algebra->scope, "1/(1+0.5*exp(-s))", echo, 6);
    expect_roots(algebra->scope, "1/(s^1.5+1)", (double complex[]){cexp(2 * I * M_PI / 3)}, 1);
    expect_roots(algebra->scope, "feedback(log(1+1/s))", (double complex[]){1 / expm1(-1)}, 1);
}

static void a_double_root_is_listed_twice(Algebra *algebra) {
    expect_roots(algebra->scope, "1/(s+exp(-1)*exp(-s))", (double complex[]){-1, -1}, 2);
}

static void what_is_no_pole_is_not_listed(Algebra *algebra) {
    assert_int_equal(roots_of(algebra->scope, "1/(1+sqrt(s))", 4)->count, 0);
    assert_int_equal(roots_of(algebra->scope, "(1-exp(-s))/s", 4)->count, 0);
    assert_int_equal(roots_of(algebra->scope, "(1-exp(-s))/(s*(s+1))", 4)->count, 1);
}

/* The zeros of this denominator run along the cut, on its other side. */
static void a_barren_search_ends(Algebra *algebra) {
    const bilin_roots *found = roots_of(algebra->scope, "1/(s^0.8 + sqrt(s)*coth(sqrt(s)))", 10);
    assert_true(found->complete);
    assert_int_equal(found->count, 0);
}

static void an_advanced_loop_has_no_rightmost_root(Algebra *algebra) {
    const bilin_roots *found = roots_of(algebra->scope, "feedback(s*exp(-s))", 4);
    assert_false(found->complete);
    assert_int_equal(found->count, 4);
    assert_true(found->roots[3].re > 0);
}

static const bilin_sweep *sweep_of(Scope *scope, const char *model, bilin_sweep_request request) {
    bilin_source *source = NULL;
    bilin_sweep *sweep = NULL;
    assert_int_equal(bilin_source_parse(model, &source, NULL), BILIN_OK);
    assert_int_equal(bilin_run_sweep(trial_keep(scope, source), NULL, NULL, &request, &sweep, NULL), BILIN_OK);
    return trial_keep(scope, sweep);
}

static void stable_ranges_end_at_the_known_limits(Algebra *algebra) {
    const struct {
        const char *model;
        double low, high;
    } cases[] = {
        {"feedback(K/(s+1)^3)", -1, 8},
        {"feedback(K*exp(-s)/s)", 0, M_PI_2},
        {"feedback(K*exp(-sqrt(s)))", -1, exp(M_PI)},
        {"feedback(K*(s+1)/(s+2)*exp(-s))", -1, 1},
        {"1/cosh(sqrt(s-K))", -5, M_PI * M_PI / 4},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const bilin_sweep *sweep = sweep_of(algebra->scope, cases[i].model,
                                            (bilin_sweep_request){{{"K", -5, 30, 71, false}}, .axis_count = 1});
        trial_near(cases[i].model, (double)sweep->range_count, 1, 0);
        trial_near(cases[i].model, sweep->stable_ranges[0], cases[i].low, 1e-7);
        trial_near(cases[i].model, sweep->stable_ranges[1], cases[i].high, 1e-7);
    }
}

static void a_chart_counts_every_point(Algebra *algebra) {
    const bilin_sweep_request request = {{{"K", 0.1, 6, 30, false}, {"T", 0.1, 10, 30, true}}, .axis_count = 2};
    const bilin_sweep *sweep = sweep_of(algebra->scope, "feedback(K*exp(-T*s)/s)", request);
    assert_int_equal(sweep->point_count, 900);
    for (const bilin_sweep_point *point = sweep->points; point < sweep->points + sweep->point_count; point++)
        assert_int_equal(point->unstable_roots,
                         2 * (long)ceil((point->values[0] * point->values[1] - M_PI_2) / (2 * M_PI)));
}

static void the_locus_follows_the_roots(Algebra *algebra) {
    const bilin_sweep_request request = {{{"K", 0.25, 4, 16, false}}, .axis_count = 1, .locus_roots = 2};
    const bilin_sweep *sweep = sweep_of(algebra->scope, "feedback(K/(s*(s+2)))", request);
    for (const bilin_sweep_point *point = sweep->points; point < sweep->points + sweep->point_count; point++) {
        assert_int_equal(point->root_count, 2);
        trial_near("root", CMPLX(point->roots[0].re, point->roots[0].im), -1 + csqrt(1 - point->values[0]), 1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_delayed_lag_has_the_roots_of_lambert),
        TRIAL(distributed_and_fractional_roots),
        TRIAL(a_double_root_is_listed_twice),
        TRIAL(what_is_no_pole_is_not_listed),
        TRIAL(a_barren_search_ends),
        TRIAL(an_advanced_loop_has_no_rightmost_root),
        TRIAL(stable_ranges_end_at_the_known_limits),
        TRIAL(a_chart_counts_every_point),
        TRIAL(the_locus_follows_the_roots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
