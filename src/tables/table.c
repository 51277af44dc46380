/* A table as one signal in time. */
#include "bilin/table.h"

#include "tables/decimal.h"
#include "tables/table_clock.h"
#include "tables/table_labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    ROW_LIMIT = 100000000, /* 1.6 GB of samples; a longer table can still be scanned */
    LISTED_COLUMNS = 12    /* as many as a message can name and stay readable */
};

typedef struct Signal {
    TableReader *table;
    bool timed, gap_noted;
    TableClock clock;
    size_t column;
    LIST(size_t) passed_over; /* columns that were left aside, unasked, for holding no number */
} Signal;

static bool is_time(const Signal *signal, size_t column) {
    return signal->timed && column >= signal->clock.column && column < signal->clock.column + signal->clock.span;
}

static bool is_signal(const Signal *signal, size_t column) {
    const Column *about = &signal->table->header.columns[column];
    const bool numbering = signal->timed && column < signal->clock.column && label_is_index(about->name);
    return about->kind == COLUMN_NUMBER && !is_time(signal, column) && !numbering;
}

static const char *list_signals(const Signal *signal) {
    const TableReader *table = signal->table;
    Text list = {.scope = table->rows->scope};
    size_t count = 0;
    for (size_t i = 0; i < table->header.width && count <= LISTED_COLUMNS; i++)
        if (is_signal(signal, i)) {
            text_add(&list, "%s%s", count > 0 ? ", " : "",
                     count < LISTED_COLUMNS ? table_column_name(table, i) : "...");
            count++;
        }
    return count > 0 ? text_string(&list) : "no signal";
}

/* An exact label or name is preferred to one in another case. Returns the width if there is none. */
static size_t find_by_name(const Signal *signal, const char *wanted) {
    const Header *header = &signal->table->header;
    const Rows *rows = signal->table->rows;
    size_t found = header->width;
    for (int pass = 0; pass < 4 && found == header->width; pass++)
        for (size_t i = 0; i < header->width; i++) {
            const Column *column = &header->columns[i];
            const bool bracketed = strpbrk(column->label, "([") != NULL; /* the "min" of "u_min" is no unit */
            const char *text = pass % 2 == 1 && bracketed ? column->name : column->label;
            if (*text == '\0' || (pass < 2 ? strcmp(text, wanted) : strcasecmp(text, wanted)) != 0)
                continue;
            if (found < header->width)
                scope_fail(rows->scope, BILIN_BAD_INPUT, "%s: columns %zu and %zu are both named %s; give the number",
                           rows->name, found + 1, i + 1, rows_quote(rows, wanted));
            found = i;
        }
    return found;
}

static size_t find_column(const Signal *signal, const char *wanted) {
    const Rows *rows = signal->table->rows;
    const size_t width = signal->table->header.width;
    size_t column = find_by_name(signal, wanted);
    if (column == width && wanted[strspn(wanted, "0123456789")] == '\0')
        column = strtoul(wanted, NULL, 10) - 1;
    if (column >= width)
        scope_fail(rows->scope, BILIN_BAD_INPUT, "%s has no column %s; it holds %s", rows->name,
                   rows_quote(rows, wanted), list_signals(signal));
    if (is_time(signal, column))
        scope_fail(rows->scope, BILIN_BAD_INPUT, "%s: %s is the time; the table holds %s", rows->name,
                   table_column_name(signal->table, column), list_signals(signal));
    return column;
}

/* With no column of numbers to pick, the first that is not time is read, which reports what is wrong with it. */
static size_t only_column(Signal *signal) {
    const Rows *rows = signal->table->rows;
    size_t count = 0, column = 0;
    for (size_t i = 0; i < signal->table->header.width; i++)
        if (is_signal(signal, i)) {
            column = i;
            count++;
        } else if (!is_time(signal, i) && signal->table->header.columns[i].kind == COLUMN_TEXT) {
            PUSH(rows->scope, signal->passed_over, i);
        }
    if (count > 1)
        scope_fail(rows->scope, BILIN_BAD_INPUT, "%s holds several signals; pick one with --column: %s", rows->name,
                   list_signals(signal));
    if (count == 0 && signal->passed_over.count == 0)
        scope_fail(rows->scope, BILIN_BAD_INPUT, "%s holds times, but no signal", rows->name);
    return count == 1 ? column : signal->passed_over.items[0];
}

