#include "response/simulated.h"

#include <gsl/gsl_sf_gamma.h>

static double rod(double t) {
    return erfc(0.5 / sqrt(t));
}

static double rod_impulse(double t) {
    return exp(-0.25 / t) / (2 * sqrt(M_PI) * t * sqrt(t));
}

static double half_lag(double t) {
    return 1 - exp(t) * erfc(sqrt(t));
}

static double half_unstable(double t) {
    return exp(t) * erfc(-sqrt(t)) - 1;
}

static double lags(int order, double t) {
    return t <= 0 ? 0 : order == 0 ? 1 : gsl_sf_gamma_inc_P(order, t);
}

static double many_lags(double t) {
    return lags(64, 10 * t);
}

/* The method of steps for a loop around gain exp(-s)/(1 + s/rate). */
static double lag_loop(double gain, double rate, double t) {
    double sum = 0;
    for (int k = 1; k < t; k++)
        sum -= pow(-gain, k) * lags(k, rate * (t - k));
    return sum;
}

static double delay_loop(double t) {
    return lag_loop(1, 1, t);
}

static double unstable_loop(double t) {
    return lag_loop(3, 1, t);
}

static double stiff_loop(double t) {
    return lag_loop(0.5, 1e6, t);
}

static double fractional_loop(double t) {
    double sum = 0;
    for (int k = 1; k < t; k++)
        sum -= pow(-0.5, k) * pow(t - k, k / 2.0) / tgamma(1 + k / 2.0);
    return sum;
}

static double two_echoes(double t) {
    double sum = 0;
    for (unsigned i = 0; i <= t; i++)
        for (unsigned k = 0; i + k * M_SQRT2 <= t; k++)
            sum += gsl_sf_choose(i + k, k) * pow(-0.5, i) * pow(-0.4, k);
    return sum;
}

static double late_ringing(double t) {
    return lag(t) + (t > 1 ? 1 - cos(3000 * (t - 1)) : 0);
}

static double struck_ringing(double t) {
    return t > 1 ? lag(t - 1) + 0.01 * (1 - cos(1000 * (t - 1))) : 0;
}

static double late_root(double t) {
    return lag(t) + (t > 1 ? 2 * sqrt((t - 1) / M_PI) : 0);
}

static double fast_sine(double t) {
    return (sin(100 * t) - 100 * cos(100 * t) + 100 * exp(-t)) / 10001;
}

static double pulse(double t) {
    return lag(t - 1) - lag(t - 1.00001);
}

static double square_wave(double t) {
    double sum = lag(t);
    for (int k = 1; k < t * 3 / M_PI; k++)
        sum += (k % 2 ? -2 : 2) * lag(t - k * M_PI / 3);
    return sum;
}

static double sine_and_slope(double t) {
    return sin(t) + cos(t);
}

typedef struct Case {
    const char *text;
    double (*exact)(double t);
    bilin_stimulus stimulus;
    const char *input;
} Case;

static const Case CASES[] = {
    {"exp(-sqrt(s))", .exact = rod},
    {"exp(-sqrt(s))", rod_impulse, .stimulus = BILIN_IMPULSE},
    {"1/sqrt(s^2 + 1)", j0, .stimulus = BILIN_IMPULSE},
    {"1/(1 + sqrt(s))", .exact = half_lag},
    {"1/(sqrt(s) - 1)", .exact = half_unstable},
    {"1/(s/10 + 1)^64", .exact = many_lags},
    {"feedback(exp(-s)/(s + 1))", .exact = delay_loop},
    {"feedback(3*exp(-s)/(s + 1))", .exact = unstable_loop},
    {"feedback(0.5*exp(-s)/(1e-6*s + 1))", .exact = stiff_loop},
    {"feedback(0.5*exp(-s)/sqrt(s))", .exact = fractional_loop},
    {"1/(1 + 0.5*exp(-s) + 0.4*exp(-sqrt(2)*s))", .exact = two_echoes},
    {"1/(s + 1) + exp(-s)*9e6/(s^2 + 9e6)", .exact = late_ringing},
    {"1/(s + 1) + exp(-s)/sqrt(s)", .exact = late_root},
    {"1/(s + 1)", fast_sine, BILIN_INPUT, "sin(100*t)"},
    {"1/(s + 1)", pulse, BILIN_INPUT, "step(t - 1) - step(t - 1.00001)"},
    {"1/(s + 1)", square_wave, BILIN_INPUT, "sign(sin(3*t))"},
    {"1/(s + 1) + 1e4/(s^2 + 1e6)", struck_ringing, BILIN_INPUT, "step(t - 1)"},
    {"s + 1", sine_and_slope, BILIN_INPUT, "sin(t)"},
};

/* On the jumps and kinks, just beside them, and between. */
static const double TIMES[] = {0.01, 0.17, 0.999, 1, 1.000001, 1.001, 1.5, 2, 2.01, 3.3, 6.1};

