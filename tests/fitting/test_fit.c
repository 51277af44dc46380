/* Fits of models and of responses, held against closed forms on a grid of the test's own. */
#include "bilin/bilin.h"
#include "support/command.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { CHECK_POINTS = 3001, ROWS = 150 };

typedef double complex Function(double complex s);

static double complex rod(double complex s) {
    return cexp(-csqrt(s));
}

static double complex half_integral(double complex s) {
    return 1 / csqrt(s);
}

static double complex dead_time(double complex s) {
    return cexp(-s) / (s + 1);
}

static double complex long_delay(double complex s) {
    return cexp(-6 * s);
}

static double complex fractional_pid(double complex s) {
    return 4 + 3 * cpow(s, -0.9) + 3.5 * cpow(s, 1.15);
}

static double complex unstable_loop(double complex s) {
    return 2 / (s * cexp(s) + 2);
}

static double complex servo(double complex s) {
    return 5e3 * (s + 3) / ((s + 1) * (s * s + 2 * s + 900));
}

static double complex number(bilin_complex x) {
    return CMPLX(x.re, x.im);
}

static double complex value_of(const bilin_fit *fit, double complex s) {
    double complex value = fit->gain;
    for (size_t k = 0; k < fit->order; k++)
        value *= (k < fit->zero_count ? s - number(fit->zeros[k]) : 1) / (s - number(fit->poles[k]));
    return value;
}

static double true_error(const bilin_fit *fit, Function *function) {
    double peak = 0, worst = 0;
    for (size_t i = 0; i < CHECK_POINTS; i++) {
        const double complex s = CMPLX(0, fit->low * pow(fit->high / fit->low, (double)i / (CHECK_POINTS - 1)));
        peak = fmax(peak, cabs(function(s)));
        worst = fmax(worst, cabs(value_of(fit, s) - function(s)) / (fit->relative ? cabs(function(s)) : 1));
    }
    return fit->relative ? worst : worst / peak;
}

static bilin_fit *fit_of(const char *text, bilin_fit_request request) {
    bilin_model *model;
    bilin_fit *fit = NULL;
    bilin_report report = {0};
    if (bilin_model_parse(text, &model, &report) != BILIN_OK ||
        bilin_fit_model(model, &request, &fit, &report) != BILIN_OK)
        fail_msg("%s: %s", text, report.error);
    bilin_free(model);
    if (fit == NULL)
        abort();
    return fit;
}

static size_t count_poles_near(const bilin_fit *fit, double complex place, double distance) {
    size_t count = 0;
    for (size_t k = 0; k < fit->order; k++)
        count += cabs(number(fit->poles[k]) - place) <= distance;
    return count;
}

/* The bounds on order are Pade's for a delay, w T/2 and a few, and Zolotarev's for the others, log(high/low)
 * log(4/tolerance)/5 or so. */
static void stable_models_get_stable_fits_with_an_honest_error(void **state) {
    (void)state;
    static const struct {
        const char *text;
        Function *function;
        bilin_fit_request request;
        size_t most;
    } cases[] = {
        {"exp(-sqrt(s))", rod, {.low = 0.01, .high = 100, .tolerance = 1e-5}, 18},
        {"s^-0.5", half_integral, {.low = 0.1, .high = 1000, .tolerance = 1e-3, .relative = true}, 14},
        {"exp(-s)/(s+1)", dead_time, {.low = 0.1, .high = 12, .tolerance = 1e-6}, 12},
        {"exp(-6s)", long_delay, {.low = 0.1, .high = 10, .tolerance = 1e-3}, 30},
        {"4+3/s^0.9+3.5s^1.15", fractional_pid, {.low = 0.01, .high = 100, .tolerance = 1e-3, .relative = true}, 14},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        bilin_fit *fit = fit_of(cases[i].text, cases[i].request);
        const double error = true_error(fit, cases[i].function);
        if (!fit->met || fit->order > cases[i].most || error > cases[i].request.tolerance)
            fail_msg("%s: order %zu, error %g", cases[i].text, fit->order, error);
        command_near(fit->max_error, error, 0.01 * error);
        assert_true(fit->zero_count <= fit->order && fit->poles[0].re < 0);
        assert_int_equal(count_poles_near(fit, 0, 101 * fit->high), fit->order);
        bilin_free(fit);
    }
}

static void a_fit_is_tame_above_its_band(void **state) {
    (void)state;
    bilin_fit *fit = fit_of("exp(-s)/(s+1)", (bilin_fit_request){.low = 0.01, .high = 20});
    assert_true(fit->zero_count < fit->order);
    for (double w = 20; w < 1e6; w *= 1.01)
        assert_true(cabs(value_of(fit, CMPLX(0, w))) < 0.3);
    bilin_free(fit);
}

