/* Circuits and equations as transfer functions. */
#include "asking.h"

#include <stdio.h>

#define SOURCE "input u\nuse electrical\npart G = ground() at g\npart V = voltage(u) at n0, g\n"

static void a_series_circuit_is_of_second_order(void **state) {
    (void)state;
    Question question = {.text = SOURCE "part R = resistor(2) at n0, b; part L = inductor(1) at b, c\n"
                                        "part C = capacitor(0.2) at c, g; output c.v"};
    expect_roots(&question, (double complex[]){CMPLX(-1, 2), CMPLX(-1, -2)}, 2, 1e-13);
    expect_close(&question, response_of(&question, 1), 5.0 / CMPLX(4, 2), 1e-13);
    question.choices.to = "L.p.i";
    expect_close(&question, response_of(&question, 1), I / CMPLX(4, 2), 1e-13);
    question.sampling = (bilin_sampling){.step = 0.1, .method = BILIN_ZOH};
    expect_roots(&question, (double complex[]){cexp(CMPLX(-0.1, 0.2)), cexp(CMPLX(-0.1, -0.2))}, 2, 1e-13);
}

static void a_capacitor_across_a_source_is_no_mode(void **state) {
    (void)state;
    const Question question = {.text = SOURCE "part C = capacitor(3) at n0, g; output C.p.i"};
    expect_roots(&question, NULL, 0, 0);
    expect_close(&question, response_of(&question, 2), 6 * I, 1e-13);
}

/* Each section has two inductors in series, 1 H in all, and two capacitors in parallel, 1 F in all. */
static void a_long_lossless_ladder_of_index_two_is_marginal(void **state) {
    (void)state;
    enum { SECTIONS = 40 };
    static char bytes[1 << 14];
    double complex modes[2 * SECTIONS];
    FILE *text = fmemopen(bytes, sizeof bytes, "w");
    fputs(SOURCE, text);
    for (int k = 1; k <= SECTIONS; k++) {
        fprintf(text, "part L%d = inductor(0.3) at n%d, m%d; part M%d = inductor(0.7) at m%d, n%d\n", k, k - 1, k, k, k,
                k);
        fprintf(text, "part C%d = capacitor(0.1) at n%d, g; part D%d = capacitor(0.9) at n%d, g\n", k, k, k, k);
        modes[k - 1] = 2 * I * sin((2 * k - 1) * M_PI / (4 * SECTIONS + 2));
        modes[SECTIONS + k - 1] = -modes[k - 1];
    }
    fputs("output n1.v\n", text);
    fclose(text);
    expect_roots(&(Question){.text = bytes}, modes, sizeof modes / sizeof *modes, 1e-11);
    expect_verdict(bytes, BILIN_MARGINAL);
}

static void a_pendulum_is_stable_hanging_alone(void **state) {
    (void)state;
    expect_verdict("var x, v; x' = v; v' = -sin(x) - v", BILIN_STABLE);
    expect_verdict("var x = pi, v; x' = v; v' = -sin(x) - v", BILIN_UNSTABLE);
    expect_verdict("var x = 1, v; x' = v; v' = -sin(x) - v", BILIN_UNDECIDED);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_series_circuit_is_of_second_order),
                                       cmocka_unit_test(a_capacitor_across_a_source_is_no_mode),
                                       cmocka_unit_test(a_long_lossless_ladder_of_index_two_is_marginal),
                                       cmocka_unit_test(a_pendulum_is_stable_hanging_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
