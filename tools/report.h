/* Short aligned text for people, written to the output. */
#ifndef TOOLS_REPORT_H
#define TOOLS_REPORT_H

#include "bilin/analysis.h"
#include "process.h"

/* A label and its value. The value's further lines line up under its first. */
void report_line(const char *label, const char *format, ...) PRINTF_LIKE(2);

/* The same for sentences, which are broken between words. */
void report_prose(const char *label, const char *text);

/* Sets the report on one of several curves apart. Does nothing for NULL. */
void report_heading(const char *label);

/* One root a line, with a conjugate pair as one and repeats counted. */
void report_roots(const char *label, const bilin_complex *roots, size_t count, int digits);

/* Six digits, "infinite" or "none". */
const char *figure_text(double value);

/* All the digits that reading it back needs. */
const char *exact_text(double value);

const char *complex_text(bilin_complex value, int digits);

/* A count of roots, which may be a BILIN_COUNT_ value. */
const char *count_text(long count);

/* The status of a command that only has to reach a verdict, good or bad. */
ExitStatus status_of_deciding(bilin_verdict verdict);

#endif
