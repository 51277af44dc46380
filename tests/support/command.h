/* Runs shell command lines as a user would, with the bilin under test on the PATH. All the lines of a test program
 * share one scratch folder, which holds links to the project's transfer-functions and plots. */
#ifndef SUPPORT_COMMAND_H
#define SUPPORT_COMMAND_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Its strings last until the next line is run. */
typedef struct Transcript {
    const char *out, *err;
    size_t out_size;
} Transcript;

/* Fails the test unless the line ends with `status`. */
Transcript command_run(int status, const char *line);

/* The same, with standard output and error on a terminal of 80 by 24. Both come back in `out`. */
Transcript command_run_on_terminal(int status, const char *line);

/* The line must end with status 2, print no result, and say `words`. */
void command_refuses(const char *line, const char *words);

void command_says(const char *text, const char *words);
size_t command_count(const char *text, const char *words);

/* Number `index` (from 0) after the first member called `key`, through any brackets. NaN stands for null. */
double command_json(const char *json, const char *key, size_t index);

/* The number in a CSV's row and column, both from 0. Row 0 is the header. */
double command_cell(const char *csv, size_t row, size_t column);

void command_near(double got, double wanted, double tolerance);

#endif
