#include "base/bracket.h"
#include "support/trial.h"

static double cosine(double x, void *data) {
    return cos(x / *(const double *)data);
}

static double logarithm(double x, void *data) {
    (void)data;
    return log(x);
}

static void a_zero_is_found_to_the_last_digit_at_any_scale(Algebra *algebra) {
    for (int exponent = -30; exponent <= 30; exponent += 10) {
        double scale = pow(10, exponent);
        trial_near("zero", bracket_zero(algebra->scope, cosine, &scale, 0, 3 * scale) / scale, M_PI_2, 1e-15);
    }
}

static void without_a_change_of_sign_the_nearer_end_is_given(Algebra *algebra) {
    trial_near("end", bracket_zero(algebra->scope, logarithm, NULL, 2, 5), 2, 0);
}

static void an_infinite_value_does_no_harm(Algebra *algebra) {
    trial_near("zero", bracket_zero(algebra->scope, logarithm, NULL, 0, 5), 1, 1e-15);
}

static void a_peak_is_refined_only_inside_a_true_bracket(Algebra *algebra) {
    double scale = 1;
    trial_near("peak", bracket_peak(algebra->scope, cosine, &scale, 5, 6, 8), 2 * M_PI, 1e-6);
    trial_near("middle", bracket_peak(algebra->scope, logarithm, NULL, 5, 6, 8), 6, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_zero_is_found_to_the_last_digit_at_any_scale),
        TRIAL(without_a_change_of_sign_the_nearer_end_is_given),
        TRIAL(an_infinite_value_does_no_harm),
        TRIAL(a_peak_is_refined_only_inside_a_true_bracket),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
