/* Writes rows to the output: CSV, or aligned columns where the output is a terminal. */
#ifndef TOOLS_CSV_H
#define TOOLS_CSV_H

#include <stddef.h>

/* A cell that stays text in a spreadsheet, whatever it starts with. NULL adds no cell. */
void csv_text(const char *text);

/* NaN is an empty cell. */
void csv_number(double value);

void csv_end_row(void);

/* These two add the last cells of a row, and end it. The headings are separated by commas. */
void csv_headings(const char *headings);
void csv_numbers(const double *values, size_t count);

/* Takes the rounding of start + n*step off a point of a grid: 0.3 for 0.30000000000000004. `start` sets the size of
 * that rounding where the grid passes through zero. */
double tidy(double value, double start);

#endif
