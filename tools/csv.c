#include "csv.h"

#include "output.h"
#include "values.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { COLUMN_WIDTH = 13, ROW_BYTES = 1024 };

/* A product and a sum, each rounded, of a step that was itself rounded. */
static const double GRID_ROUNDING = 2 * DBL_EPSILON;

/* Powers of ten are exact up to this one. */
enum { LARGEST_EXACT_POWER = 22 };

static bool row_started;

/* A row is gathered here, since one call of fwrite costs as much as printing a number. */
static char row[ROW_BYTES];
static size_t row_length;

static void write_gathered(void) {
    fwrite(row, 1, row_length, output());
    row_length = 0;
}

static bool aligned(void) {
    static int known = -1;
    if (known < 0)
        known = output_is_terminal();
    return known;
}

static void write_cell(const char *text) {
    write_gathered();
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

static void gather_number(double value) {
    if (row_length + 1 + BILIN_NUMBER_SIZE >= ROW_BYTES)
        write_gathered();
    if (row_started)
        row[row_length++] = ',';
    if (!isnan(value))
        row_length += strlen(bilin_format_number(value, row + row_length));
    row_started = true;
}

void csv_number(double value) {
    if (!aligned()) {
        gather_number(value);
        return;
    }
    char digits[BILIN_NUMBER_SIZE] = "";
    if (!isnan(value))
        snprintf(digits, sizeof digits, "%.6g", value);
    write_cell(digits);
}

void csv_end_row(void) {
    row[row_length++] = '\n';
    write_gathered();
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

/* Rounds to the place of the last of DBL_DIG - 1 digits of `size`. Neighbours on a grid mostly share that place. */
static double round_like(double value, double size) {
    static double decade, scale; /* the scale is 0 where it would not be exact */
    if (size < decade || size >= 10 * decade) {
        const int exponent = (int)floor(log10(size)), places = DBL_DIG - 2 - exponent;
        decade = pow(10, exponent);
        scale = places >= 0 && places <= LARGEST_EXACT_POWER ? pow(10, places) : 0;
    }
    if (scale > 0)
        return rint(value * scale) / scale;
    char digits[BILIN_NUMBER_SIZE];
    snprintf(digits, sizeof digits, "%.*e", DBL_DIG - 1, value);
    return strtod(digits, NULL);
}

double tidy(double value, double start) {
    const double size = fmax(fabs(value), fabs(start));
    if (!isnormal(size))
        return value;
    const double rounded = round_like(value, size);
    return fabs(rounded - value) <= GRID_ROUNDING * size ? rounded : value;
}
