#include "network/operation.h"
#include "support/trial.h"

#include <string.h>

static void slopes_are_the_derivatives(Algebra *algebra) {
    (void)algebra;
    static const char *const names[] = {"*",    "/",    "^",    "exp",  "log",   "log10",    "log2",  "sqrt",
                                        "sin",  "cos",  "tan",  "asin", "acos",  "atan",     "sinh",  "cosh",
                                        "tanh", "coth", "sech", "csch", "asinh", "acosh",    "atanh", "erf",
                                        "erfc", "abs",  "min",  "max",  "sat",   "deadzone", "mod"};
    Random random = {5};
    for (size_t n = 0; n < 20 * COUNT_OF(names); n++) {
        const Operation *operation = operation_find(names[n % COUNT_OF(names)]);
        double x[3] = {random_between(&random, 0.1, 0.9) + (strcmp(operation->name, "acosh") == 0),
                       random_between(&random, 0.2, 0.5), 0.7};
        double slopes[3], unused[3];
        operation->apply(operation, x, slopes);
        for (size_t k = 0; k < operation->count; k++) {
            x[k] += 1e-6;
            const double above = operation->apply(operation, x, unused);
            x[k] -= 2e-6;
            const double below = operation->apply(operation, x, unused);
            x[k] += 1e-6;
            trial_near(operation->name, slopes[k], (above - below) / 2e-6, 1e-6);
        }
    }
}

static void a_corner_changes_sign_just_where_the_value_jumps(Algebra *algebra) {
    (void)algebra;
    static const char *const names[] = {"sign", "step", "floor", "ceil", "round"};
    for (size_t k = 0; k < COUNT_OF(names); k++)
        for (int n = -40; n < 40; n++) {
            const Operation *operation = operation_find(names[k]);
            const double from = 0.1 * n + 0.03, to = from + 0.1;
            double slope = 0;
            assert_int_equal(operation->corner(&from) * operation->corner(&to) < 0,
                             operation->apply(operation, &from, &slope) != operation->apply(operation, &to, &slope));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(slopes_are_the_derivatives),
                                       TRIAL(a_corner_changes_sign_just_where_the_value_jumps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
