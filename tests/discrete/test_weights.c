#include "discrete/sampled.h"
#include "kernels/fourier.h"
#include "model/batch.h"

#include <gsl/gsl_sf_laguerre.h>

static const char *const PARTS[] = {"exp(-sqrt(s))", "1/sqrt(s)",       "s^1.5/(s + 2)", "exp(-0.7*s)",
                                    "log(1 + 1/s)",  "atan(1/s)",       "tanh(sqrt(s))", "1/(1 + exp(-s)/2)",
                                    "1/(s - 0.3)",   "(1 - exp(-s))/s", "1/(s^0.7 + 1)", "1/(s + 3*exp(-s))"};

static double *convolution(Scope *scope, const double *a, const double *b, size_t count) {
    double *result = NEW(scope, double, count);
    for (size_t n = 0; n < count; n++)
        for (size_t k = 0; k <= n; k++)
            result[n] += a[k] * b[n - k];
    return result;
}

static void a_product_has_the_convolution_of_the_weights(Algebra *algebra) {
    Scope *scope = algebra->scope;
    Random random = {4};
    const size_t count = 100;
    for (int trial = 0; trial < 90; trial++) {
        const char *a = PARTS[random_whole(&random, 0, COUNT_OF(PARTS) - 1)];
        const char *b = PARTS[random_whole(&random, 0, COUNT_OF(PARTS) - 1)];
        const bilin_sampling sampling = {random_size(&random, 0.02, 1), .method = (bilin_method)(trial % 3)};
        const char *text = text_format(scope, "(%s)*(%s)", a, b);
        assert_series(
            text_format(scope, "%s, trial %d", text, trial), weights_of(scope, text, sampling, count),
            convolution(scope, weights_of(scope, a, sampling, count), weights_of(scope, b, sampling, count), count),
            count, 1e-11);
    }
}

/* The weights c of feedback(L) satisfy c + l * c = l, with no sample of delay slipped in. */
static void every_method_and_delay_model_acts_inside_a_loop(Algebra *algebra) {
    static const bilin_method METHODS[] = {BILIN_TUSTIN, BILIN_BDF2, BILIN_ZOH, BILIN_FOH, BILIN_MATCHED, BILIN_EULER};
    static const char *const LOOPS[] = {"2*exp(-0.93*s)/(s + 1)", "0.5*feedback(exp(-0.5*s)/(s - 0.2))"};
    Scope *scope = algebra->scope;
    const size_t count = 50;
    for (size_t trial = 0; trial < 8 * COUNT_OF(METHODS); trial++) {
        const size_t delay = trial % 4;
        const bilin_sampling sampling = {0.1, METHODS[trial / 8], 0, (bilin_delay_model)delay, delay % 2 ? 3 : 0};
        const char *loop = LOOPS[trial / 4 % 2];
        const double *open = weights_of(scope, loop, sampling, count);
        const double *closed = weights_of(scope, text_format(scope, "feedback(%s)", loop), sampling, count);
        double *sum = convolution(scope, open, closed, count);
        for (size_t n = 0; n < count; n++)
            sum[n] += closed[n];
        assert_series(text_format(scope, "%s, trial %zu", loop, trial), sum, open, count, 1e-10);
    }
}

static void a_delay_has_laguerre_weights(Algebra *algebra) {
    static const double RATIOS[] = {1e-3, 0.7, 25, 150};
    double wanted[200];
    for (size_t i = 0; i < COUNT_OF(RATIOS); i++) {
        const double x = 4 * RATIOS[i];
        for (int n = 0; n < (int)COUNT_OF(wanted); n++)
            wanted[n] = (n % 2 ? -1 : 1) * exp(-x / 2) *
                        (gsl_sf_laguerre_n(n, 0, x) - (n > 0 ? gsl_sf_laguerre_n(n - 1, 0, x) : 0));
        assert_series("exp(-s)", weights_of(algebra->scope, "exp(-s)", (bilin_sampling){.step = 1 / RATIOS[i]}, 200),
                      wanted, 200, 1e-11);
    }
}

