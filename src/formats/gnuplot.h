/* Running gnuplot. It is given no path: the picture comes back on its standard output. */
#ifndef FORMATS_GNUPLOT_H
#define FORMATS_GNUPLOT_H

#include "base/text.h"

/* Runs a script, and returns what it drew. Fails with BILIN_IO if gnuplot is missing, fails, or draws nothing. */
Text gnuplot_run(Scope *scope, const Text *script);

/* A gnuplot string that stands for exactly this UTF-8 text, and in which nothing is run or expanded. */
const char *gnuplot_quote(Scope *scope, const char *text);

#endif
