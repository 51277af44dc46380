/* Sweeps over parameters, and inputs of great size. */
#include "reading.h"

#include "base/text.h"
#include "language/script.h"
#include "language/syntax.h"
#include "model/evaluate.h"

/* Runs `work` in a scope, and returns its report. */
static bilin_report within_scope(void (*work)(Scope *scope), bilin_status wanted) {
    bilin_report report = {0};
    Scope scope;
    if (SCOPE_ENTER(&scope, &report) == 0)
        work(&scope);
    if (scope_close(&scope) != wanted)
        fail_msg("the status is not %d: %s", wanted, report.error);
    return report;
}

static const Script *prepare(Scope *scope, const char *text, const char *first, const char *second) {
    const char *const parameters[] = {first, second};
    return script_prepare(scope, source_parse(scope, text, NULL), NULL, parameters, second != NULL ? 2 : 1);
}

static void sweep(Scope *scope) {
    const Script *script =
        prepare(scope, "K = 9; R = exp(-sqrt(s))*ss(-1, 1, 1, 0); feedback(K*R*e^(-τs)/(s^2 + s + 1))", "K", "\\tau");
    for (int i = 1; i <= 3; i++) {
        const Mark mark = scope_mark(scope);
        const double values[] = {i, 0.5 * i};
        Algebra algebra = algebra_start(scope, NULL);
        const Block *block = script_build(&algebra, script, values);
        const double complex loop = i * cexp(-csqrt(s) - 0.5 * i * s) / ((s + 1) * (s * s + s + 1));
        assert_true(block->literal);
        assert_true(cabs(evaluator_value(evaluator_new(scope, block->form), s) - loop / (1 + loop)) < 1e-13);
        scope_release(scope, mark);
    }
}

static void each_build_takes_its_own_values(void **state) {
    (void)state;
    within_scope(sweep, BILIN_OK);
}

static void build_twice(Scope *scope) {
    const Script *script = prepare(scope, "feedback(K, ss(-1, 1, 1, 0))", "K", NULL);
    Algebra first = algebra_start(scope, NULL), second = algebra_start(scope, NULL);
    assert_ptr_equal(script_build(&first, script, (double[]){1})->parts[1],
                     script_build(&second, script, (double[]){2})->parts[1]);
}

static void costly_parts_are_computed_once(void **state) {
    (void)state;
    within_scope(build_twice, BILIN_OK);
}

static void vary_unused(Scope *scope) {
    prepare(scope, "Kp = 1; Kp/s", "Kq", NULL);
}

static void vary_into_zero(Scope *scope) {
    Algebra algebra = algebra_start(scope, NULL);
    script_build(&algebra, prepare(scope, "1 + s/T", "T", NULL), (double[]){0});
}

static void bad_sweeps_are_refused(void **state) {
    (void)state;
    assert_says(within_scope(vary_unused, BILIN_BAD_INPUT).error, "did you mean Kp?");
    assert_says(within_scope(vary_into_zero, BILIN_BAD_INPUT).error, "model:1:5: division by zero");
}

static const char *repeated(Scope *scope, const char *before, size_t count, const char *middle, const char *after) {
    Text text = {.scope = scope};
    for (size_t i = 0; i <= 2 * count; i++)
        text_add(&text, "%s", i < count ? before : i == count ? middle : after);
    return text_string(&text);
}

static void read_flat(Scope *scope) {
    reads(repeated(scope, "1/s + ", 199999, "1/s", ""), 200000 / s);
    reads(repeated(scope, "2*0.5*", 100000, "s", ""), s);
    refuses(repeated(scope, "s + ", 1000, "q", " + s"), "s + q + s");
}

static void a_flat_sum_or_product_is_not_nesting(void **state) {
    (void)state;
    within_scope(read_flat, BILIN_OK);
}

static void read_chains(Scope *scope) {
    enum { LENGTH = 20000 };
    Text chain = {.scope = scope}, doubling = {.scope = scope};
    for (int i = 0; i < LENGTH; i++)
        text_add(&chain, "a%d = a%d + 1\n", i, i + 1);
    reads(text_format(scope, "%sa%d = 0\na0/s", text_string(&chain), LENGTH), LENGTH / s);
    refuses(text_format(scope, "%sa%d = a0\n", text_string(&chain), LENGTH), "circular");
    for (int i = 0; i < 200; i++)
        text_add(&doubling, "a%d = (a%d + a%d)/2\n", i + 1, i, i);
    reads(text_format(scope, "a0 = exp(-sqrt(s))\n%s", text_string(&doubling)), cexp(-csqrt(s)));
}

static void definitions_may_chain_and_be_shared(void **state) {
    (void)state;
    within_scope(read_chains, BILIN_OK);
}

static void read_nested(Scope *scope) {
    static const char *const layers[][2] = {{"(", ")"}, {"[", "]"}, {"exp(", ")"},       {"-", ""},
                                            {"s^", ""}, {"√", ""},  {"\\frac{1}{", "}"}, {"\\exp ", ""}};
    reads(repeated(scope, "(", NESTING_LIMIT, "s", ")"), s);
    for (size_t i = 0; i < COUNT_OF(layers); i++)
        fails(repeated(scope, layers[i][0], 200000, "s", layers[i][1]), BILIN_LIMIT, "limit of 200");
}

static void nesting_has_a_limit(void **state) {
    (void)state;
    within_scope(read_nested, BILIN_OK);
}

/* Seeded strings of the language's own pieces are either read, or refused with a place and a caret. */
static void any_text_gets_an_answer(void **state) {
    (void)state;
    static const char *const pieces[] = {"s", "s",   "1",      "2.5",   "2j",      "K",     "e",   "+",    "-",
                                         "*", "/",   "^",      "(",     ")",       "[",     "]",   "{",    "}",
                                         ",", ";",   " ",      "\n",    "K=",      "²",     "√",   "'",    "_",
                                         "ω", "...", "\\frac", "(s+1)", "\n---\n", "[1 2]", "exp", "\xE2", "tf"};
    uint32_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        char text[128] = "";
        for (int i = 0; i <= trial % 9; i++) {
            seed = seed * 1664525U + 1013904223U;
            snprintf(text + strlen(text), sizeof text - strlen(text), "%s", pieces[(seed >> 16U) % COUNT_OF(pieces)]);
        }
        bilin_report report = {0};
        bilin_model *model = NULL;
        if (bilin_model_parse(text, &model, &report) != BILIN_OK &&
            (strncmp(report.error, "model:", 6) != 0 || report.error[strlen(report.error) - 1] != '^'))
            fail_msg("%s gave: %s", text, report.error);
        bilin_free(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_build_takes_its_own_values),
                                       cmocka_unit_test(costly_parts_are_computed_once),
                                       cmocka_unit_test(bad_sweeps_are_refused),
                                       cmocka_unit_test(a_flat_sum_or_product_is_not_nesting),
                                       cmocka_unit_test(definitions_may_chain_and_be_shared),
                                       cmocka_unit_test(nesting_has_a_limit),
                                       cmocka_unit_test(any_text_gets_an_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
