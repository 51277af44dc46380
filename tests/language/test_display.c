/* Pasted displays with a row of dashes. */
#include "reading.h"

static void matlab_displays_are_read(void **state) {
    (void)state;
    reads("G =\n\n      3.2 s + 0.8\n  -------------------\n  s^3 + s^2 + 1.2e00 s\n\n"
          "Continuous-time transfer function.\nModel Properties\n",
          (3.2 * s + 0.8) / (s * s * s + s * s + 1.2 * s));
    reads("G =\n \n      -5 (s+1)\n  ------------------\n  s (s^2 + 2s + 5)\n \nContinuous-time zero/pole/gain model.",
          -5 * (s + 1) / (s * (s * s + 2 * s + 5)));
    reads("G =\n\n                1\n  exp(-2*s) * -----\n              s + 1\n", cexp(-2 * s) / (s + 1));
    reads("G =\n\n  1\n  -\n  s\n", 1 / s);
    reads("              10\n  exp(-1*s) * --\n              s", 10 * cexp(-s) / s);
}

static void other_displays_are_read(void **state) {
    (void)state;
    reads("<TransferFunction>: sys[0]\nInputs (1): ['u[0]']\nOutputs (1): ['y[0]']\n\n  2\n-----\ns + 1\n",
          2 / (s + 1));
    reads("Transfer function 'G' from input 'u1' to output ...\n\n        2\n y1:  -----\n      s + 1\n\n"
          "Continuous-time model.\n",
          2 / (s + 1));
    reads("K = 2\n      K    # gain\nG = -----\n    s + 1\nfeedback(G)", 2 / (s + 3));
    reads("C =\n 2\n ---\n s\nP =\n -s + 1\n -----\n s + 1\nC*P", 2 * (1 - s) / (s * (s + 1)));
    reads("\u00A01\n\u00A0─────\u00A0\n\u00A0s + 1", 1 / (s + 1));
}

static void wrapped_polynomials_are_joined(void **state) {
    (void)state;
    reads("G =\n\n  s^2 + 3 s\n\n      + 1\n\n  --------------------------------------------------\n\n"
          "  s^3 + s^2\n\n      - 4\n",
          (s * s + 3 * s + 1) / (s * s * s + s * s - 4));
}

static void other_dashes_are_left_alone(void **state) {
    (void)state;
    reads("# ---------\n1 -- s % ----", 1 + s);
    reads("2 * -\n s", -2 * s);
}

static void faults_are_shown_where_they_were_written(void **state) {
    (void)state;
    refuses("G =\n  s + 1\n  -----\n  s + q\n", "model:4:7: unknown name q");
    refuses("G =\n  s + q\n  -----\n  s + 1\n", "model:2:7: unknown name q");
    refuses("G =\n  s + 1\n  -----\n  s + 2\nH = q", "model:5:5: unknown name q");
    refuses("  1\n-----\nz - 1\n\nSample time: 0.1 seconds\nDiscrete-time transfer function.", "discrete-time");
    refuses("K = 1\nTransfer function: K/s", "model:2:18:");
    refuses("-----\ns + 1", "needs a numerator");
    refuses("K = 1\n-----\nG = K/s", "start a comment with #");
    refuses(" 1     2\n--- + ---\n s     s", "only one row");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matlab_displays_are_read), cmocka_unit_test(other_displays_are_read),
        cmocka_unit_test(wrapped_polynomials_are_joined), cmocka_unit_test(other_dashes_are_left_alone),
        cmocka_unit_test(faults_are_shown_where_they_were_written)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
