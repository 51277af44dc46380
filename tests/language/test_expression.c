/* Operators, unwritten products, and the spellings of Unicode and LaTeX. */
#include "reading.h"

static void operators_have_the_usual_precedence(void **state) {
    (void)state;
    reads("-s^2", -(s * s));
    reads("s^-0.5", 1 / csqrt(s));
    reads("10^-6*s", 1e-6 * s);
    reads("2^3^2", 512);
    reads("-2^2 + (-2)^3", -12);
    reads("s**2 - -s*-3 + +1", s * s - 3 * s + 1);
    reads("3/s/(s+1)/(s+2)", 3 / (s * (s + 1) * (s + 2)));
    reads("s^1/2", s / 2);
    reads("2.*s./(s.^2 + 1.)", 2 * s / (s * s + 1));
    reads("1 - 2 - s - (s - 1)", -2 * s);
    reads("(s+1)^-2*s", s / ((s + 1) * (s + 1)));
    reads("1/(s+1)^-1", s + 1);
    reads("(s+1)^0 + s", 1 + s);
}

static void products_may_be_unwritten(void **state) {
    (void)state;
    reads("2.5e6s^3", 2.5e6 * s * s * s);
    reads("10(s+1)(s+2)", 10 * (s + 1) * (s + 2));
    reads("3.2 s + 0.8", 3.2 * s + 0.8);
    reads("K = 3; K s + K(s+1)^2", 3 * s + 3 * (s + 1) * (s + 1));
    reads("s^2(s+1) + s(s)", s * s * (s + 2));
    reads("2e^(-2s) + e^{-s}", 2 * cexp(-2 * s) + cexp(-s));
    reads("2e-3s", 0.002 * s);
    reads("2 pi 50", 100 * M_PI);
    reads("exp(-s)/(s+1) + e^-s", cexp(-s) / (s + 1) + cexp(-s));
    refuses("(s+1)2", "^ for a power");
    refuses("1.2.3", "operator is missing");
}

static void an_unwritten_product_binds_tighter_than_division(void **state) {
    (void)state;
    reads("1/s(s+1)", 1 / (s * (s + 1)));
    reads("1/2s*3", 3 / (2 * s));
    reads("1/-2s", -1 / (2 * s));
    remarks("1/s(s+1)", "note: model:1:3: an unwritten product binds tighter than /, so this is read as 1/(s*(s + 1))");
    remarks("2s/(s(s+1))", NULL);
}

static void doubtful_products_are_refused_with_both_spellings(void **state) {
    (void)state;
    refuses("1/2 s", "write 1/(2*s) or 1/2*s");
    refuses("2/(5s+1)e^{-3s}", "write 2/((5*s + 1)*e^(-3*s)) or 2/(5*s + 1)*e^(-3*s)");
    refuses("1/s(s+1) (s+2)", "or 1/(s*(s + 1))*(s + 2)");
    refuses("1/(s+1)exp(-s)", "above or below");
    refuses("1/(s+1)delay(1)", "above or below");
    refuses("e^-2s", "write e^(-2*s) or e^(-2)*s");
    remarks("e^-2*s", "for a delay write e^(-2*s)");
}

static void all_brackets_group(void **state) {
    (void)state;
    reads("6/[(s+1)(s+2)]", 6 / ((s + 1) * (s + 2)));
    reads("[2 s + 1]/[s^2 +3 s -1]", (2 * s + 1) / (s * s + 3 * s - 1));
    reads("{1 + [s - {2}]}", s - 1);
    reads("C = 2; P = 1/s; P/[1 + C P]", 1 / (s + 2));
    reads("a = 2; [a + 1]*s", 3 * s);
}

static void unicode_is_read(void **state) {
    (void)state;
    reads("(s − 1)/(s² + 2·s + π)", (s - 1) / (s * s + 2 * s + M_PI));
    reads("2×10⁻³ s¹⁰ + 1e−3", 0.002 * cpow(s, 10) + 0.001);
    reads("1/√s + √(s+1)", 1 / csqrt(s) + csqrt(s + 1));
    reads("3\u00A0s\u202F+\u20091", 3 * s + 1);
    reads("ζ = 0.5; ω₀ = 2; omega_0^2/(s² + 2ζω₀s + ω_0²)", 4 / (s * s + 2 * s + 4));
    reads("τ = 3; f = 2; ωn = 5; 2πf ωn/(τs + 1)", 20 * M_PI / (3 * s + 1));
    reads("réglage = 2; réglage s", 2 * s);
}

