/* Tables of samples, as instruments and spreadsheets save them. */
#ifndef BILIN_TABLE_H
#define BILIN_TABLE_H

#include "bilin/status.h"

typedef struct bilin_table {
    const char *name; /* of the column that was read, or NULL if it has none */
    size_t count;
    const double *times; /* in seconds; NULL if the table has one column */
    const double *values;
} bilin_table;

/* Reads a whole file ("-" is standard input). `column` is a name or a number from 1, and may be NULL where the table
 * holds one signal. */
BILIN_API bilin_status bilin_table_read(const char *path, const char *column, bilin_table **table,
                                        bilin_report *report);

/* Hears one row; `t` is NaN if the table has one column. Returns false to stop the reading. */
typedef bool bilin_row_sink(void *user, double t, double value);

/* Reads the same files row by row, in constant memory. */
BILIN_API bilin_status bilin_table_scan(const char *path, const char *column, bilin_row_sink *sink, void *user,
                                        bilin_report *report);

#endif
