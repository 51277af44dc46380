#include "tables/decimal.h"

#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>

static void reads_as(const char *text, char mark, double wanted) {
    Decimal decimal;
    if (!decimal_read(text, mark, &decimal) || decimal.value != wanted)
        fail_msg("%s is not read as %.17g", text, wanted);
}

static void spellings(void **state) {
    (void)state;
    reads_as("+.5", '.', 0.5);
    reads_as("5.", '.', 5);
    reads_as("−1,5e−3", ',', -0.0015);
    reads_as("2.5D+02", '.', 250);
    reads_as("1,234,567.5", '.', 1234567.5);
    reads_as("1.234,5", ',', 1234.5);
    reads_as("12\u202F000,25", ',', 12000.25);
    reads_as("1'000", '.', 1000);
    reads_as("0e999999999999", '.', 0);
}

static void near_misses_are_not_numbers(void **state) {
    (void)state;
    static const char *const texts[] = {"",      "-",        ".",       "1e",   "e5",        "1,",
                                        "1.2.3", "1,23,456", "0,123.5", "1 23", "1,234 567", "0x10",
                                        "nan",   "inf",      "1.5V",    "--1",  "1-"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        if (decimal_is_number(texts[i]))
            fail_msg("%s is read as a number", texts[i]);
}

static void rounding_is_that_of_strtod(void **state) {
    (void)state;
    static const char *const hard[] = {
        "9007199254740993", "9007199254740992.5",     "1e23",
        "4.9e-324",         "1.7976931348623157e308", "1.00000000000000011102230246251565404236316680908203126"};
    for (size_t i = 0; i < sizeof hard / sizeof *hard; i++)
        reads_as(hard[i], '.', strtod(hard[i], NULL));
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 300000; i++) {
        char text[64];
        const int digits = 1 + (int)(21 * erand48(seed)), point = (int)(digits * erand48(seed));
        for (int k = 0; k <= digits; k++)
            text[k] = "0123456789."[k == point ? 10 : (int)(10 * erand48(seed))];
        snprintf(text + digits + 1, 16, "e%d", (int)(70 * erand48(seed)) - 30);
        reads_as(text, '.', strtod(text, NULL));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings),
        cmocka_unit_test(near_misses_are_not_numbers),
        cmocka_unit_test(rounding_is_that_of_strtod),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