static void latex_is_read(void **state) {
    (void)state;
    reads("\\frac{5}{s^{2}+\\sqrt{s}+1}e^{-0.5s}", 5 / (s * s + csqrt(s) + 1) * cexp(-0.5 * s));
    reads("$$G(s) = \\dfrac{2 \\cdot 3 \\times \\pi}{\\left( s+1 \\right)\\left\\{s+2\\right\\}}$$",
          6 * M_PI / ((s + 1) * (s + 2)));
    reads("K_p = 2; T_i = 4; K_{p}\\left(1 + \\frac{1}{T_\\mathrm{i}s}\\right)", 2 * (1 + 1 / (4 * s)));
    reads("τ = 2; \\mathrm{e}^{-\\tau s}\\,\\exp\\left(-s\\right)", cexp(-3 * s));
    reads("\\frac{\\tanh\\sqrt{s}}{\\sqrt[3]{s}}", ctanh(csqrt(s)) / cpow(s, 1.0 / 3));
    reads("\\operatorname{sech}(s)", 1 / ccosh(s));
    reads("1/\\frac{2}{s}", s / 2);
    refuses("\\frac12 s", "two parts in braces");
    refuses("\\tanh 2s", "put it in brackets");
    refuses("\\int s", "\\int");
}

static void functions_of_s_and_of_numbers(void **state) {
    (void)state;
    reads("exp(-sqrt(s))*log(s+1)*atan(1/s)", cexp(-csqrt(s)) * clog(s + 1) * catan(1 / s));
    reads("sinh(s)/cosh(2s)", csinh(s) / ccosh(2 * s));
    reads("tanh(s)*csch(2s)", ctanh(s) / csinh(2 * s));
    reads("coth(s)*sech(3s)", 1 / (ctanh(s) * ccosh(3 * s)));
    reads("ln(s) + log10(s)", clog(s) * (1 + 1 / M_LN10));
    reads("2^-s", cexp(-M_LN2 * s));
    reads("sin(pi/6) + cos(0) + tan(pi/4) + abs(-2) + min(3, 1, 2) + max(1, 4) + sat(9, 0, 1) + log10(100)", 12.5);
    refuses("sin(s)", "sin takes only numbers");
    refuses("exp(1, 2)", "exp takes 1 argument, not 2");
    refuses("exp s", "exp is a function");
}

static void complex_numbers_must_end_real(void **state) {
    (void)state;
    reads("(1+2j)*(1-2i) + abs(3+4j) + sqrt(-4)*j", 8);
    reads("exp(j pi) s", -s);
    reads("1/((s+1+2j)(s+3-j)(s+0.5)(s+1-2j)(s+3+j))",
          1 / (((s + 1) * (s + 1) + 4) * ((s + 3) * (s + 3) + 1) * (s + 0.5)));
    reads("(1+j)/(s+1-2j) + (1-j)/(s+1+2j)", (1 + I) / (s + 1 - 2 * I) + (1 - I) / (s + 1 + 2 * I));
    reads("j/(s-2j)^2 - j/(s+2j)^2", I / ((s - 2 * I) * (s - 2 * I)) - I / ((s + 2 * I) * (s + 2 * I)));
    reads("p = exp(3j pi/4); q = exp(5j pi/4); exp(-s)/((s - p)(s - q))", cexp(-s) / (s * s + M_SQRT2 * s + 1));
    assert_int_equal(read_text("a = 1/(s+1+2j); b = 1/(s+1-2j); a*b").pole_count, 2);
    assert_int_equal(read_text("(1+j)/(s+1-2j) + (1-j)/(s+1+2j)").pole_count, 2);
    refuses("1/(s+2j)", "conjugate");
    refuses("1/((s+1+2j)(s+1-2.001j))", "conjugate");
    refuses("sqrt(-1)", "complex number");
}

static void values_must_be_finite(void **state) {
    (void)state;
    refuses("s/0", "division by zero");
    refuses("1/(s-s)", "division by zero");
    refuses("0^-1", "division by zero");
    refuses("1e999*s", "too large");
    refuses("1e-999*s", "too small");
    refuses("1e200*1e200*s", "overflows");
    refuses("s + exp(1000)", "model:1:5");
    refuses("log(0)", "infinite");
    refuses("acos(2)", "undefined");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(operators_have_the_usual_precedence),
                                       cmocka_unit_test(products_may_be_unwritten),
                                       cmocka_unit_test(an_unwritten_product_binds_tighter_than_division),
                                       cmocka_unit_test(doubtful_products_are_refused_with_both_spellings),
                                       cmocka_unit_test(all_brackets_group),
                                       cmocka_unit_test(unicode_is_read),
                                       cmocka_unit_test(latex_is_read),
                                       cmocka_unit_test(functions_of_s_and_of_numbers),
                                       cmocka_unit_test(complex_numbers_must_end_real),
                                       cmocka_unit_test(values_must_be_finite)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
