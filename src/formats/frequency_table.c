#include "formats/frequency_table.h"

#include "formats/frequency_labels.h"
#include "tables/table_reader.h"

#include <math.h>
#include <string.h>

/* The longest table, in rows. */
enum { ROW_LIMIT = 1000000 };

/* A phase of no named unit is taken for degrees only if it passes this, which a wrapped one in radians never does. */
static const double FULL_TURN = 6.3;

/* The frequency's column, and the two of the value. */
typedef struct Picked {
    size_t columns[3];
    Meaning meanings[3];
    bool negated[3];
} Picked;

static const char *const ROLE_NAMES[] = {"frequency", "real part", "imaginary part", "gain", "phase"};

static _Noreturn void fail_header(const TableReader *table, const char *cause) {
    scope_fail(table->rows->scope, BILIN_BAD_INPUT, "%s: %s", table->rows->name, cause);
}

/* The one column of a role, or the table's width if there is none. One quantity may come in two units. */
static size_t find_column(const TableReader *table, const Meaning *meanings, Role role) {
    size_t found = table->header.width;
    for (size_t k = 0; k < table->header.width; k++) {
        if (meanings[k].role != role)
            continue;
        if (found < k && meanings[k].factor == meanings[found].factor)
            fail_header(table,
                        text_format(table->rows->scope, "both %s and %s could be the %s; keep one response",
                                    table_column_name(table, found), table_column_name(table, k), ROLE_NAMES[role]));
        if (found > k || meanings[found].unit == NULL)
            found = k;
    }
    return found;
}

static Picked pick_columns(const TableReader *table) {
    Scope *scope = table->rows->scope;
    const size_t width = table->header.width;
    Meaning *meanings = NEW(scope, Meaning, width);
    bool has[ROLE_NONE + 1] = {false};
    for (size_t k = 0; k < width; k++) {
        meanings[k] = column_meaning(scope, &table->header.columns[k]);
        has[meanings[k].role] = true;
    }
    const bool cartesian = has[ROLE_REAL] && (has[ROLE_IMAGINARY] || !has[ROLE_GAIN]);
    const Role roles[3] = {ROLE_FREQUENCY, cartesian ? ROLE_REAL : ROLE_GAIN, cartesian ? ROLE_IMAGINARY : ROLE_PHASE};
    Picked picked;
    for (size_t k = 0; k < COUNT_OF(roles); k++) {
        if (!has[roles[k]])
            fail_header(table, text_format(scope,
                                           "the header names no column as the %s; a frequency response has one such "
                                           "as \"f (Hz), gain (dB), phase (deg)\" or \"w (rad/s), re, im\"",
                                           ROLE_NAMES[roles[k]]));
        picked.columns[k] = find_column(table, meanings, roles[k]);
        picked.meanings[k] = meanings[picked.columns[k]];
        picked.negated[k] = k > 0 && column_is_negated(&table->header.columns[picked.columns[k]]);
    }
    return picked;
}

static _Noreturn void fail_unit(const TableReader *table, size_t column, const char *choice) {
    fail_header(table, text_format(table->rows->scope, "the unit of %s is ambiguous: add %s to its heading",
                                   table_column_name(table, column), choice));
}

/* The rows' two numbers are still as they were written, in a value's two parts. */
static void settle_polar_units(const TableReader *table, Picked *picked, const Knots *rows) {
    double least_gain = INFINITY, widest_phase = 0;
    for (const Knot *row = rows->items; row < rows->items + rows->count; row++) {
        least_gain = fmin(least_gain, creal(row->value));
        widest_phase = fmax(widest_phase, fabs(cimag(row->value)));
    }
    Meaning *gain = &picked->meanings[1], *phase = &picked->meanings[2];
    if (gain->factor == 0 && least_gain < 0)
        fail_header(table, text_format(table->rows->scope,
                                       "%s holds negative gains: if they are decibels, add (dB) to its heading",
                                       table_column_name(table, picked->columns[1])));
    if (gain->unit == NULL)
        gain->unit = "a ratio (it does not say dB)";
    if (phase->unit == NULL && widest_phase <= FULL_TURN)
        fail_unit(table, picked->columns[2], "(deg) or (rad)");
    if (phase->unit == NULL)
        *phase = (Meaning){ROLE_PHASE, "degrees (it does not say rad)", M_PI / 180};
}

static void note_reading(const TableReader *table, const Picked *picked) {
    Text text = {.scope = table->rows->scope};
    for (size_t k = 0; k < COUNT_OF(picked->columns); k++) {
        const Meaning *meaning = &picked->meanings[k];
        const char *joint = *meaning->unit == '\0' ? "" : strncmp(meaning->unit, "a ", 2) == 0 ? " as " : " in ";
        text_add(&text, "%s%s is %sthe %s%s%s", k > 0 ? ", " : "", table_column_name(table, picked->columns[k]),
                 picked->negated[k] ? "minus " : "", ROLE_NAMES[meaning->role], joint, meaning->unit);
    }
    scope_note(text.scope, "%s", text_string(&text));
}

static Knots read_rows(TableReader *table, const Picked *picked) {
    Scope *scope = table->rows->scope;
    Knots rows = {0};
    while (table_next(table)) {
        double numbers[3];
        for (size_t k = 0; k < COUNT_OF(numbers); k++)
            numbers[k] = (picked->negated[k] ? -1 : 1) * table_number(table, picked->columns[k]);
        if (numbers[0] < 0)
            rows_fail(table->rows, table->line, "the frequency is negative");
        if (rows.count == ROW_LIMIT)
            scope_fail(scope, BILIN_LIMIT, "%s is past the limit of %d rows", table->rows->name, ROW_LIMIT);
        PUSH(scope, rows, (Knot){numbers[0] * picked->meanings[0].factor, CMPLX(numbers[1], numbers[2]), 0});
    }
    return rows;
}

Knots frequency_table_read(Scope *scope, const char *path) {
    TableReader *table = table_open(scope, path);
    Picked picked = pick_columns(table);
    if (picked.meanings[0].unit == NULL)
        fail_unit(table, picked.columns[0], "(Hz), (kHz), (MHz) or (rad/s)");
    const Knots rows = read_rows(table, &picked);
    const bool polar = picked.meanings[1].role == ROLE_GAIN;
    if (polar)
        settle_polar_units(table, &picked, &rows);
    for (Knot *row = rows.items; polar && row < rows.items + rows.count; row++) {
        const double nepers = picked.meanings[1].factor, written = creal(row->value);
        row->value = (nepers > 0 ? exp(nepers * written) : written) *
                     cexp(CMPLX(0, picked.meanings[2].factor * cimag(row->value)));
        if (!isfinite(cabs(row->value)))
            fail_header(table, text_format(scope, "a gain of %g dB is too large", written));
    }
    note_reading(table, &picked);
    return rows;
}