static void check_case(Scope *scope, const Case *row, double tolerance, bilin_sampling sampling) {
    const bilin_response *response = response_of(scope, row->text,
                                                 (bilin_response_request){row->stimulus,
                                                                          {.expression = row->input},
                                                                          sampling,
                                                                          .tolerance = tolerance,
                                                                          .at = TIMES,
                                                                          .at_count = COUNT_OF(TIMES)});
    const double error = error_of(response, row->exact);
    const bool met = sampling.step > 0 || (error <= tolerance && !response->tolerance_missed);
    if (!met || !(error <= 3 * response->error_estimate + 1e-12))
        fail_msg("%s is off by %g: %s", row->text, error, response->summary);
}

static void the_tolerance_is_met_and_the_estimate_is_honest(Algebra *algebra) {
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++)
        check_case(algebra->scope, &CASES[i / 2], i % 2 ? 1e-7 : 1e-4, (bilin_sampling){0});
}

static void the_estimate_is_honest_at_a_given_step(Algebra *algebra) {
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        check_case(algebra->scope, &CASES[i], 0,
                   (bilin_sampling){0.02, (bilin_method)(i % (BILIN_LOBATTO4 + 1)),
                                    .delay = i % 2 ? BILIN_DELAY_SHIFT : BILIN_DELAY_DEFAULT});
}

/* A long horizon has too many echoes to sum, so this is the ladder's work. */
static void a_whole_grid_is_within_the_tolerance(Algebra *algebra) {
    const bilin_response *response = response_of(algebra->scope, "feedback(exp(-s)/(s + 1))",
                                                 (bilin_response_request){.tolerance = 1e-7, .horizon = 60});
    assert_true(error_of(response, delay_loop) <= fmin(1e-7, 3 * response->error_estimate));
}

static void a_tolerance_out_of_reach_is_owned_up_to(Algebra *algebra) {
    assert_true(response_of(algebra->scope, "exp(-sqrt(s))", (bilin_response_request){.tolerance = 1e-15, .horizon = 1})
                    ->tolerance_missed);
}

/* 1/(s + 1), and 1/sqrt(s), driven by t^6. */
static double lag_of_power(double t) {
    return 720 * (1 - t + t * t / 2 - pow(t, 3) / 6 + pow(t, 4) / 24 - pow(t, 5) / 120 + pow(t, 6) / 720 - exp(-t));
}

static double root_of_power(double t) {
    return 720 / tgamma(7.5) * pow(t, 6.5);
}

static double order_of(Scope *scope, const char *text, double (*exact)(double t), bilin_method method) {
    const double end = 2, step = method >= BILIN_RADAU3 && method <= BILIN_LOBATTO4 ? 0.125 : 0.01;
    double errors[2];
    for (int k = 0; k < 2; k++)
        errors[k] = error_of(response_of(scope, text,
                                         (bilin_response_request){BILIN_INPUT,
                                                                  {.expression = "t^6"},
                                                                  {ldexp(step, -k), .method = method},
                                                                  .at = &end,
                                                                  .at_count = 1}),
                             exact);
    return log2(errors[0] / errors[1]);
}

static void each_method_converges_at_its_order(Algebra *algebra) {
    for (bilin_method method = 0; method < BILIN_METHOD_COUNT; method++) {
        const bilin_method_info *info = bilin_method_describe(method);
        if (method != BILIN_BDF)
            trial_near(info->name, order_of(algebra->scope, "1/(s + 1)", lag_of_power, method), info->order, 0.2);
        if (method < BILIN_BDF) /* an irrational model holds a Runge-Kutta method to its stage order plus 1.5 */
            assert_true(order_of(algebra->scope, "1/sqrt(s)", root_of_power, method) >
                        fmin(info->order, method == BILIN_RADAU5 ? 4.5 : 3.5) - 0.25);
    }
}

static void a_step_keeps_the_second_order(Algebra *algebra) {
    static const bilin_method METHODS[] = {BILIN_TUSTIN, BILIN_BDF2};
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        const double times[] = {1, 1.5, 3.5};
        double errors[2];
        for (int k = 0; k < 2; k++)
            errors[k] = error_of(response_of(algebra->scope, "feedback(exp(-s)/(s + 1))",
                                             (bilin_response_request){
                                                 .sampling = {ldexp(0.01, -k), METHODS[i], .delay = BILIN_DELAY_SHIFT},
                                                 .at = times,
                                                 .at_count = COUNT_OF(times)}),
                                 delay_loop);
        trial_near("the order", log2(errors[0] / errors[1]), 2, 0.1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(the_tolerance_is_met_and_the_estimate_is_honest),
        TRIAL(the_estimate_is_honest_at_a_given_step),
        TRIAL(a_whole_grid_is_within_the_tolerance),
        TRIAL(a_tolerance_out_of_reach_is_owned_up_to),
        TRIAL(each_method_converges_at_its_order),
        TRIAL(a_step_keeps_the_second_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