static void integrators_and_unstable_poles_are_kept(void **state) {
    (void)state;
    bilin_fit *fit = fit_of("exp(-sqrt(s))/(s^2*(s-3)*(s^2+4))", (bilin_fit_request){0});
    assert_int_equal(count_poles_near(fit, 0, 0), 2);
    assert_int_equal(count_poles_near(fit, 3, 0), 1);
    assert_int_equal(count_poles_near(fit, CMPLX(0, 2), 1e-15), 1);
    bilin_free(fit);

    fit = fit_of("feedback(2exp(-s)/s)", (bilin_fit_request){0});
    const double complex pole = number(fit->poles[0]);
    assert_true(creal(pole) > 0 && fit->poles[2].re < 0);
    command_near(cabs(pole * cexp(pole) + 2), 0, 1e-12);
    assert_true(true_error(fit, unstable_loop) <= 1e-4);
    bilin_free(fit);

    fit = fit_of("(1-exp(-s))/s", (bilin_fit_request){0});
    assert_true(fit->poles[0].re < 0);
    bilin_free(fit);
}

static void a_minimal_model_comes_back_as_itself(void **state) {
    (void)state;
    bilin_fit *fit = fit_of("7(s+2)(s+5)/((s+5)(s+1)(s+1e6))", (bilin_fit_request){0});
    assert_string_equal(fit->formula, "7*(s + 2)/((s + 1)*(s + 1000000))");
    bilin_free(fit);
}

static void reduction_keeps_the_modes_that_matter(void **state) {
    (void)state;
    bilin_fit *fit = fit_of("1/(s^2+2e-5s+1) + 1e-3/(s^2+2e-7s+49) + 1e-6/(s^2+s+9) + 1e-7/(s+1)^3",
                            (bilin_fit_request){.low = 0.1, .high = 100});
    assert_int_equal(fit->order, 4);
    assert_int_equal(count_poles_near(fit, CMPLX(-1e-7, 7), 1e-7), 1);
    bilin_free(fit);
}

static void an_order_is_obeyed_and_a_shortfall_is_told(void **state) {
    (void)state;
    bilin_fit *fit = fit_of("exp(-sqrt(s))", (bilin_fit_request){.low = 0.01, .high = 100, .order = 5});
    assert_true(fit->met && fit->order == 5);
    command_near(fit->max_error, true_error(fit, rod), 1e-4);
    bilin_free(fit);
    fit = fit_of("exp(-sqrt(s))", (bilin_fit_request){.tolerance = 1e-6, .order = 5});
    assert_false(fit->met);
    bilin_free(fit);
}

static double uniform(uint32_t *seed) {
    *seed = *seed * 1664525U + 1013904223U;
    return *seed / 2147483648.0 - 1;
}

/* Only two or three rows lie on the resonance, so there the fit is about as far off as they are. */
static void noise_adds_no_poles(void **state) {
    (void)state;
    for (uint32_t trial = 1; trial <= 8; trial++) {
        uint32_t seed = trial;
        double w[ROWS];
        bilin_complex values[ROWS];
        for (size_t i = 0; i < ROWS; i++) {
            w[i] = 300 * pow(0.95, (double)i);
            const double real = 1 + 0.01 * uniform(&seed);
            const double complex value = servo(CMPLX(0, w[i])) * CMPLX(real, 0.01 * uniform(&seed));
            values[i] = (bilin_complex){creal(value), cimag(value)};
        }
        bilin_fit *fit;
        assert_int_equal(bilin_fit_response(w, values, ROWS, &(bilin_fit_request){.relative = true}, &fit, NULL),
                         BILIN_OK);
        if (fit->met || fit->order != 3 || true_error(fit, servo) > 0.02)
            fail_msg("seed %u: order %zu, error %g", trial, fit->order, true_error(fit, servo));
        bilin_free(fit);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stable_models_get_stable_fits_with_an_honest_error),
        cmocka_unit_test(a_fit_is_tame_above_its_band),
        cmocka_unit_test(integrators_and_unstable_poles_are_kept),
        cmocka_unit_test(a_minimal_model_comes_back_as_itself),
        cmocka_unit_test(reduction_keeps_the_modes_that_matter),
        cmocka_unit_test(an_order_is_obeyed_and_a_shortfall_is_told),
        cmocka_unit_test(noise_adds_no_poles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
