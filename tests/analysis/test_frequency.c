/* Margins, Bode phases and Nyquist curves, against closed forms and a dense grid. */
#include "bilin/analysis.h"
#include "support/trial.h"

static const double DEGREES = 180 / M_PI;

static const bilin_margins *margins_of(Scope *scope, const char *loop, const bilin_sampling *sampling) {
    bilin_margins *margins = NULL;
    assert_int_equal(bilin_find_margins(trial_model(scope, loop), sampling, &margins, NULL), BILIN_OK);
    return trial_keep(scope, margins);
}

static const bilin_bode *bode_of(Scope *scope, const char *model, bilin_frequencies frequencies) {
    bilin_bode *bode = NULL;
    assert_int_equal(bilin_find_bode(trial_model(scope, model), NULL, &frequencies, &bode, NULL), BILIN_OK);
    return trial_keep(scope, bode);
}

static void margins_in_closed_form(Algebra *algebra) {
    const double lag = sqrt(cbrt(16) - 1), rod = 2 * pow(log(5), 2);
    const struct {
        const char *loop;
        double gain, gain_w, phase, phase_w, delay, low, high;
    } cases[] = {
        {"4/(s+1)^3", 2, sqrt(3), M_PI - 3 * atan(lag), lag, (M_PI - 3 * atan(lag)) / lag, 0, 2},
        {"0.5*exp(-s)/s", M_PI, M_PI_2, M_PI_2 - 0.5, 0.5, M_PI - 1, 0, M_PI},
        {"2/(s-1)", 0.5, 0, M_PI / 3, sqrt(3), M_PI / 3 / sqrt(3), 0.5, INFINITY},
        {"5*exp(-sqrt(s))", exp(M_PI) / 5, 2 * M_PI * M_PI, M_PI - log(5), rod, (M_PI - log(5)) / rod, 0,
         exp(M_PI) / 5},
        {"1/s^1.5", INFINITY, NAN, M_PI_4, 1, M_PI_4, 0, INFINITY},
        {"0.5*exp(-s)", 2, M_PI, INFINITY, NAN, INFINITY, 0, 2},
        {"0.5*(s+1)/(s+2)*exp(-s)", 2, INFINITY, INFINITY, NAN, INFINITY, 0, 2},
        {"0.3*(exp(-s)+exp(-2*s))", 1 / 0.3, 2 * M_PI / 3, INFINITY, NAN, INFINITY, 0, 1 / 0.3},
        {"0.3*(exp(-s)+exp(-sqrt(2)*s))", 1 / 0.6, INFINITY, INFINITY, NAN, INFINITY, 0, 1 / 0.6},
        {"2*exp(-s)/s", M_PI_4, M_PI_2, M_PI_2 - 2, 2, NAN, NAN, NAN},
        {"1/s^2", 1, 1, 0, 1, NAN, NAN, NAN},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const bilin_margins *found = margins_of(algebra->scope, cases[i].loop, NULL);
        trial_near(cases[i].loop, found->gain_margin, cases[i].gain, 1e-11);
        trial_near(cases[i].loop, found->gain_margin_w, cases[i].gain_w, 1e-11);
        trial_near(cases[i].loop, found->phase_margin / DEGREES, cases[i].phase, 1e-11);
        trial_near(cases[i].loop, found->phase_margin_w, cases[i].phase_w, 1e-11);
        trial_near(cases[i].loop, found->delay_margin, cases[i].delay, 1e-11);
        trial_near(cases[i].loop, found->gain_range[0], cases[i].low, 1e-11);
        trial_near(cases[i].loop, found->gain_range[1], cases[i].high, 1e-11);
    }
}

static void a_loop_through_minus_one_has_no_margin(Algebra *algebra) {
    static const char *const loops[] = {"8/(s+1)^3", "1/s^2", "(1-s)/(2+s)"};
    for (size_t i = 0; i < COUNT_OF(loops); i++) {
        const bilin_margins *found = margins_of(algebra->scope, loops[i], NULL);
        trial_near(loops[i], found->peak_sensitivity, INFINITY, 0);
        trial_near(loops[i], found->disk_margin, 0, 0);
    }
}

