/* Reads any table of numbers row by row, in constant memory, and gives no meaning to its columns. */
#ifndef TABLES_TABLE_READER_H
#define TABLES_TABLE_READER_H

#include "tables/table_header.h"

/* Callers may read `header`, `rows->name` and `line`. */
typedef struct TableReader {
    Header header;
    Rows *rows;
    size_t line; /* of the current row */
    Layout layout;
    Cells cells;
    char mark;        /* the decimal mark, or 0 until a number shows it */
    bool mark_proven; /* by a number that has only one reading */
    size_t mark_line;
    bool grouping_noted;
} TableReader;

/* Opens a file ("-" is standard input) and reads its header. There is at least one row to come. */
TableReader *table_open(Scope *scope, const char *path);

/* Moves to the next row of data. False after the last. */
bool table_next(TableReader *table);

/* A cell of the current row, counted from 0; "" if it is empty or missing. */
const char *table_cell(const TableReader *table, size_t column);

/* Fails, with the line and the cause, unless the cell is a finite number that has only one likely reading. */
double table_number(TableReader *table, size_t column);

/* For messages: `column 2 ("u")`. */
const char *table_column_name(const TableReader *table, size_t column);

#endif
