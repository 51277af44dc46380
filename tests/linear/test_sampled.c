/* Digital loops, against difference equations that were solved by hand. */
#include "asking.h"

/* y[n+1] = y[n] - K (h - d) y[n] - K d y[n-1], with K = 4, h = 0.25 and d = 0.1. */
static void a_delay_of_part_of_a_sample_is_exact(void **state) {
    (void)state;
    const Question question = {.text = "feedback(sampled(4, 0.25)*exp(-0.1*s)/s)"};
    expect_roots(&question, (double complex[]){CMPLX(0.2, 0.6), CMPLX(0.2, -0.6)}, 2, 1e-12);
    expect_close(&question, stability_of(&question).spectral_radius, sqrt(0.4), 1e-12);
    const double complex z = cexp(3 * 0.25 * I);
    expect_close(&question, response_of(&question, 3), (0.6 * z + 0.4) / (z * z - 0.4 * z + 0.4), 1e-12);
}

/* The mode is z = 1 - K h. */
static void an_integrator_is_stable_up_to_two_over_the_period(void **state) {
    (void)state;
    expect_roots(&(Question){.text = "feedback(sampled(10, 0.1)/s)"}, (double complex[]){0}, 1, 1e-12);
    expect_verdict("feedback(sampled(20, 0.1)/s)", BILIN_MARGINAL);
    expect_verdict("feedback(sampled(20.1, 0.1)/s)", BILIN_UNSTABLE);
    const Transcript sweep = command_run(0, "bilin sweep 'feedback(sampled(5, Ts)/s)' --vary Ts=0.1:1:7 --json");
    command_near(command_json(sweep.out, "stable_ranges", 1), 0.4, 1e-8);
    const Transcript margins = command_run(0, "bilin margins 'feedback(sampled(5, 0.1)/s)' --json");
    command_near(command_json(margins.out, "gain_margin", 0), 4, 1e-9);
    expect_verdict("feedback(sampled(1, 0.001)*exp(-1.5*s)/s)", BILIN_STABLE); /* up to a delay of pi/2 */
    expect_verdict("feedback(sampled(1, 0.001)*exp(-1.6*s)/s)", BILIN_UNSTABLE);
}

/* x[n+1] = [1 - a h^2/2, h - b h^2/2; -a h, 1 - b h] x[n], with a = 2, b = 3 and h = 0.5: the trace is 1/4, and the
 * determinant -1/4. */
static void two_samplers_share_the_plants_modes(void **state) {
    (void)state;
    const Question question = {.text = "input r; u = sampled(2, 0.5)*(r - x) - sampled(3, 0.5)*v; v = u/s; x = v/s"};
    expect_roots(&question, (double complex[]){(1 + sqrt(17)) / 8, (1 - sqrt(17)) / 8}, 2, 1e-12);
}

static void a_single_loop_has_one_gain_wherever_it_is_opened(void **state) {
    (void)state;
    static const char *const SIGNALS[] = {"e", "u", "v", "y"};
    const double complex z = cexp(0.5 * I);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++) {
        const Question question = {"input r; e = r - y; u = sampled(2, 0.5)*e; v = u/s; y = v/s",
                                   .choices = {.break_at = SIGNALS[i]}};
        expect_close(&question, response_of(&question, 1), 0.25 * (z + 1) / ((z - 1) * (z - 1)), 1e-11);
    }
}

static void modes_that_no_sampler_sees_count(void **state) {
    (void)state;
    expect_verdict("input r; y = 1/s*(sampled(5, 0.1)*(r - y)); aside = y/(s - 1); output y", BILIN_UNSTABLE);
    expect_verdict("feedback(sampled(1, 0.1)*(s - 1)/(s + 1)^2/(s - 1))", BILIN_UNSTABLE);
}

static void other_plants_and_rates_are_undecided(void **state) {
    (void)state;
    expect_verdict("feedback(sampled(1, 0.1)/sqrt(s))", BILIN_UNDECIDED);
    expect_verdict("feedback(sampled(1, 0.1)/s*sampled(1, 0.25))", BILIN_UNDECIDED);
    command_refuses("bilin stability 'feedback(sampled(1, 0.1)/s)' --dt 0.2", "sampled every 0.1");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_delay_of_part_of_a_sample_is_exact),
                                       cmocka_unit_test(an_integrator_is_stable_up_to_two_over_the_period),
                                       cmocka_unit_test(two_samplers_share_the_plants_modes),
                                       cmocka_unit_test(a_single_loop_has_one_gain_wherever_it_is_opened),
                                       cmocka_unit_test(modes_that_no_sampler_sees_count),
                                       cmocka_unit_test(other_plants_and_rates_are_undecided)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