/* Under backward Euler a delay has the Poisson distribution for its weights. These end far ahead of its mean. */
static void tiny_early_weights_keep_their_digits(Algebra *algebra) {
    const size_t count = 19000;
    const long double mean = 20000;
    double *wanted = NEW(algebra->scope, double, count);
    for (size_t n = 0; n < count; n++)
        wanted[n] = (double)expl((long double)n * logl(mean) - mean - lgammal((long double)n + 1));
    assert_series(
        "exp(-s)",
        weights_of(algebra->scope, "exp(-20000*s)", (bilin_sampling){1, .method = BILIN_BACKWARD_EULER}, count), wanted,
        count, 1e-11);
}

/* By the binomial series, 1/sqrt(s) at a step of 2 has the weights 1, 1, 1/2, 1/2, 3/8, 3/8... */
static void a_long_contour_agrees_with_the_binomial_series(Algebra *algebra) {
    const size_t count = 150000;
    double *wanted = NEW(algebra->scope, double, count);
    for (size_t n = 0; n < count; n++)
        wanted[n] = n < 2 ? 1 : n % 2 ? wanted[n - 1] : wanted[n - 2] * (double)(n - 1) / (double)n;
    const bilin_sampling sampling = {.step = 2};
    assert_series("series", weights_of(algebra->scope, "1/sqrt(s)", sampling, count), wanted, count, 1e-13);
    wanted[0] += 1;
    assert_series("contour", weights_of(algebra->scope, "1 + 1/sqrt(s)", sampling, count), wanted, count, 1e-11);
}

static void long_convolutions_agree_with_direct_sums(Algebra *algebra) {
    static const size_t COUNTS[] = {3000, 32768, 40000, 49000};
    Random random = {5};
    for (size_t i = 0; i < COUNT_OF(COUNTS); i++) {
        const size_t count = COUNTS[i];
        double *a = NEW(algebra->scope, double, 3 * count), *b = a + count, *result = b + count;
        for (size_t n = 0; n < 2 * count; n++)
            a[n] = random_between(&random, -1, 1);
        convolve(algebra->scope, a, b, count, result);
        for (size_t n = (count - 1) % 997; n < count; n += 997) {
            long double sum = 0;
            for (size_t k = 0; k <= n; k++)
                sum += (long double)a[k] * b[n - k];
            trial_near(text_format(algebra->scope, "%zu of %zu", n, count), result[n], (double)sum, 1e-12);
        }
    }
}

static void a_batch_agrees_with_the_scalar_evaluator(Algebra *algebra) {
    static const char *const HARD[] = {"1/(s + 1)^64", "1e-80/cosh(sqrt(s))^3", "(s^2 + 1)^-2.5*exp(-1/s)"};
    Random random = {6};
    for (size_t k = 0; k < 2 * (COUNT_OF(PARTS) + COUNT_OF(HARD)); k++) {
        const char *text = k / 2 < COUNT_OF(PARTS) ? PARTS[k / 2] : HARD[k / 2 - COUNT_OF(PARTS)];
        const Form *form = trial_form(algebra, text);
        const double step = k % 2 ? 0.3 : 0;
        Pack s, log_q;
        ScaledPack values;
        for (int i = 0; i < LANES; i++) {
            set_lane(&s, i, random_size(&random, 1e-9, 1e4) * cexp(I * random_between(&random, -1.5, 1.5)));
            set_lane(&log_q, i, -step * lane(&s, i));
        }
        batch_at(batch_new(algebra->scope, form, step), &s, &log_q, &values);
        Evaluator *evaluator = evaluator_new(algebra->scope, form);
        for (int i = 0; i < LANES; i++) {
            const Scaled wanted = evaluator_at(evaluator, (Point){lane(&s, i), step, lane(&log_q, i)});
            trial_near(text_format(algebra->scope, "%s at %g%+gj", text, s.re[i], s.im[i]),
                       lane(&values.mantissa, i) / wanted.mantissa * exp(values.level[i] - wanted.level), 1,
                       1e-12 + 1e-14 * (cabs(lane(&s, i)) + fabs(wanted.level)));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_product_has_the_convolution_of_the_weights),
        TRIAL(every_method_and_delay_model_acts_inside_a_loop),
        TRIAL(a_delay_has_laguerre_weights),
        TRIAL(tiny_early_weights_keep_their_digits),
        TRIAL(a_long_contour_agrees_with_the_binomial_series),
        TRIAL(long_convolutions_agree_with_direct_sums),
        TRIAL(a_batch_agrees_with_the_scalar_evaluator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
