#include "tables/decimal.h"

#include "base/scope.h"

#include <float.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LENGTH_LIMIT = 1100,     /* the exact decimal of a double has at most 1075 digits */
    EXPONENT_LIMIT = 100000, /* far past overflow, and far from that of an int */
    WORD_DIGITS = 19,        /* any 19 digits fit 64 bits */
    DOUBLE_POWER_LIMIT = 22, /* 5^22 < 2^53, so these powers of ten are exact doubles */
    LONG_POWER_LIMIT = 27    /* 5^27 < 2^64 */
};

/* The number is the integer that its digits spell, times 10^exponent. */
typedef struct Digits {
    const char *start, *end; /* the digits, with the marks among them */
    size_t count;            /* without leading zeros */
    uint64_t integer;        /* valid up to WORD_DIGITS */
    int exponent;
} Digits;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static size_t match_any(const char *text, const char *const *choices, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strncmp(text, choices[i], strlen(choices[i])) == 0)
            return strlen(choices[i]);
    return 0;
}

static inline const char *take_sign(const char *text, bool *negative) {
    static const char *const dashes[] = {"\u2212", "\u2013", "\u2010", "\u2011", "\u2012"};
    const size_t length = (unsigned char)*text < 0x80 ? *text == '-' : match_any(text, dashes, COUNT_OF(dashes));
    *negative = length > 0;
    return text + length + (*text == '+');
}

static inline const char *take_digits(const char *text, Digits *digits) {
    size_t count = digits->count;
    uint64_t integer = digits->integer;
    while (count == 0 && *text == '0')
        text++;
    for (; is_digit(*text); text++, count++)
        integer = 10 * integer + (uint64_t)(*text - '0');
    digits->count = count;
    digits->integer = integer;
    return text;
}

/* Takes the groups of three digits after the first group, which all follow the same thousands mark. */
static const char *take_groups(const char *text, char mark, Digits *digits, Decimal *decimal) {
    static const char *const gaps[] = {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
    const char *gap = text;
    const bool punctuation = *gap == (mark == '.' ? ',' : '.');
    const size_t length = punctuation ? 1 : match_any(gap, gaps, COUNT_OF(gaps));
    while (length > 0 && strncmp(text, gap, length) == 0 && strspn(text + length, "0123456789") == 3) {
        text = take_digits(text + length, digits);
        decimal->punctuated = decimal->grouped = punctuation;
    }
    return text;
}

/* Returns NULL if the exponent has no digits. */
static const char *take_exponent(const char *text, Digits *digits) {
    bool negative = false;
    text = take_sign(text, &negative);
    if (!is_digit(*text))
        return NULL;
    int exponent = 0;
    for (; is_digit(*text); text++)
        exponent = exponent < EXPONENT_LIMIT ? 10 * exponent + (*text - '0') : exponent;
    digits->exponent += negative ? -exponent : exponent;
    return text;
}

static double convert_by_strtod(const Digits *digits) {
    char plain[LENGTH_LIMIT + 16]; /* with room for the exponent */
    size_t length = 0;
    for (const char *text = digits->start; text < digits->end; text++)
        if (is_digit(*text))
            plain[length++] = *text;
    snprintf(plain + length, sizeof plain - length, "e%d", digits->exponent);
    return strtod(plain, NULL);
}

/* One operation on exact operands is correctly rounded. Done in a long double, it is rounded a second time, which is
 * harmless unless the first result lies just halfway between two doubles. All else is left to strtod. */
static double to_double(const Digits *digits) {
    static const double powers[DOUBLE_POWER_LIMIT + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                          1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                          1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const int size = abs(digits->exponent);
    if (FLT_EVAL_METHOD == 0 && digits->count <= DBL_DIG && size <= DOUBLE_POWER_LIMIT) {
        const double integer = (double)(int64_t)digits->integer;
        return digits->exponent < 0 ? integer / powers[size] : integer * powers[size];
    }
    if ((LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113) && digits->count <= WORD_DIGITS && size <= LONG_POWER_LIMIT) {
        const long double integer = (long double)digits->integer;
        const long double power = (long double)powers[size / 2] * powers[size - size / 2];
        const long double wide = digits->exponent < 0 ? integer / power : integer * power;
        const double nearest = (double)wide;
        const long double opposite = wide + (wide - nearest);
        if (wide == nearest || opposite != (double)opposite)
            return nearest;
    }
    return convert_by_strtod(digits);
}

bool decimal_read(const char *text, char mark, Decimal *decimal) {
    Digits digits = {0};
    *decimal = (Decimal){0};
    bool negative = false;
    const char *start = take_sign(text, &negative), *end = take_digits(start, &digits);
    const bool whole_part = end > start;
    if (*end != mark && *end != '\0' && whole_part && end - start <= 3 && *start != '0')
        end = take_groups(end, mark, &digits, decimal);
    if (*end == mark) {
        const char *fraction = end + 1;
        end = take_digits(fraction, &digits);
        if (end == fraction && (mark == ',' || !whole_part))
            return false;
        digits.exponent = -(int)(end - fraction);
        decimal->punctuated = true;
    } else if (!whole_part) {
        return false;
    }
    if (end - start > LENGTH_LIMIT)
        return false;
    digits.start = start;
    digits.end = end;
    if (*end == 'e' || *end == 'E' || *end == 'd' || *end == 'D')
        end = decimal->grouped ? NULL : take_exponent(end + 1, &digits);
    if (end == NULL || *end != '\0')
        return false;
    const double size = to_double(&digits);
    decimal->value = negative ? -size : size;
    return true;
}

bool decimal_is_number(const char *text) {
    Decimal decimal;
    return decimal_read(text, '.', &decimal) || decimal_read(text, ',', &decimal);
}

bool decimal_is_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#WERT!"};
    return match_any(text, errors, COUNT_OF(errors)) > 0;
}

bool decimal_is_broken(const char *text) {
    static const char *const words[] = {"nan", "inf", "infinity", "na", "n/a", "null", "none"};
    bool negative = false;
    text = take_sign(text, &negative);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(text, words[i]) == 0 && strcmp(text, "nA") != 0)
            return true;
    return decimal_is_spreadsheet_error(text) || (is_digit(text[strspn(text, "(.,")]) && strchr(text, ' ') == NULL);
}
