/* Statements, names, choices, and the form of messages. */
#include "reading.h"

static void statements_end_and_continue(void **state) {
    (void)state;
    reads("a = 1; b = 2, c = 3\r\nd = 4\ra + b + c + d;;\n", 10);
    reads("G = 1 +\n  s # first\n  % second\n  * 2\n  - 3", 2 * s - 2);
    reads("G = (1\n + 2\n s)", 1 + 2 * s);
    reads("s = tf('s');\nK = 2;  % gain\nG = K/(s+1) ... % lag\n  * exp(-s);\n", 2 / (s + 1) * cexp(-s));
    reads("G = 2 ...\n s", 2 * s);
    reads("K = 2\n(s+K)", s + 2);
    reads("K = 2\n\n-K/s", -2 / s);
    reads("%{\nK = 3\n%}\nK = 2\nK s", 2 * s);
    refuses("K = 2\n-K/s", "a line that starts with - continues");
}

static void no_text_is_dropped(void **state) {
    (void)state;
    refuses("1/s\nK = 2", "model:1:1: a bare expression must come last");
    refuses("1/s; 2/s", "bare expression");
    refuses("1 + ... + s", "must end its line");
    refuses("# only a comment\n", "empty");
    refuses("s = tf('s')", "empty");
    refuses("K = 0,5", "decimals with a point");
    refuses("K = 1 G = 2", "unexpected '='");
    refuses("K = 2 +", "missing before the end");
    refuses("%{\n1/s", "never ends");
}

static void names_are_defined_once_in_any_order(void **state) {
    (void)state;
    reads("T = 1; L = C*P\nP = 1/(s+T)\nC = 4\nL", 4 / (s + 1));
    reads("e = 3; pi = 2; e pi", 6);
    reads("delay = 2; delay(delay)", cexp(-2 * s));
    refuses("K = 1\nK = 2", "model:2:1: K is already defined on line 1");
    refuses("a = b + 1; b = tf(c, 1); c = a; 1/s", "circular (a -> b -> c -> a)");
    refuses("s = 2; 1/s", "Laplace variable");
    refuses("Y/U = 1/s", "only a name");
    refuses("unused = 1/q; 1/s", "unknown name q");
    reads("unused = 1/0; 1/s", 1 / s);
}

static void a_name_may_carry_its_argument(void **state) {
    (void)state;
    reads("C(s) = 2 + 1/s\nP(s) = 1/(s+1)\nL(s) = C(s)P(s)", (2 + 1 / s) / (s + 1));
    reads("P = 1/s; P(s)^2", 1 / (s * s));
    reads("pid(s) = 2 + 1/s; 3*pid(s)", 6 + 3 / s);
    remarks("K = 2; K(s)/(s+1)", "for a product write K*s");
    refuses("G(s) = 1/s; G(2s)", "cannot be evaluated");
    refuses("G = 1/(s+1); G(0)", "cannot be evaluated");
    refuses("p = [1 2]; p(1)", "indexed");
}

static void unknown_names_get_a_mend(void **state) {
    (void)state;
    refuses("Kp = 2; Kq/(s+1)", "unknown name Kq; did you mean Kp?");
    refuses("R = 1; C = 2; 1/(RCs + 1)", "did you mean R*C*s?");
    refuses("1/(s2 + 1)", "did you mean s^2?");
    refuses("1/(S + 1)", "did you mean s?");
    refuses("feedbak(1/s)", "did you mean feedback?");
    refuses("feedbak(1/s, 2)", "did you mean feedback?");
    refuses("1/(z - 1)", "Laplace variable");
    refuses("K/s", "--set K=VALUE");
}

static void numbers_that_hide_a_name_get_a_warning(void **state) {
    (void)state;
    remarks("e = 5; 2e+1", "warning: model:1:8: this is read as the number 20");
    remarks("j = 5; 2j*2j", "the model's own j");
    remarks("2e+1*2j*2j", NULL);
}

static void messages_point_at_the_fault(void **state) {
    (void)state;
    assert_string_equal(read_text("K = 1\nG = K/(s+1\nH = 2\n").report.error,
                        "model:2:7: this '(' is never closed; add a ')'\n  G = K/(s+1\n        ^");
    refuses("π·s² + q", "model:1:8:");
    refuses("π·s² + q", "\n  π·s² + q\n         ^");
    refuses("s + 1)", "model:1:6: this ')' closes nothing");
    refuses("(s + 1]", "does not match");
    refuses("K = 1\nG = s + (1-s)^0.5", "model:2:9:");
    refuses("1/s @", "unexpected character '@'");
    refuses("1/s \xFF", "0xFF");
    refuses("load(\"A.mtx)", "quote is never closed");
}

static Reading choose(const char *text, const char *setting, const char *of) {
    return read_source(text, false, &(bilin_choices){&setting, setting != NULL, .of = of});
}

static void choices_override_supply_and_pick(void **state) {
    (void)state;
    Reading reading = choose("K = 2; T = 3; K/s", "K=2T", NULL);
    assert_value("an override", &reading, 6 / s);
    assert_string_equal(reading.statements, "K = 2*T\nT = 3\nK/s");
    reading = choose("\\omega_n/s", "ω_n=4", NULL);
    assert_value("a supplied name", &reading, 4 / s);
    reading = choose("G = 1/s", "G=s", NULL);
    assert_value("an overridden model", &reading, s);
    assert_string_equal(reading.remarks, "");
    reading = choose("L = C/s; C = 4; D = 1", NULL, "feedback(L)");
    assert_value("another expression", &reading, 4 / (s + 4));
    assert_string_equal(reading.statements, "L = C/s\nC = 4\nfeedback(L)");
}

static void bad_choices_are_reported(void **state) {
    (void)state;
    assert_says(choose("Kp = 2; Kp/s", "Kq=1", NULL).remarks, "warning: --set Kq has no effect");
    assert_says(choose("Kp = 2; Kp/s", "Kq=1", NULL).remarks, "did you mean Kp?");
    assert_says(choose("K/s", "K", NULL).report.error, "NAME=EXPRESSION");
    assert_says(choose("K/s", "K=1/0", NULL).report.error, "--set:1:3: division by zero");
    assert_says(choose("G = 1/s", NULL, "2*H").report.error, "--of:1:3: unknown name H");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(statements_end_and_continue),
                                       cmocka_unit_test(no_text_is_dropped),
                                       cmocka_unit_test(names_are_defined_once_in_any_order),
                                       cmocka_unit_test(a_name_may_carry_its_argument),
                                       cmocka_unit_test(unknown_names_get_a_mend),
                                       cmocka_unit_test(numbers_that_hide_a_name_get_a_warning),
                                       cmocka_unit_test(messages_point_at_the_fault),
                                       cmocka_unit_test(choices_override_supply_and_pick),
                                       cmocka_unit_test(bad_choices_are_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
