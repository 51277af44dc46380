/* Measured frequency responses, as analysers and spreadsheets save them. */
#ifndef FORMATS_FREQUENCY_TABLE_H
#define FORMATS_FREQUENCY_TABLE_H

#include "fitting/target.h"

/* Reads a table of frequency with real and imaginary parts, or with gain and phase, and notes how it read the columns.
 * Fails where the header leaves that open. The rows are in rad/s and in the file's order, and have no scale. */
Knots frequency_table_read(Scope *scope, const char *path);

#endif
