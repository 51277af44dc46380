/* Where a table's data start, and how their cells are parted. */
#ifndef TABLES_TABLE_LAYOUT_H
#define TABLES_TABLE_LAYOUT_H

#include "tables/table_rows.h"

typedef struct Layout {
    char separator;
    size_t first;  /* how many rows lie above the data */
    size_t sound;  /* the first row that is plainly data; those from `first` up to it may hold a bad cell */
    size_t offset; /* how many columns lie to the left of the data */
    Cells sample;  /* of the row `sound` */
} Layout;

/* Looks ahead as little as it can, and takes no row. Fails if there are no data, or if their form is ambiguous. */
Layout layout_find(Rows *rows);

/* Whether the cell is a number or a timestamp. */
bool layout_is_value(const char *cell);

/* How many of the data's columns hold a value in `cells`. */
size_t layout_count_values(const Layout *layout, const Cells *cells);

#endif
