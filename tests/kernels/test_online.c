#include "kernels/online.h"
#include "support/trial.h"

static double *random_numbers(Scope *scope, Random *random, size_t count) {
    double *numbers = NEW(scope, double, count);
    for (size_t k = 0; k < count; k++)
        numbers[k] = random_between(random, -1, 1);
    return numbers;
}

static void compare_with_direct_sum(Scope *scope, size_t width, size_t length, size_t steps) {
    Random random = {width + length + steps};
    const double *weights = random_numbers(scope, &random, width * width * length);
    const double *inputs = random_numbers(scope, &random, width * steps);
    Online *online = online_new(scope, weights, width, length, steps);
    for (size_t n = 0; n < steps; n++) {
        double history[3];
        online_history(online, history);
        for (size_t i = 0; i < width; i++) {
            long double sum = 0;
            for (size_t j = 0; j < width; j++)
                for (size_t lag = 1; lag <= n && lag < length; lag++)
                    sum += weights[(i * width + j) * length + lag] * inputs[(n - lag) * width + j];
            trial_near("history", history[i], (double)sum, 1e-13);
        }
        online_push(online, inputs + n * width);
    }
}

static void it_equals_the_direct_sum_to_rounding(Algebra *algebra) {
    static const size_t counts[] = {1, 31, 32, 33, 64, 1000, 2049};
    for (size_t k = 0; k < COUNT_OF(counts); k++)
        compare_with_direct_sum(algebra->scope, 1, counts[k], counts[k]);
}

static void it_takes_matrices_of_weights(Algebra *algebra) {
    compare_with_direct_sum(algebra->scope, 2, 300, 300);
    compare_with_direct_sum(algebra->scope, 3, 513, 513);
}

static void weights_may_end_before_the_inputs_do(Algebra *algebra) {
    compare_with_direct_sum(algebra->scope, 1, 5, 200);
    compare_with_direct_sum(algebra->scope, 3, 48, 700);
    compare_with_direct_sum(algebra->scope, 1, 129, 1500);
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(it_equals_the_direct_sum_to_rounding), TRIAL(it_takes_matrices_of_weights),
                                       TRIAL(weights_may_end_before_the_inputs_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
