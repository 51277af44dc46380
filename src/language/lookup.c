#include "language/lookup.h"

#include "tables/table_reader.h"

typedef LIST(double) Numbers;

static void reverse(Numbers column) {
    for (size_t i = 0; 2 * i + 1 < column.count; i++) {
        const double kept = column.items[i];
        column.items[i] = column.items[column.count - 1 - i];
        column.items[column.count - 1 - i] = kept;
    }
}

const Operation *lookup_read(Scope *scope, const char *path) {
    TableReader *table = table_open(scope, path);
    Numbers x = {0}, y = {0};
    while (table_next(table)) {
        if (table_cell(table, 1)[0] == '\0' || table_cell(table, 2)[0] != '\0')
            scope_fail(scope, BILIN_BAD_INPUT, "%s:%zu: a table needs two columns, x and y", path, table->line);
        PUSH(scope, x, table_number(table, 0));
        PUSH(scope, y, table_number(table, 1));
        const double *last = &x.items[x.count - 1];
        if (x.count > 1 && (last[0] == last[-1] || (last[0] > last[-1]) != (x.items[1] > x.items[0])))
            scope_fail(scope, BILIN_BAD_INPUT, "%s:%zu: x is %g after %g; sort the rows, and give each x once", path,
                       table->line, last[0], last[-1]);
    }
    if (x.count < 2)
        scope_fail(scope, BILIN_BAD_INPUT, "%s has one row; a table needs at least two", path);
    if (x.items[1] < x.items[0]) {
        reverse(x);
        reverse(y);
    }
    return operation_of_table(scope, x.items, y.items, x.count);
}
