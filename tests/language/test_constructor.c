/* Matrices, and the functions that make and join transfer functions. */
#include "reading.h"

static void tf_takes_descending_coefficients(void **state) {
    (void)state;
    reads("tf([0, 26.9, 0], [1. 6.2 2.9])", 26.9 * s / (s * s + 6.2 * s + 2.9));
    reads("tf(2, [0 0 1 1])", 2 / (s + 1));
    reads("w = 2; den = [1 2*w w^2]; tf(3*[1 0], den)", 3 * s / ((s + 2) * (s + 2)));
    reads("tf(1, conv([1 1], [1 2]), 'InputDelay', 2)", cexp(-2 * s) / ((s + 1) * (s + 2)));
    reads("p = tf('s'); tf(2)/p", 2 / s);
    refuses("tf(1, [0 0])", "model:1:7: the denominator is zero");
    refuses("tf([], [1 1])", "no coefficients");
    refuses("tf([1 2])", "tf needs 2 arguments");
    refuses("tf(1, [1 2j])", "complex number");
    refuses("tf(1, s+1)", "function of s");
    refuses("tf(1, [1 -0.5], 0.1)", "discrete-time");
    refuses("z = tf('z', 0.1); 1/z", "discrete-time");
}

static void blanks_part_items_as_in_matlab(void **state) {
    (void)state;
    reads("tf([1 -2], 1)", s - 2);
    reads("tf([1 - 2], 1)", -1);
    reads("tf([1-2 +3], 1)", 3 - s);
    reads("a = 2; tf([a (1 + 1) 2a -a], 1)", 2 * s * s * s + 2 * s * s + 4 * s - 2);
    reads("tf([1 ...\n 2, 3 * 2], 1)", s * s + 2 * s + 6);
    reads("a = [1 2]; tf([a 3] + [0 0 1], [2; 0]/2)", (s * s + 2 * s + 4) / s);
    refuses("ss([0 1; -2 - 3], 1, 1, 0)", "2 and 1 entries");
    refuses("[1 2]", "1 by 2 matrix");
    refuses("[1 2]*s", "1 by 2 matrix");
    refuses("tf([1 2]*[1 2], 1)", "conv");
    refuses("G = 1/s; [G 1]", "only numbers");
}

static void zpk_pairs_its_roots(void **state) {
    (void)state;
    reads("zpk([-1], [-2, -1+2j, -1-2j], 5)", 5 * (s + 1) / ((s + 2) * (s * s + 2 * s + 5)));
    reads("zpk([], [-1-2i -3 -1+2i], 1)", 1 / ((s + 3) * (s * s + 2 * s + 5)));
    reads("zpk(0, [exp(2j pi/3) exp(j pi) exp(4j pi/3)], 1)", s / ((s + 1) * (s * s + s + 1)));
    refuses("zpk([], [-1+2j, -1+2j, -1-2j], 1)", "add -1-2j to the list");
}

static void ss_takes_matrices(void **state) {
    (void)state;
    const double complex lag = 1 / (s * s + 3 * s + 2);
    reads("ss([0 1; -2 -3], [0; 1], [1 0], 0)", lag);
    reads("A = [0 1\n     -2 -3\n]\nB = [0 1]'\nss(A, B, [1 0], 2)", lag + 2);
    reads("ss([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], [[0]])", lag);
    reads("ss([0 -2; 1 -3]', [0 1], [1; 0])", lag);
    reads("ss(-1, 2, 3, 0)", 6 / (s + 1));
    reads("ss([], [], [], 4)", 4);
    refuses("ss([1 2], 1, 1, 0)", "must be square");
    refuses("ss([0 1; -2 -3], [0; 1; 2], [1 0], 0)", "model:1:18: B is 3 by 1");
}

#define TWO_BY_THREE "ss([-1 0; 0 -2], [1 2 3; 4 5 6], [1 0; 0 7], "

static void channel_picks_an_output_and_an_input(void **state) {
    (void)state;
    reads("channel(" TWO_BY_THREE "0), 2, 1)", 28 / (s + 2));
    reads("G = " TWO_BY_THREE "[1 2 3; 4 5 6]); channel(G, 1, 3)", 3 / (s + 1) + 3);
    reads("channel(exp(-sqrt(s)), 1, 1)", cexp(-csqrt(s)));
    refuses(TWO_BY_THREE "0)", "channel(G, output, input)");
    refuses("2*" TWO_BY_THREE "0)", "channel(G, output, input)");
    refuses(TWO_BY_THREE "1)", "must be 2 by 3");
    refuses("channel(" TWO_BY_THREE "0), 3, 1)", "from 1 to 2");
    refuses("channel(1/s, 1, 0)", "the input is 0");
}

static void controllers_and_delays(void **state) {
    (void)state;
    reads("pid(2, 1, 0.5, 0.1)*delay(0.3)", (2 + 1 / s + 0.5 * s / (0.1 * s + 1)) * cexp(-0.3 * s));
    reads("pid(1, 2, 3)", 1 + 2 / s + 3 * s);
    assert_int_equal(read_text("pid(2, 0, 0, 0.1)").pole_count, 0);
    reads("pade(2, 2)", (s * s - 3 * s + 3) / (s * s + 3 * s + 3));
    refuses("pade(1, 1.5)", "whole number");
    refuses("delay(s)", "function of s");
}

static void blocks_are_joined(void **state) {
    (void)state;
    reads("feedback(1/s)", 1 / (s + 1));
    reads("feedback(2/s, 1/(s+1), +1)", 2 * (s + 1) / (s * s + s - 2));
    reads("series(1/s, 2, s+1) - parallel(1, s)", 2 * (s + 1) / s - 1 - s);
    reads("1 - feedback(1/s)^2", 1 - 1 / ((s + 1) * (s + 1)));
    refuses("feedback(1/s, 1, 2)", "-1 or +1");
}

static void a_quotient_has_no_spurious_poles_in_any_order(void **state) {
    (void)state;
    static const char *const spellings[] = {"L/(1+L)", "1/(1+L)*L", "(1+L)^-1*L", "L (1+L)^-1", "\\frac{1}{1+L} L"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        char text[64];
        snprintf(text, sizeof text, "L = 4/(s*(s-1)); %s", spellings[i]);
        const Reading reading = read_text(text);
        assert_value(text, &reading, 4 / (s * s - s + 4));
        assert_int_equal(reading.pole_count, 2);
        assert_int_equal(reading.zero_count, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tf_takes_descending_coefficients),
                                       cmocka_unit_test(blanks_part_items_as_in_matlab),
                                       cmocka_unit_test(zpk_pairs_its_roots),
                                       cmocka_unit_test(ss_takes_matrices),
                                       cmocka_unit_test(channel_picks_an_output_and_an_input),
                                       cmocka_unit_test(controllers_and_delays),
                                       cmocka_unit_test(blocks_are_joined),
                                       cmocka_unit_test(a_quotient_has_no_spurious_poles_in_any_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
