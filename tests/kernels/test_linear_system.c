#include "kernels/linear_system.h"
#include "support/trial.h"

/* Each row has one large entry off the diagonal and three small ones, and rows come in wildly different units. */
static void solve_random(Scope *scope, Random *random, int size) {
    const size_t count = 4 * (size_t)size;
    Entry *entries = NEW(scope, Entry, count);
    double *values = NEW(scope, double, count), *vector = NEW(scope, double, (size_t)size);
    for (int k = 0; k < 4 * size; k++)
        entries[k] = (Entry){k / 4, k % 4 == 0 ? (k / 4 + 1) % size : random_whole(random, 0, size - 1)};
    LinearSystem *system = linear_system_new(scope, (size_t)size, entries, count);
    for (int round = 0; round < 3; round++) {
        for (int row = 0; row < size; row++) {
            const double unit = random_size(random, 1e-9, 1e9);
            vector[row] = 0;
            for (int k = 4 * row; k < 4 * row + 4; k++) {
                values[k] = unit * (k % 4 == 0 ? 5 : random_between(random, -1, 1));
                vector[row] += values[k] * cos(entries[k].column);
            }
        }
        assert_true(linear_system_factor(system, values));
        linear_system_solve(system, vector);
        for (int column = 0; column < size; column++)
            trial_near("solution", vector[column], cos(column), 1e-12);
    }
}

static void dense_and_sparse_systems_are_solved_as_their_values_change(Algebra *algebra) {
    Random random = {1};
    for (int size = 1; size <= 40; size++)
        solve_random(algebra->scope, &random, size);
}

static void a_zero_row_is_singular(Algebra *algebra) {
    Entry entries[30];
    double values[30];
    for (int k = 0; k < 30; k++) {
        entries[k] = (Entry){k, k};
        values[k] = k != 1;
    }
    assert_false(linear_system_factor(linear_system_new(algebra->scope, 3, entries, 3), values));
    assert_false(linear_system_factor(linear_system_new(algebra->scope, 30, entries, 30), values));
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(dense_and_sparse_systems_are_solved_as_their_values_change),
                                       TRIAL(a_zero_row_is_singular)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
