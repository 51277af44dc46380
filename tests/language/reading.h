/* Reads a text as a model, and checks what came of it. */
#ifndef LANGUAGE_READING_H
#define LANGUAGE_READING_H

#include "base/scope.h"
#include "bilin/model.h"

#include <complex.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

/* Models are compared with closed forms at this point, where every principal branch is the continued one. */
static const double complex s = 0.7 + 0.4 * I;

typedef struct Reading {
    bilin_status status;
    bilin_report report;
    char remarks[BILIN_MESSAGE_SIZE]; /* the notes and warnings, one a line */
    char statements[BILIN_MESSAGE_SIZE];
    double complex value; /* at s */
    size_t pole_count, zero_count;
} Reading;

static inline void hear(void *user, bilin_level level, const char *text) {
    char *remarks = user;
    const size_t used = strlen(remarks);
    snprintf(remarks + used, BILIN_MESSAGE_SIZE - used, "%s: %s\n", level == BILIN_NOTE ? "note" : "warning", text);
}

static inline void examine(const bilin_model *model, Reading *reading) {
    const bilin_complex point = {creal(s), cimag(s)};
    bilin_complex value = {0};
    bilin_description *description = NULL;
    assert_int_equal(bilin_model_evaluate(model, &point, 1, &value, NULL), BILIN_OK);
    assert_int_equal(bilin_model_describe(model, &description, NULL), BILIN_OK);
    reading->value = value.re + value.im * I;
    reading->pole_count = description->pole_count;
    reading->zero_count = description->zero_count;
    snprintf(reading->statements, sizeof reading->statements, "%s", description->reading);
    bilin_free(description);
}

/* Reads the text, or with `is_path` the file of that name. */
static inline Reading read_source(const char *text, bool is_path, const bilin_choices *choices) {
    Reading reading = {0};
    reading.report = (bilin_report){.notify = hear, .user = reading.remarks};
    bilin_source *source = NULL;
    bilin_model *model = NULL;
    reading.status = (is_path ? bilin_source_read : bilin_source_parse)(text, &source, &reading.report);
    if (reading.status == BILIN_OK)
        reading.status = bilin_model_build(source, choices, &model, &reading.report);
    bilin_free(source);
    if (reading.status == BILIN_OK)
        examine(model, &reading);
    bilin_free(model);
    return reading;
}

static inline Reading read_text(const char *text) {
    return read_source(text, false, NULL);
}

static inline void assert_says(const char *message, const char *words) {
    if (strstr(message, words) == NULL)
        fail_msg("wanted \"%s\" in:\n%s", words, message);
}

static inline void assert_value(const char *text, const Reading *reading, double complex wanted) {
    if (reading->status != BILIN_OK)
        fail_msg("%.200s was refused:\n%s", text, reading->report.error);
    if (!(cabs(reading->value - wanted) <= 1e-10 * cabs(wanted)))
        fail_msg("%.200s is %.12g%+.12gj, not %.12g%+.12gj", text, creal(reading->value), cimag(reading->value),
                 creal(wanted), cimag(wanted));
}

/* The text has the wanted value, and so has the reading of it that users are shown. */
static inline void reads(const char *text, double complex wanted) {
    const Reading first = read_text(text);
    assert_value(text, &first, wanted);
    if (strlen(first.statements) + 1 < sizeof first.statements) {
        const Reading second = read_text(first.statements);
        assert_value(first.statements, &second, wanted);
    }
}

static inline void fails(const char *text, bilin_status status, const char *words) {
    const Reading reading = read_text(text);
    if (reading.status != status)
        fail_msg("%.200s gave status %d, not %d: %s", text, reading.status, status, reading.report.error);
    assert_says(reading.report.error, words);
}

static inline void refuses(const char *text, const char *words) {
    fails(text, BILIN_BAD_INPUT, words);
}

static inline void remarks(const char *text, const char *words) {
    const Reading reading = read_text(text);
    assert_int_equal(reading.status, BILIN_OK);
    if (words == NULL)
        assert_string_equal(reading.remarks, "");
    else
        assert_says(reading.remarks, words);
}

#endif
