#include "bilin/status.h"

#include <float.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { TRIALS = 20000 };

static void spells_numbers_as_printf_does(void **state) {
    (void)state;
    const char *const texts[] = {"0",
                                 "1",
                                 "-2.5",
                                 "0.1",
                                 "100",
                                 "0.30000000000000004",
                                 "123456.789",
                                 "0.0001",
                                 "-1.5e-05",
                                 "100000000000000",
                                 "1e+15",
                                 "9007199254740992",
                                 "1.2345678901234568e+17",
                                 "1e+23",
                                 "1e-100",
                                 "5e-324",
                                 "-2.2250738585072014e-308",
                                 "1.7976931348623157e+308",
                                 "inf",
                                 "-inf",
                                 "nan"};
    char text[BILIN_NUMBER_SIZE];
    for (size_t i = 0; i < sizeof texts / sizeof texts[0]; i++)
        assert_string_equal(bilin_format_number(strtod(texts[i], NULL), text), texts[i]);
    assert_string_equal(bilin_format_number(-0.0, text), "0");
}

static int significant_digits(const char *text) {
    int seen = 0, count = 0;
    for (text += strcspn(text, "123456789"); *text != '\0' && *text != 'e'; text++) {
        seen += *text != '.';
        count = *text > '0' ? seen : count;
    }
    return count;
}

/* The text reads back, one digit fewer would not, and it is what printf rounds to wherever that reads back. */
static void check_number(double value) {
    char text[BILIN_NUMBER_SIZE], shorter[64], rounded[64];
    const int count = significant_digits(bilin_format_number(value, text));
    snprintf(shorter, sizeof shorter, "%.*g", count % 32 - 1, value);
    snprintf(rounded, sizeof rounded, "%.*g", count % 32, value);
    if (strtod(text, NULL) != value || (count > 1 && strtod(shorter, NULL) == value) ||
        (strtod(rounded, NULL) == value && strtold(rounded, NULL) != strtold(text, NULL)))
        fail_msg("%a is written %s", value, text);
}

static void powers_and_their_neighbours_are_shortest(void **state) {
    (void)state;
    for (int exponent = DBL_MIN_EXP - DBL_MANT_DIG; exponent < DBL_MAX_EXP; exponent++) {
        const double power = ldexp(1, exponent);
        check_number(power);
        check_number(nextafter(power, 0));
        check_number(nextafter(power, INFINITY));
        check_number(pow(10, exponent % DBL_MAX_10_EXP));
    }
}

static void random_numbers_are_shortest(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (int trial = 0; trial < TRIALS; trial++) {
        const uint64_t high = gsl_rng_get(random), bits = high << 32 | gsl_rng_get(random);
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        check_number(isfinite(value) ? value : 1);
        check_number((double)(bits >> trial % 64));
        check_number((double)high / pow(10, trial % 20));
    }
    gsl_rng_free(random);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(spells_numbers_as_printf_does),
                                       cmocka_unit_test(powers_and_their_neighbours_are_shortest),
                                       cmocka_unit_test(random_numbers_are_shortest)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