static Signal open_signal(Scope *scope, const char *path, const char *column) {
    Signal signal = {.table = table_open(scope, path)};
    signal.timed = signal.table->header.width > 1;
    if (signal.timed)
        signal.clock = table_clock_start(signal.table);
    signal.column = column != NULL ? find_column(&signal, column) : only_column(&signal);
    return signal;
}

static void check_passed_over(const Signal *signal) {
    const TableReader *table = signal->table;
    for (size_t i = 0; i < signal->passed_over.count; i++)
        if (decimal_is_number(table_cell(table, signal->passed_over.items[i])))
            rows_fail(table->rows, table->line,
                      "%s holds a number here, though not in the first row; pick the signal with --column",
                      table_column_name(table, signal->passed_over.items[i]));
}

/* Without times, a missing sample would shift all those after it. */
static void note_gap(Signal *signal, size_t last_line) {
    const TableReader *table = signal->table;
    if (signal->timed || signal->gap_noted || last_line == 0 || table->line == last_line + 1)
        return;
    signal->gap_noted = true;
    scope_note(table->rows->scope, "%s:%zu: lines with no sample are skipped, and take no time", table->rows->name,
               last_line + 1);
}

static bool next_sample(Signal *signal, double *t, double *value) {
    const TableClock *clock = &signal->clock;
    const size_t last_line = signal->table->line;
    if (!table_next(signal->table)) {
        if (clock->count > 2 && clock->first == clock->last)
            rows_fail(signal->table->rows, clock->last_line, "every row has the same time, %g; time must come first",
                      clock->first);
        return false;
    }
    *t = signal->timed ? table_clock_read(&signal->clock) : NAN;
    *value = table_number(signal->table, signal->column);
    check_passed_over(signal);
    note_gap(signal, last_line);
    return true;
}

static bilin_table *read_table(Scope *scope, const char *path, const char *column) {
    Signal signal = open_signal(scope, path, column);
    LIST(double) times = {0}, values = {0};
    double t = 0, value = 0;
    while (next_sample(&signal, &t, &value)) {
        if (values.count == ROW_LIMIT)
            scope_fail(scope, BILIN_LIMIT, "%s has too many rows to hold: the limit is %d", signal.table->rows->name,
                       ROW_LIMIT);
        if (signal.timed)
            PUSH(scope, times, t);
        PUSH(scope, values, value);
    }
    const Column *about = &signal.table->header.columns[signal.column];
    bilin_table *table = result_start(scope, sizeof *table);
    table->name = *about->label != '\0' ? result_text(scope, about->label) : NULL;
    table->count = values.count;
    table->times = signal.timed ? result_copy(scope, times.items, times.count, sizeof(double)) : NULL;
    table->values = result_copy(scope, values.items, values.count, sizeof(double));
    return table;
}

bilin_status bilin_table_read(const char *path, const char *column, bilin_table **table, bilin_report *report) {
    Scope scope;
    *table = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *table = read_table(&scope, path, column);
    return scope_close(&scope);
}

static void scan_table(Scope *scope, const char *path, const char *column, bilin_row_sink *sink, void *user) {
    Signal signal = open_signal(scope, path, column);
    double t = 0, value = 0;
    bool wanted = true;
    while (wanted && next_sample(&signal, &t, &value))
        wanted = sink(user, t, value);
}

bilin_status bilin_table_scan(const char *path, const char *column, bilin_row_sink *sink, void *user,
                              bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        scan_table(&scope, path, column, sink, user);
    return scope_close(&scope);
}
