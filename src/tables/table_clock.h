/* The time of each row of a table, in seconds. */
#ifndef TABLES_TABLE_CLOCK_H
#define TABLES_TABLE_CLOCK_H

#include "tables/table_reader.h"
#include "tables/timestamp.h"

typedef struct TableClock {
    TableReader *table;
    size_t column, span;          /* a date and a clock reading may span two columns */
    double seconds, parts, start; /* a number n in the column is the time start + n * seconds / parts */
    size_t count;                 /* of the times read */
    double first, last;
    size_t last_line;
    Timestamp origin;
    double midnights; /* passed by a clock that has no date */
} TableClock;

/* Finds the time column of a table that has more than one, and its unit. */
TableClock table_clock_start(TableReader *table);

/* The time of the table's current row. Fails if it is earlier than the last. */
double table_clock_read(TableClock *clock);

#endif