/* Behind a long shift too, the crossovers that can set no margin are skipped. */
static void discrete_margins(Algebra *algebra) {
    const bilin_margins *lag = margins_of(algebra->scope, "1/(s+1)", &(bilin_sampling){0.1, .method = BILIN_ZOH});
    trial_near("at z = -1", lag->gain_margin, 1 / tanh(0.05), 1e-10);
    trial_near("Nyquist frequency", lag->gain_margin_w, 10 * M_PI, 1e-12);
    const bilin_margins *line = margins_of(algebra->scope, "exp(-s)/s", &(bilin_sampling){1e-3, .method = BILIN_ZOH});
    trial_near("1000 samples", line->gain_margin, 2000 * sin(M_PI / 4002), 1e-9);
    assert_in_range(line->phase_crossover_count, 1, 20);
}

typedef struct Plant {
    double gain, lag, w, damping, delay;
} Plant;

static double complex plant_value(const Plant *p, double complex s) {
    return p->gain * cexp(-p->delay * s) / ((p->lag * s + 1) * (s * s / (p->w * p->w) + 2 * p->damping * s / p->w + 1));
}

static void margins_agree_with_a_dense_grid(Algebra *algebra) {
    Random random = {3};
    for (int trial = 0; trial < 60; trial++) {
        Plant p = {random_size(&random, 0.05, 3), 0, 0, 0, 0};
        p.lag = random_size(&random, 0.1, 10);
        p.w = random_size(&random, 0.5, 10);
        p.damping = random_size(&random, 0.01, 1);
        p.delay = random_size(&random, 0.1, 10);
        const char *loop =
            text_format(algebra->scope, "%.17g*exp(-%.17g*s)/((%.17g*s+1)*((s/%.17g)^2+2*%.17g*s/%.17g+1))", p.gain,
                        p.delay, p.lag, p.w, p.damping, p.w);
        double nearest = INFINITY, distance = 1, disk = 2;
        size_t crossovers = 0;
        double complex before = p.gain;
        for (int n = 0; n < 60000; n++) {
            const double complex value = plant_value(&p, I * 0.01 * exp(n * 1.5e-4));
            const double share = cimag(before) / cimag(before - value);
            if (share > 0 && share <= 1 && creal(value) < 0)
                nearest = fmin(nearest, fabs(log(cabs(before + share * (value - before)))));
            crossovers += (cabs(value) > 1) != (cabs(before) > 1);
            distance = fmin(distance, cabs(1 + value));
            disk = fmin(disk, 2 * cabs(1 + value) / cabs(1 - value));
            before = value;
        }
        const bilin_margins *found = margins_of(algebra->scope, loop, NULL);
        trial_near(loop, (double)found->gain_crossover_count, (double)crossovers, 0);
        trial_near(loop, fabs(log(found->gain_margin)), nearest, 1e-4);
        trial_near(loop, 1 / found->peak_sensitivity, distance, 1e-3);
        trial_near(loop, found->disk_margin, disk, 1e-3);
    }
}

