#include "csv.h"

#include "output.h"
#include "values.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { COLUMN_WIDTH = 13 };

/* A product and a sum, each rounded, of a step that was itself rounded. */
static const double GRID_ROUNDING = 2 * DBL_EPSILON;

/* Powers of ten are exact up to this one. */
enum { LARGEST_EXACT_POWER = 22 };

static bool row_started;

static bool aligned(void) {
    static int known = -1;
    if (known < 0)
        known = output_is_terminal();
    return known;
}

static void write_cell(const char *text) {
    if (aligned()) {
        fprintf(output(), " %*s", COLUMN_WIDTH, text);
        return;
    }
    if (row_started)
        fputc(',', output());
    fputs(text, output());
    row_started = true;
}

void csv_text(const char *text) {
    if (!text)
        return;
    const bool formula = *text && strchr("=+-@\t\r", *text);
    if (aligned() || (!formula && !strpbrk(text, ",\"\r\n"))) {
        write_cell(text);
        return;
    }
    write_cell(formula ? "\"'" : "\"");
    for (const char *at = text; *at; at++) {
        if (*at == '"')
            fputc('"', output());
        fputc(*at, output());
    }
    fputc('"', output());
}

void csv_number(double value) {
    char digits[BILIN_NUMBER_SIZE] = "";
    if (isinf(value) || (!isnan(value) && aligned()))
        snprintf(digits, sizeof digits, "%.6g", value);
    else if (!isnan(value))
        bilin_format_number(value, digits);
    write_cell(digits);
}

void csv_end_row(void) {
    fputc('\n', output());
    row_started = false;
    check_output();
}

void csv_headings(const char *headings) {
    const Words cells = split(headings, ',');
    for (size_t index = 0; index < cells.count; index++)
        csv_text(cells.items[index]);
    csv_end_row();
}

void csv_numbers(const double *values, size_t count) {
    for (size_t index = 0; index < count; index++)
        csv_number(values[index]);
    csv_end_row();
}

static double round_to_places(double value, int places) {
    if (places >= 0 && places <= LARGEST_EXACT_POWER) {
        const double scale = pow(10, places);
        return round(value * scale) / scale;
    }
    char digits[BILIN_NUMBER_SIZE];
    snprintf(digits, sizeof digits, "%.*e", DBL_DIG - 1, value);
    return strtod(digits, NULL);
}

double tidy(double value, double start) {
    const double size = fmax(fabs(value), fabs(start));
    if (!isnormal(size))
        return value;
    const double rounded = round_to_places(value, DBL_DIG - 2 - (int)floor(log10(size)));
    return fabs(rounded - value) <= GRID_ROUNDING * size ? rounded : value;
}
