#include "bilin/status.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const char *const names[] = {"K",    "x",     "Kp",        "dt",       "tau", "Tau",
                                    "step", "sweep", "stability", "--method", "--at"};

static const char *suggest(const char *word) {
    const char *likely = bilin_suggest(word, names, sizeof names / sizeof names[0]);
    return likely != NULL ? likely : "nothing";
}

static void mends_slips(void **state) {
    (void)state;
    assert_string_equal(suggest("Kq"), "Kp");
    assert_string_equal(suggest("setp"), "step");
    assert_string_equal(suggest("sweeep"), "sweep");
    assert_string_equal(suggest("stabillty"), "stability");
    assert_string_equal(suggest("--mehtod"), "--method");
    assert_string_equal(suggest("td"), "dt");
    assert_string_equal(suggest("stab"), "stability");
}

static void counts_case_least(void **state) {
    (void)state;
    assert_string_equal(suggest("k"), "K");
    assert_string_equal(suggest("STEP"), "step");
    assert_string_equal(suggest("TAu"), "Tau");
    assert_string_equal(suggest("taU"), "tau");
}

static void offers_nothing_unrelated(void **state) {
    (void)state;
    char long_word[200] = {0};
    memset(long_word, 'a', sizeof long_word - 1);
    const char *const words[] = {"y", "d", "Tp", "Ly", "--it", "bode", "", long_word};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++)
        assert_string_equal(suggest(words[i]), "nothing");
    assert_null(bilin_suggest("K", NULL, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(mends_slips), cmocka_unit_test(counts_case_least),
                                       cmocka_unit_test(offers_nothing_unrelated)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
