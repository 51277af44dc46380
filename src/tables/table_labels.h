/* What the words in a table's header mean. */
#ifndef TABLES_TABLE_LABELS_H
#define TABLES_TABLE_LABELS_H

#include "base/scope.h"

/* A time in this unit is `seconds` / `parts` seconds. Both are exact, so that 500 ms is exactly 0.5 s. */
typedef struct TimeUnit {
    const char *spellings;
    double seconds, parts;
} TimeUnit;

/* A column's label, taken apart. */
typedef struct Label {
    const char *name;
    const char *unit; /* "" if there is none */
} Label;

/* Finds a unit in brackets ("Time (ms)", "[V]"), or a unit of time at the end ("t/ms", "t_ms", "TimeMs", "ms"). */
Label label_read(Scope *scope, const char *text);

/* NULL if `unit` is no unit of time. */
const TimeUnit *label_time_unit(const char *unit);

/* Whether a name, without its unit, means time. */
bool label_is_time(const char *name);

/* Whether a name is one that tables give to a column of row numbers. */
bool label_is_index(const char *name);

/* Whether a whole cell is a unit: "ms", "mV", or anything in brackets. */
bool label_is_unit(const char *text);

#endif
