/* Expressions in t. */
#include "reading.h"

#include "language/waveform.h"

typedef struct Sample {
    bilin_report report;
    double value;
    uint64_t piece;
} Sample;

static void take(const char *text, double t, Sample *taken) {
    Scope scope;
    if (SCOPE_ENTER(&scope, &taken->report) == 0)
        taken->value = waveform_value(waveform_parse(&scope, text), t, &taken->piece);
    scope_close(&scope);
}

static Sample sample(const char *text, double t) {
    Sample taken = {.value = NAN};
    take(text, t, &taken);
    return taken;
}

static void has_value(const char *text, double t, double wanted) {
    const Sample taken = sample(text, t);
    if (!(fabs(taken.value - wanted) <= 1e-14))
        fail_msg("%s is %.17g at %g, not %.17g %s", text, taken.value, t, wanted, taken.report.error);
}

static void values_follow_the_formula(void **state) {
    (void)state;
    has_value("2e^(-t) sin(2πt) - t(1 - t)/4", 0.25, 2 * exp(-0.25) - 3.0 / 64);
    has_value("t^1.5 + √t", 4, 10);
    has_value("step(t - 1)", 1, 1);
    has_value("step(t - 1)", 0.999, 0);
    has_value("sat(t, -1, 1) + deadzone(-t, 0.5) + sign(-t) + abs(-t)", 3, 0.5);
    has_value("mod(t, 2) + min(t, 1) + max(t, 1)", 5, 7);
    assert_true(isinf(sample("1/t", 0).value));
    assert_true(isnan(sample("step(sqrt(t))", -1).value));
}

static void the_piece_changes_only_at_jumps_and_kinks(void **state) {
    (void)state;
    static const char *const broken_at_1[] = {"step(t - 1)", "sign(1 - t)",    "abs(t - 1)",
                                              "min(t, 1)",   "max(t, 1)",      "sat(t, -1, 1)",
                                              "mod(t, 1)",   "deadzone(t, 1)", "step(t - 1) + step(1 - t)"};
    for (size_t i = 0; i < COUNT_OF(broken_at_1); i++) {
        const char *text = broken_at_1[i];
        assert_true(sample(text, 0.1).piece == sample(text, 0.9).piece);
        assert_true(sample(text, 0.9).piece != sample(text, 1.1).piece);
        assert_true(sample(text, 1.1).piece == sample(text, 1.9).piece);
    }
}

static void only_real_functions_of_time_are_read(void **state) {
    (void)state;
    assert_says(sample("1/s", 0).report.error, "input:1:3: unknown name s");
    assert_says(sample("sine(t)", 0).report.error, "did you mean sin");
    assert_says(sample("delay(1)", 0).report.error, "real function of t");
    assert_says(sample("exp(2j t)", 0).report.error, "real function of t");
    assert_says(sample("sat(t)", 0).report.error, "takes 3 arguments");
    assert_says(sample("", 0).report.error, "one expression");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_follow_the_formula),
                                       cmocka_unit_test(the_piece_changes_only_at_jumps_and_kinks),
                                       cmocka_unit_test(only_real_functions_of_time_are_read)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
