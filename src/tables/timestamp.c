#include "tables/timestamp.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { FIELD_DIGITS = 6, FRACTION_DIGITS = 15 /* as many as a double holds exactly */ };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Returns how many digits it took. */
static int take_field(const char **text, long *value) {
    int count = 0;
    for (*value = 0; is_digit(**text) && count < FIELD_DIGITS; count++)
        *value = 10 * *value + (*(*text)++ - '0');
    return count;
}

static bool take_word(const char **text, const char *word) {
    const char *start = *text + strspn(*text, " ");
    if (strncasecmp(start, word, strlen(word)) != 0)
        return false;
    *text = start + strlen(word);
    return true;
}

/* Counts Gregorian days in years that start in March, so that a leap day comes last. */
static double day_count(long year, long month, long day) {
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (month < 1 || month > 12 || day < 1 || day > lengths[month - 1] + (leap && month == 2))
        return NAN;
    const long years = year - (month <= 2), months = (month + 9) % 12;
    const long days = 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day;
    return (double)days;
}

/* "01-Mar-2024", as MATLAB writes it, or "1 March 2024". */
static bool take_named_date(const char **cursor, Timestamp *stamp) {
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                         "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    const char *text = *cursor;
    long day = 0, month = 0, year = 0;
    if (take_field(&text, &day) == 0 || (*text != '-' && *text != ' '))
        return false;
    const char gap = *text++;
    while (month < 12 && !take_word(&text, months[month]))
        month++;
    text += strspn(text, "abcdefghijklmnopqrstuvwxyz");
    if (month == 12 || *text++ != gap || take_field(&text, &year) != 4)
        return false;
    stamp->days[0] = stamp->days[1] = day_count(year, month + 1, day);
    *cursor = text;
    return !isnan(stamp->days[0]);
}

static bool take_date(const char **cursor, Timestamp *stamp) {
    const char *text = *cursor;
    long first = 0, second = 0, third = 0;
    const int first_digits = take_field(&text, &first);
    const char gap = *text++;
    if (first_digits == 0 || (gap != '-' && gap != '/' && gap != '.') || take_field(&text, &second) == 0 ||
        *text++ != gap)
        return false;
    const int third_digits = take_field(&text, &third);
    if (first_digits == 4) {
        stamp->days[0] = stamp->days[1] = day_count(first, second, third);
    } else if (third_digits == 4 || (third_digits == 2 && gap != '-')) {
        const long year = third_digits == 2 ? 2000 + third : third;
        stamp->days[0] = day_count(year, second, first);
        stamp->days[1] = gap == '.' ? NAN : day_count(year, first, second);
    } else {
        return false;
    }
    *cursor = text;
    return !isnan(stamp->days[0]) || !isnan(stamp->days[1]);
}

static bool take_fraction(const char **text, double *fraction) {
    if ((**text != '.' && **text != ',') || !is_digit((*text)[1]))
        return false;
    double digits = 0, power = 1;
    for (int count = 0; is_digit(*++*text); count++)
        if (count < FRACTION_DIGITS) {
            digits = 10 * digits + (**text - '0');
            power *= 10;
        }
    *fraction = digits / power;
    return true;
}

/* The seconds by which a zone such as "Z", "+01:00" or "-0500" is ahead; 0 if there is none. */
static long take_zone(const char **text) {
    if (take_word(text, "Z"))
        return 0;
    (void)(take_word(text, "UTC") || take_word(text, "GMT"));
    const char *rest = *text;
    const long sign = take_word(&rest, "+") ? 1 : take_word(&rest, "-") ? -1 : 0;
    long hours = 0, minutes = 0;
    const int digits = sign == 0 ? 0 : take_field(&rest, &hours);
    if (digits == 4) {
        minutes = hours % 100;
        hours /= 100;
    } else if (digits != 2 || (take_word(&rest, ":") && take_field(&rest, &minutes) != 2)) {
        return 0;
    }
    *text = rest;
    return sign * (3600 * hours + 60 * minutes);
}

static bool take_clock(const char **text, Timestamp *stamp) {
    long hours = 0, minutes = 0, seconds = 0;
    if (take_field(text, &hours) == 0 || !take_word(text, ":") || take_field(text, &minutes) == 0 || minutes > 59)
        return false;
    const bool third = take_word(text, ":");
    if (third && (take_field(text, &seconds) == 0 || seconds > 60))
        return false;
    if (take_fraction(text, &stamp->fraction) && !third) { /* only seconds have a fraction */
        stamp->seconds = (double)(60 * hours + minutes);
        return !stamp->has_date;
    }
    const bool afternoon = take_word(text, "PM"), half_days = afternoon || take_word(text, "AM");
    if (half_days && hours > 12)
        return false;
    if (half_days)
        hours = hours % 12 + (afternoon ? 12 : 0);
    stamp->two_fields = !third && !half_days && !stamp->has_date;
    stamp->seconds = (double)(3600 * hours + 60 * minutes + seconds - take_zone(text));
    return true;
}

bool timestamp_read(const char *text, Timestamp *stamp) {
    *stamp = (Timestamp){0};
    const char *rest = text;
    if (take_named_date(&rest, stamp) || take_date(&rest, stamp)) {
        stamp->has_date = true;
        if (*rest == '\0')
            return true;
        text = rest + strspn(rest, " T_,");
    }
    stamp->has_clock = true;
    return take_clock(&text, stamp) && *text == '\0';
}