static void the_phase_is_true_between_sparse_points(Algebra *algebra) {
    const double w = 1000;
    const struct {
        const char *model;
        double phase;
    } cases[] = {
        {"exp(-2*s)/(s*(s+1))", -2 * w - M_PI_2 - atan(w)},
        {"1/(s+1)^64", -64 * atan(w)},
        {"1/(s^2+1)^2", -2 * M_PI},
        {"((1-s)/(1+s))^3", -6 * atan(w)},
        {"((s+1)^3)^0.5", 1.5 * atan(w)},
        {"1/cosh(sqrt(s))", -sqrt(w / 2)},
        {"1+2*exp(-s)", -w + carg(2 + cexp(I * w))},
        {"1/(s+1+0.5*exp(-s))", -carg(I * w + 1 + 0.5 * cexp(-I * w))},
        {"(1-exp(-s))/s", -fmod(w, 2 * M_PI) / 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        trial_near(cases[i].model,
                   bode_of(algebra->scope, cases[i].model, (bilin_frequencies){&w, .count = 1})->phase[0] / DEGREES,
                   cases[i].phase, 1e-9);
}

static void the_phase_passes_close_by_zeros_on_the_axis(Algebra *algebra) {
    const bilin_bode *bode = bode_of(algebra->scope, "(1-exp(-s))/s^2", (bilin_frequencies){.low = 0.1, .high = 200});
    for (size_t i = 0; i < bode->count; i++)
        trial_near("phase", bode->phase[i] / DEGREES, -M_PI_2 - fmod(bode->w[i], 2 * M_PI) / 2, 1e-3);
}

static void a_removable_singularity_has_its_limit(Algebra *algebra) {
    const double w = 2 * M_PI;
    const bilin_bode *bode = bode_of(algebra->scope, "(1-exp(-s))/(s^2+4*pi^2)", (bilin_frequencies){&w, .count = 1});
    trial_near("limit", bode->re[0] + I * bode->im[0], 1 / (2 * I * w), 1e-12);
    trial_near("phase", bode->phase[0], -90, 1e-9);
}

static void chosen_points_resolve_a_sharp_resonance(Algebra *algebra) {
    const bilin_bode *bode = bode_of(algebra->scope, "49/(s^2+14e-7*s+49)", (bilin_frequencies){0});
    double peak = -INFINITY;
    for (size_t i = 0; i < bode->count; i++)
        peak = fmax(peak, bode->db[i]);
    trial_near("peak", peak, 20 * log10(1 / 2e-7), 0.01);
    assert_true(bode->w[0] < 1 && bode->w[bode->count - 1] > 50);
}

/* The turns of the drawn curve about -1, clockwise, with its mirror image. */
static double drawn_turns(const bilin_nyquist *curve) {
    double turned = 0;
    for (size_t i = 1; i < curve->count; i++) {
        const double complex from = 1 + fmin(curve->magnitude[i - 1], 1e30) * cexp(I * curve->phase[i - 1] / DEGREES);
        const double complex to = 1 + fmin(curve->magnitude[i], 1e30) * cexp(I * curve->phase[i] / DEGREES);
        const bool far = isinf(curve->magnitude[i - 1]) || isinf(curve->magnitude[i]);
        turned += far ? (curve->phase[i] - curve->phase[i - 1]) / DEGREES : carg(to / from);
    }
    return -turned / M_PI;
}

static void the_nyquist_curve_shows_its_count(Algebra *algebra) {
    static const struct {
        const char *loop;
        long open, closed;
    } cases[] = {
        {"2/(s-1)", 1, 0},       {"9/(s+1)^3", 0, 2},         {"1/(s^3*(s+1))", 0, 2},
        {"2*(s+1)^2/s^3", 0, 0}, {"(s+1)/(s^2+1)", 0, 0},     {"1/((s+1)*(s^2+1))", 0, 2},
        {"10*exp(-s)/s", 0, 4},  {"1/s^2.5", 0, 2},           {"30*exp(-sqrt(s))", 0, 2},
        {"-2/(s+1)", 0, 1},      {"2/cosh(sqrt(s-3))", 1, 0}, {"1e-3/(s^2+2e-6*s+1)/(s+1)", 0, 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bilin_nyquist *curve = NULL;
        assert_int_equal(bilin_find_nyquist(trial_model(algebra->scope, cases[i].loop), NULL, &curve, NULL), BILIN_OK);
        trial_keep(algebra->scope, curve);
        trial_near(cases[i].loop, (double)curve->open_loop_unstable, (double)cases[i].open, 0);
        trial_near(cases[i].loop, (double)curve->closed_loop_unstable, (double)cases[i].closed, 0);
        trial_near(cases[i].loop, drawn_turns(curve), (double)curve->encirclements, 0.05);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(margins_in_closed_form),
        TRIAL(a_loop_through_minus_one_has_no_margin),
        TRIAL(discrete_margins),
        TRIAL(margins_agree_with_a_dense_grid),
        TRIAL(the_phase_is_true_between_sparse_points),
        TRIAL(the_phase_passes_close_by_zeros_on_the_axis),
        TRIAL(a_removable_singularity_has_its_limit),
        TRIAL(chosen_points_resolve_a_sharp_resonance),
        TRIAL(the_nyquist_curve_shows_its_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
