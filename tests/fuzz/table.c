/* The readers of tables: of samples, whole and row by row, and of frequency responses. */
#include "bilin/table.h"
#include "base/scope.h"
#include "formats/frequency_table.h"
#include "fuzz/folder.h"

#include <stdlib.h>

static bool count_row(void *user, double t, double value) {
    (void)t;
    (void)value;
    ++*(size_t *)user;
    return true;
}

/* The two ways of reading must agree. */
static void read_samples(const char *column) {
    bilin_table *table = NULL;
    size_t count = 0;
    const bilin_status status = bilin_table_read(FOLDER_FILE, column, &table, NULL);
    if (status == BILIN_OK &&
        (bilin_table_scan(FOLDER_FILE, column, count_row, &count, NULL) != BILIN_OK || count != table->count))
        abort();
    bilin_free(table);
}

static void read_frequencies(void) {
    Scope scope;
    if (SCOPE_ENTER(&scope, NULL) == 0)
        frequency_table_read(&scope, FOLDER_FILE);
    scope_close(&scope);
}

void fuzz(const uint8_t *bytes, size_t size) {
    static const char *const columns[] = {NULL, "2", "u"};
    folder_write(bytes, size);
    read_samples(columns[size % COUNT_OF(columns)]);
    read_frequencies();
}
