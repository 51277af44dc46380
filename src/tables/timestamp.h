/* Dates and clock readings: "2024-03-01T12:00:00.5+01:00", "01.03.2024 12:00", "3/1/2024 1:05:09 PM", "00:01.5". */
#ifndef TABLES_TIMESTAMP_H
#define TABLES_TIMESTAMP_H

#include <stdbool.h>

enum { SECONDS_PER_DAY = 86400 };

/* The parts are kept apart so that a difference of two stamps keeps every digit. */
typedef struct Timestamp {
    bool has_date, has_clock;
    bool two_fields; /* "12:30" alone, which may be hours and minutes or minutes and seconds */
    double days[2]; /* a day count if 1/2/2024 has the day first, and if it has the month first; NaN if no date is so */
    double seconds; /* whole ones since midnight, less the zone's offset */
    double fraction;
} Timestamp;

/* Reads all of `text` as a date, a clock reading, or both. */
bool timestamp_read(const char *text, Timestamp *stamp);

#endif
