/* A table has one decimal mark. The first number that holds a point or a comma settles it, with the help of the rows
 * after it if that number, like "1,234", can be read both ways. */
#include "tables/table_reader.h"

#include "tables/decimal.h"

#include <math.h>
#include <string.h>

/* Among this many numbers with three decimals, one below 1 or above 999 is all but certain. */
enum { MARK_ROWS = 2000 };

TableReader *table_open(Scope *scope, const char *path) {
    TableReader *table = NEW(scope, TableReader, 1);
    table->rows = rows_open(scope, path);
    table->cells.scope = scope;
    table->layout = layout_find(table->rows);
    table->header = header_find(table->rows, &table->layout);
    Row row;
    for (size_t i = 0; i < table->layout.first; i++)
        rows_take(table->rows, &row);
    return table;
}

const char *table_cell(const TableReader *table, size_t column) {
    return cells_at(&table->cells, table->layout.offset + column);
}

const char *table_column_name(const TableReader *table, size_t column) {
    const char *label = table->header.columns[column].label;
    if (*label == '\0')
        return text_format(table->rows->scope, "column %zu", column + 1);
    return text_format(table->rows->scope, "column %zu (%s)", column + 1, rows_quote(table->rows, label));
}

/* Cells that are too many, or too few where only blanks part them, would be read as the wrong columns. */
static void check_width(const TableReader *table) {
    const Layout *layout = &table->layout;
    const size_t width = table->header.width, count = table->cells.count - layout->offset;
    if (layout->offset > 0 && table->cells.count > layout->offset &&
        decimal_is_number(table->cells.items[layout->offset - 1]))
        rows_fail(table->rows, table->line, "this row has a number in a column that is empty in the first row");
    const bool too_many = table->cells.count > layout->offset + width;
    if (too_many || (layout->separator == SEPARATOR_BLANKS && count > 1 && count < width))
        rows_fail(table->rows, table->line, "this row has %zu cells, but the table has %zu column%s%s", count, width,
                  width == 1 ? "" : "s",
                  layout->separator == ',' ? "; a number with a decimal comma needs quotes here" : "");
}

bool table_next(TableReader *table) {
    Row row;
    do
        if (!rows_take(table->rows, &row))
            return false;
    while (row.comment);
    table->line = row.line;
    cells_split(&table->cells, row.text, table->layout.separator);
    check_width(table);
    return true;
}

static char other_mark(char mark) {
    return mark == '.' ? ',' : '.';
}

/* The decimal mark, if `cell` can be read with only one; otherwise 0. */
static char mark_of_cell(const char *cell) {
    Decimal decimal;
    const bool point = decimal_read(cell, '.', &decimal), comma = decimal_read(cell, ',', &decimal);
    return point == comma ? '\0' : point ? '.' : ',';
}

static char mark_of_row(const Cells *cells) {
    char mark = '\0';
    for (size_t i = 0; i < cells->count && mark == '\0'; i++)
        mark = mark_of_cell(cells->items[i]);
    return mark;
}

static char mark_of_later_rows(TableReader *table) {
    Cells cells = {.scope = table->rows->scope};
    Row row;
    char mark = '\0';
    for (size_t i = 0; i < MARK_ROWS && mark == '\0' && rows_peek(table->rows, i, &row); i++) {
        cells_split(&cells, row.comment ? "" : row.text, table->layout.separator);
        mark = mark_of_row(&cells);
    }
    return mark;
}

static _Noreturn void fail_ambiguous(const TableReader *table, const char *cell) {
    rows_fail(table->rows, table->line,
              "%s is ambiguous: its comma may be a decimal mark or a thousands mark; save the table without thousands "
              "marks, and with decimal points or with semicolons between its cells",
              rows_quote(table->rows, cell));
}

/* Without evidence, the mark that is seen is the decimal one: a comma where semicolons part the cells, and a point
 * anywhere. Only semicolons cast enough doubt on a point to make a pipe wait for more rows. */
static void settle_mark(TableReader *table, const char *cell) {
    const bool semicolons = table->layout.separator == ';', comma = strchr(cell, ',') != NULL;
    char mark = mark_of_cell(cell);
    if (mark == '\0')
        mark = mark_of_row(&table->cells);
    if (mark == '\0' && (comma || semicolons))
        mark = mark_of_later_rows(table);
    table->mark_proven = mark != '\0';
    if (mark == '\0' && comma && !semicolons)
        fail_ambiguous(table, cell);
    table->mark = mark != '\0' ? mark : comma ? ',' : '.';
    table->mark_line = table->line;
    if (mark == '\0' && semicolons)
        scope_note(table->rows->scope, "%s:%zu: the %s in %s is read as a decimal mark, not a thousands mark",
                   table->rows->name, table->line, comma ? "comma" : "point", rows_quote(table->rows, cell));
}

static _Noreturn void fail_cell(const TableReader *table, size_t column) {
    const Rows *rows = table->rows;
    const char *cell = table_cell(table, column), *name = table_column_name(table, column);
    if (*cell == '\0')
        rows_fail(rows, table->line, "%s has no value", name);
    if (decimal_is_number(cell))
        rows_fail(rows, table->line, "%s in %s does not go with the decimal %s of line %zu; use one mark throughout",
                  rows_quote(rows, cell), name, table->mark == '.' ? "point" : "comma", table->mark_line);
    rows_fail(rows, table->line, "%s in %s is not a number", rows_quote(rows, cell), name);
}

static void accept_grouping(TableReader *table, size_t column, double value) {
    const char *cell = table_cell(table, column);
    Decimal other;
    if (!table->mark_proven && decimal_read(cell, other_mark(table->mark), &other))
        fail_cell(table, column);
    table->grouping_noted = true;
    scope_note(table->rows->scope, "%s:%zu: %s is read as %.15g, with a thousands mark", table->rows->name, table->line,
               rows_quote(table->rows, cell), value);
}

double table_number(TableReader *table, size_t column) {
    const char *cell = table_cell(table, column);
    if (table->mark == '\0' && strpbrk(cell, ".,") != NULL && decimal_is_number(cell))
        settle_mark(table, cell);
    Decimal decimal;
    if (!decimal_read(cell, table->mark != '\0' ? table->mark : '.', &decimal))
        fail_cell(table, column);
    if (decimal.punctuated && !table->mark_proven)
        table->mark_proven = mark_of_cell(cell) != '\0';
    if (decimal.grouped && !table->grouping_noted)
        accept_grouping(table, column, decimal.value);
    if (isinf(decimal.value))
        rows_fail(table->rows, table->line, "%s in %s is too large a number", rows_quote(table->rows, cell),
                  table_column_name(table, column));
    return decimal.value;
}
