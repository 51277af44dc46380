/* The rows of a table: its lines that are not blank, with a bounded look ahead, and their cells. */
#ifndef TABLES_TABLE_ROWS_H
#define TABLES_TABLE_ROWS_H

#include "base/encoding.h"
#include "base/text.h"

/* As a separator, this stands for any run of spaces and tabs. */
enum { SEPARATOR_BLANKS = ' ' };

typedef struct Row {
    const char *text;
    size_t line;
    bool comment; /* `text` is then what follows the comment's mark */
} Row;

typedef struct Rows {
    Scope *scope;
    LineReader *lines;
    const char *name; /* of the file */
    LIST(Row) ahead;
    size_t taken, ahead_bytes;
    bool ended;
    Text joined;
} Rows;

Rows *rows_open(Scope *scope, const char *path);

/* Looks `index` rows past the next one to be taken. False at the end of the file, or of the room for looking ahead.
 * The text lasts as long as the scope, but that of the row last taken is void. */
bool rows_peek(Rows *rows, size_t index, Row *row);

/* Takes the next row, which lasts until the next call. False at the end of the file. */
bool rows_take(Rows *rows, Row *row);

/* Fails with "file:line: cause". */
_Noreturn void rows_fail(const Rows *rows, size_t line, const char *format, ...) PRINTF_LIKE(3);

/* The start of `text` in double quotes, short enough for a message. */
const char *rows_quote(const Rows *rows, const char *text);

/* A row's cells, unquoted and trimmed, less any empty ones at its end. Start it as `Cells cells = {.scope = scope};`.
 */
typedef struct Cells {
    Scope *scope;
    const char **items;
    size_t count;
    char *bytes;
    size_t capacity; /* of both arrays */
} Cells;

void cells_split(Cells *cells, const char *text, char separator);

/* "" past the last cell. */
static inline const char *cells_at(const Cells *cells, size_t index) {
    return index < cells->count ? cells->items[index] : "";
}

#endif
