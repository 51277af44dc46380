/* Verdicts on diagrams and equations whose modes are known. */
#include "asking.h"

#include <stdio.h>
#include <stdlib.h>

static void hidden_modes_count(void **state) {
    (void)state;
    const char *line = "bilin stability 'input r; u = (s-1)/(s+2)*(r - y); y = u/(s-1); output y'";
    command_says(command_run(1, line).out, "hidden");
    expect_verdict("input r; y = r/(s+1); aside = y/(s-2); output y", BILIN_UNSTABLE);
    expect_verdict("input r; y = 1/(s-1)*r - 3/(s-1)*y; output y", BILIN_STABLE); /* a sum shares its poles */
}

static void repeated_modes_on_the_axis_grow_only_in_series(void **state) {
    (void)state;
    expect_verdict("input r; a = r/s; b = r/s; output a, b", BILIN_MARGINAL);
    expect_verdict("input r; a = r/s; b = a/s; output a", BILIN_UNSTABLE);
    expect_verdict("input r; a = r/(s^2+2); b = r/(s^2+2); output a, b", BILIN_MARGINAL);
    expect_verdict("input r; a = r/(s^2+2); b = a/(s^2+2); output a", BILIN_UNSTABLE);
}

static void irrational_blocks_have_their_own_modes_alone(void **state) {
    (void)state;
    expect_verdict("input r; y = (1 - exp(-s))/s*r; output y", BILIN_STABLE);
    expect_verdict("input r; y = sqrt(s)/sinh(sqrt(s))*r; output y", BILIN_STABLE);
    expect_verdict("input r; y = 1/sqrt(s)*r; output y", BILIN_MARGINAL);
    expect_verdict("input r; y = 1/sqrt(s)*(r - y); output y", BILIN_STABLE);
    expect_verdict("input r; y = sqrt(s-1)/(s+1)*r; output y", BILIN_UNSTABLE);
    expect_verdict("input r; y = 1.57*exp(-s)/s*(r - y); output y", BILIN_STABLE); /* up to pi/2 */
    expect_verdict("input r; y = 1.58*exp(-s)/s*(r - y); output y", BILIN_UNSTABLE);
}

static void nonlinear_models_are_linearized_at_an_equilibrium(void **state) {
    (void)state;
    expect_roots(&(Question){.text = "input r; y = 1/(s+1)*tanh(3*(r - y)); output y"}, (double complex[]){-4}, 1,
                 1e-12);
    expect_verdict("input r; y = 1/(s+1)*(sin(t) + 2 - y + r); output y", BILIN_STABLE);
    expect_verdict("input r; y = 1/(s+1)*abs(r - y); output y", BILIN_UNDECIDED);
    expect_verdict("input r; y = 1/(s+1)*(r + 1 - y^3); output y", BILIN_UNDECIDED);
    expect_verdict("input r; y = 1/(s+1)*(r - t*y); output y", BILIN_UNDECIDED);
    command_says(command_run(0, "bilin show 'input r; y = 1/(s+1)*abs(r - y)'").out, "not differentiable");
}

/* Two tanks in a row rest at b = 1/0.3^2 and a = b + 1/0.7^2. */
static void a_start_that_moves_is_told_of_an_equilibrium(void **state) {
    (void)state;
    command_run(0, "echo \"var a = 13, b = 11; a' = 1 - 0.7sqrt(a - b); b' = 0.7sqrt(a - b) - 0.3sqrt(b)\" >tanks.tf");
    const char *error = command_run(3, "bilin roots tanks.tf").err;
    command_says(error, "it has one at a=13.15192743764");
    command_says(error, " b=11.11111111111");
    command_run(0,
                "bilin stability tanks.tf $(bilin roots tanks.tf 2>&1 | grep -o '[ab]=[0-9.]*' | sed 's/^/--set /')");
    command_says(command_run(3, "bilin roots \"var x = 3; x'' + x' + sin(x) = 0\"").err, "at x=3.1415926535");
    command_says(command_run(3, "bilin roots \"var x = 1, y = 1; x' = -x^3 - y; y' = x - y\"").err, "at x=0, y=0:");
    assert_int_equal(command_count(command_run(3, "bilin roots \"var x = 1; x' = 1 + x^2\"").err, "it has one"), 0);
}

static char *ladder_of(int size) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *text = open_memstream(&bytes, &length);
    fprintf(text, "input x0\nx%d = x%d/(s+2)\n", size, size - 1);
    for (int i = 1; i < size; i++)
        fprintf(text, "x%d = (x%d + x%d)/(s+2)\n", i, i - 1, i + 1);
    fputs("output x3\n", text);
    fclose(text);
    return bytes;
}

/* With 2 cosh(g) = s + 2, x[k] is sinh((n + 1 - k) g)/sinh((n + 1) g). */
static void ladders_match_their_closed_form(void **state) {
    (void)state;
    enum { SOLVED = 150 };
    static const int SIZES[] = {40, SOLVED, 2100};
    for (size_t i = 0; i < sizeof SIZES / sizeof *SIZES; i++) {
        char *text = ladder_of(SIZES[i]);
        const Question question = {.text = text};
        const double complex g = cacosh(1 + 0.001 * I / 2);
        expect_close(&question, response_of(&question, 0.001), csinh((SIZES[i] - 2) * g) / csinh((SIZES[i] + 1) * g),
                     1e-9);
        double complex modes[SOLVED];
        for (int k = 0; k < SIZES[i] && k < SOLVED; k++)
            modes[k] = 2 * cos((k + 1) * M_PI / (SIZES[i] + 1)) - 2;
        if (SIZES[i] <= SOLVED)
            expect_roots(&question, modes, (size_t)SIZES[i], 1e-10);
        free(text);
    }
}

static void mistakes_are_named(void **state) {
    (void)state;
    command_refuses("bilin margins 'input r; e = r - y; y = e/s'", "--break and one of e, y");
    command_refuses("bilin margins 'input r; e = r - y; y = e/s' --break r", "not a signal defined in a loop");
    command_refuses("bilin bode 'input r; y = r/s' --to z", "named z");
    command_refuses("bilin stability 'input r; spin = spin + r'", "spin");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(hidden_modes_count),
                                       cmocka_unit_test(repeated_modes_on_the_axis_grow_only_in_series),
                                       cmocka_unit_test(irrational_blocks_have_their_own_modes_alone),
                                       cmocka_unit_test(nonlinear_models_are_linearized_at_an_equilibrium),
                                       cmocka_unit_test(a_start_that_moves_is_told_of_an_equilibrium),
                                       cmocka_unit_test(ladders_match_their_closed_form),
                                       cmocka_unit_test(mistakes_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
