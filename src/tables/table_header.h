/* The names and units of a table's columns, found among the rows above its data. */
#ifndef TABLES_TABLE_HEADER_H
#define TABLES_TABLE_HEADER_H

#include "tables/table_layout.h"

typedef enum ColumnKind { COLUMN_TEXT, COLUMN_NUMBER, COLUMN_TIMESTAMP } ColumnKind;

typedef struct Column {
    const char *label; /* as written: "Time (ms)". This and the next two are "" where there is none. */
    const char *name;  /* "Time" */
    const char *unit;  /* "ms", from the label or the row of units */
    ColumnKind kind;   /* of its cell in the first sound row */
} Column;

typedef struct Header {
    size_t width;
    const Column *columns;
} Header;

/* Takes no row. Moves the layout's start up or left where the header shows that data lie there, and notes which lines
 * are passed over. */
Header header_find(Rows *rows, Layout *layout);

#endif
