/* Whole chains, as the library's filters run them. */
#include "bilin/discrete.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { LENGTH = 1000, FIRST_PIECE = 333 };

static bilin_filter *filter_of(const char *text) {
    const bilin_sampling sampling = {.step = 0.25, .delay = BILIN_DELAY_SHIFT};
    bilin_model *model = NULL;
    bilin_filter *filter = NULL;
    assert_int_equal(bilin_model_parse(text, &model, NULL), BILIN_OK);
    assert_int_equal(bilin_filter_create(model, &sampling, &filter, NULL), BILIN_OK);
    bilin_free(model);
    return filter;
}

static void a_delayed_integrator_gives_a_late_ramp(void **state) {
    (void)state;
    bilin_filter *filter = filter_of("exp(-25s)/s");
    double samples[LENGTH];
    for (int n = 0; n < LENGTH; n++)
        samples[n] = 1;
    bilin_filter_run(filter, samples, LENGTH, samples);
    for (int n = 0; n < LENGTH; n++)
        assert_true(fabs(samples[n] - fmax(0, 0.25 * (n - 100 + 0.5))) < 1e-12);
    bilin_free(filter);
}

static void blocks_give_what_single_steps_do(void **state) {
    (void)state;
    const char *const models[] = {"3", "exp(-0.6s)/(s+1)^9", "(1 - exp(-2s))/(s^2+s+1)", "feedback(exp(-s)/(4s+1))"};
    double input[LENGTH], output[LENGTH];
    for (int n = 0; n < LENGTH; n++)
        input[n] = cos(0.01 * n * n);
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++) {
        bilin_filter *filter = filter_of(models[i]);
        bilin_filter_run(filter, input, FIRST_PIECE, output);
        bilin_filter_run(filter, input + FIRST_PIECE, LENGTH - FIRST_PIECE, output + FIRST_PIECE);
        bilin_filter_reset(filter);
        for (int n = 0; n < LENGTH; n++)
            if (!(fabs(output[n] - bilin_filter_step(filter, input[n])) < 1e-13))
                fail_msg("%s: sample %d differs", models[i], n);
        bilin_free(filter);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_delayed_integrator_gives_a_late_ramp),
                                       cmocka_unit_test(blocks_give_what_single_steps_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
