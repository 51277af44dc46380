#include "tables/table_clock.h"

#include "tables/decimal.h"
#include "tables/table_labels.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* Time comes first, unless the header calls another column time and the first something else. */
static size_t find_time_column(const TableReader *table) {
    const Column *columns = table->header.columns;
    if (label_is_time(columns[0].name) || label_time_unit(columns[0].unit) != NULL ||
        columns[0].kind == COLUMN_TIMESTAMP)
        return 0;
    for (size_t i = 1; i < table->header.width; i++)
        if (label_is_time(columns[i].name) && columns[i].kind != COLUMN_TEXT) {
            scope_note(table->rows->scope, "%s: the times are those in %s", table->rows->name,
                       table_column_name(table, i));
            return i;
        }
    return 0;
}

static const char *sample_cell(const TableReader *table, size_t column) {
    return cells_at(&table->layout.sample, table->layout.offset + column);
}

static bool is_date_then_clock(const TableReader *table, size_t column) {
    Timestamp date, clock;
    return timestamp_read(sample_cell(table, column), &date) && !date.has_clock &&
           timestamp_read(sample_cell(table, column + 1), &clock) && !clock.has_date;
}

/* The number that the row of units holds under `name`. */
static bool find_setting(const TableReader *table, const char *name, double *value) {
    Decimal decimal;
    for (size_t i = 0; i < table->header.width; i++) {
        const Column *column = &table->header.columns[i];
        if (strcasecmp(column->name, name) == 0 && decimal_read(column->unit, '.', &decimal)) {
            *value = decimal.value;
            return isfinite(*value);
        }
    }
    return false;
}

static void find_unit(TableClock *clock) {
    const TableReader *table = clock->table;
    const Rows *rows = table->rows;
    const char *name = table->header.columns[clock->column].unit;
    const TimeUnit *unit = label_time_unit(name);
    if (unit != NULL) {
        clock->seconds = unit->seconds;
        clock->parts = unit->parts;
        if (unit->seconds != unit->parts)
            scope_note(rows->scope, "%s: the times are in %s, and are turned into seconds", rows->name, name);
    } else if (strcasecmp(name, "Sequence") == 0 && find_setting(table, "Start", &clock->start) &&
               find_setting(table, "Increment", &clock->seconds)) { /* as Rigol's oscilloscopes write */
        scope_note(rows->scope, "%s: the samples start at %g s, and are %g s apart", rows->name, clock->start,
                   clock->seconds);
    } else if (*name != '\0') {
        scope_warn(rows->scope, "%s: %s is not a known unit of time; the times are read as seconds", rows->name,
                   rows_quote(rows, name));
    } else if (*table->header.columns[clock->column].name != '\0' &&
               label_is_index(table->header.columns[clock->column].name)) {
        scope_warn(rows->scope, "%s: %s is read as the time in seconds", rows->name,
                   table_column_name(table, clock->column));
    }
}

TableClock table_clock_start(TableReader *table) {
    TableClock clock = {.table = table, .column = find_time_column(table), .span = 1, .seconds = 1, .parts = 1};
    if (table->header.columns[clock.column].kind == COLUMN_TIMESTAMP) {
        clock.span += is_date_then_clock(table, clock.column);
        scope_note(table->rows->scope, "%s: times are counted in seconds from the first row", table->rows->name);
    } else {
        find_unit(&clock);
    }
    return clock;
}

static _Noreturn void fail_time(const TableClock *clock, const char *cause) {
    const TableReader *table = clock->table;
    rows_fail(table->rows, table->line, "the time %s %s", rows_quote(table->rows, table_cell(table, clock->column)),
              cause);
}

static Timestamp read_stamp(const TableClock *clock) {
    Timestamp stamp, reading;
    if (!timestamp_read(table_cell(clock->table, clock->column), &stamp) ||
        (clock->count > 0 && stamp.has_date != clock->origin.has_date))
        fail_time(clock, "is not a date or a clock reading like the others");
    if (clock->span == 2) {
        if (!timestamp_read(table_cell(clock->table, clock->column + 1), &reading) || reading.has_date)
            fail_time(clock, "has no valid clock reading beside it");
        stamp.seconds = reading.seconds;
        stamp.fraction = reading.fraction;
    }
    if (stamp.two_fields)
        fail_time(clock, "is ambiguous: it may be hours and minutes, or minutes and seconds; write it as h:mm:ss");
    return stamp;
}

/* An order of day and month that some date rules out stays ruled out. */
static double days_elapsed(TableClock *clock, const Timestamp *stamp) {
    double days[2];
    for (int order = 0; order < 2; order++) {
        days[order] = stamp->days[order] - clock->origin.days[order];
        if (isnan(days[order]))
            clock->origin.days[order] = NAN;
    }
    if (isnan(days[0]) && isnan(days[1]))
        fail_time(clock, "has its day and month in another order than the rows above");
    if (fabs(days[0] - days[1]) > 0)
        fail_time(clock, "is ambiguous: the day or the month may come first; write dates as 2024-03-01");
    return fmax(days[0], days[1]);
}

static double seconds_elapsed(TableClock *clock) {
    const Timestamp stamp = read_stamp(clock);
    if (clock->count == 0)
        clock->origin = stamp;
    const double days = stamp.has_date ? days_elapsed(clock, &stamp) : clock->midnights;
    const double whole = days * SECONDS_PER_DAY + (stamp.seconds - clock->origin.seconds);
    const double fraction = stamp.fraction - clock->origin.fraction;
    const bool midnight = !stamp.has_date && whole < clock->last - SECONDS_PER_DAY / 2.0;
    clock->midnights += midnight;
    return whole + midnight * SECONDS_PER_DAY + fraction;
}

/* Where blanks part the cells, "500 ms" or "1:00:00 PM" would lose its second word. */
static void refuse_parted_time(const TableClock *clock) {
    const char *next = table_cell(clock->table, clock->column + clock->span);
    if (clock->table->layout.separator == SEPARATOR_BLANKS &&
        (label_time_unit(next) != NULL || strcasecmp(next, "AM") == 0 || strcasecmp(next, "PM") == 0))
        fail_time(clock, "is followed by a word that belongs to it; write plain numbers, with the unit in the header");
}

double table_clock_read(TableClock *clock) {
    TableReader *table = clock->table;
    if (clock->count == 0)
        refuse_parted_time(clock);
    const double t = table->header.columns[clock->column].kind == COLUMN_TIMESTAMP
                         ? seconds_elapsed(clock)
                         : clock->start + table_number(table, clock->column) * clock->seconds / clock->parts;
    if (!isfinite(t))
        fail_time(clock, "is too large");
    if (clock->count > 0 && t < clock->last)
        fail_time(clock, text_format(table->rows->scope, "is earlier than that on line %zu; times must not fall",
                                     clock->last_line));
    if (clock->count++ == 0)
        clock->first = t;
    clock->last = t;
    clock->last_line = table->line;
    return t;
}
