/* The library as a guest in a program with its own locale, GSL error handler and signal mask. */
#include "api/jobs.h"

#include <fenv.h>
#include <gsl/gsl_errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* A locale that has nothing but a decimal comma, and needs no locale data on the machine. */
static void enter_comma_locale(void) {
    const char *line = "echo '<code_set_name> TINY\nCHARMAP\n<U002C> \\x2c\n<U002E> \\x2e\nEND CHARMAP' >charmap; "
                       "echo 'LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"<U002E>\"\ngrouping 3\n"
                       "END LC_NUMERIC' >definition; localedef -c -f ./charmap -i ./definition ./comma; "
                       "test -s comma/LC_NUMERIC && printf %s \"$PWD\"";
    assert_int_equal(setenv("LOCPATH", command_run(0, line).out, 1), 0);
    assert_non_null(setlocale(LC_NUMERIC, "comma"));
}

static void assert_host_writes_commas(void) {
    char text[BILIN_NUMBER_SIZE];
    snprintf(text, sizeof text, "%g", 0.5);
    assert_string_equal(text, "0,5");
    assert_true(uselocale((locale_t)0) == LC_GLOBAL_LOCALE);
}

static void numbers_are_the_same_under_a_decimal_comma(void **state) {
    (void)state;
    uint64_t wanted[COUNT_OF(JOBS)];
    for (size_t i = 0; i < COUNT_OF(JOBS); i++)
        wanted[i] = job_digest(&JOBS[i]);
    enter_comma_locale();
    for (size_t i = 0; i < COUNT_OF(JOBS); i++) {
        if (job_digest(&JOBS[i]) != wanted[i])
            fail_msg("%s depends on the locale", JOBS[i].name);
        assert_host_writes_commas();
    }
    char text[BILIN_NUMBER_SIZE];
    assert_string_equal(bilin_format_number(1234.5, text), "1234.5");
    assert_string_equal(bilin_format_number(1.5e-300, text), "1.5e-300");
    Run run;
    assert_int_equal(job_run(&(Job){"a failure", "1/(s+", describe}, &run), BILIN_BAD_INPUT);
    assert_host_writes_commas();
    setlocale(LC_NUMERIC, "C");
}

static void hear_in_locale(void *user, bilin_level level, const char *text) {
    (void)level;
    (void)text;
    snprintf(user, BILIN_NUMBER_SIZE, "%g", 0.5);
}

static bool take_row_in_locale(void *user, double t, double value) {
    (void)t;
    snprintf(user, BILIN_NUMBER_SIZE, "%g", value);
    return true;
}

static void callbacks_run_in_the_c_locale(void **state) {
    (void)state;
    enter_comma_locale();
    char heard[BILIN_NUMBER_SIZE] = "", row[BILIN_NUMBER_SIZE] = "";
    bilin_report report = {.notify = hear_in_locale, .user = heard};
    bilin_model *model;
    assert_int_equal(bilin_model_parse("1/s(s+1)", &model, &report), BILIN_OK);
    bilin_free(model);
    assert_int_equal(bilin_table_scan("curve.csv", NULL, take_row_in_locale, row, NULL), BILIN_OK);
    assert_string_equal(heard, "0.5");
    assert_string_equal(row, "0.5");
    assert_host_writes_commas();
    setlocale(LC_NUMERIC, "C");
}

static void host_handler(const char *reason, const char *file, int line, int error) {
    fail_msg("the host's handler heard error %d at %s:%d: %s", error, file, line, reason);
}

static void the_hosts_handler_and_settings_are_left_alone(void **state) {
    (void)state;
    gsl_set_error_handler(host_handler);
    for (size_t i = 0; i < COUNT_OF(JOBS); i++)
        job_digest(&JOBS[i]);
    assert_true(gsl_set_error_handler(NULL) == host_handler);
    sigset_t mask;
    assert_int_equal(pthread_sigmask(SIG_BLOCK, NULL, &mask), 0);
    assert_false(sigismember(&mask, SIGPIPE));
    assert_int_equal(fegetround(), FE_TONEAREST);
    const volatile double least = 0x1p-1074;
    assert_true(least * 2 > 0); /* subnormal numbers are not flushed */
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_are_the_same_under_a_decimal_comma),
                                       cmocka_unit_test(callbacks_run_in_the_c_locale),
                                       cmocka_unit_test(the_hosts_handler_and_settings_are_left_alone)};
    return cmocka_run_group_tests(tests, jobs_prepare, scratch_leave);
}
