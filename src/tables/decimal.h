/* Numbers as tables spell them: "-1.5e3", "1 234,5", "1'000", "2.5D-03", with any minus sign. */
#ifndef TABLES_DECIMAL_H
#define TABLES_DECIMAL_H

#include <stdbool.h>

typedef struct Decimal {
    double value;    /* correctly rounded; infinite if it overflows */
    bool punctuated; /* it holds a point or a comma, so its value depends on the decimal mark */
    bool grouped;    /* a point or a comma was taken as a thousands mark */
} Decimal;

/* Reads all of `text`, whose decimal mark is '.' or ','; the other one may part thousands. Needs the C locale. */
bool decimal_read(const char *text, char mark, Decimal *decimal);

/* Whether `text` is a number with either decimal mark. */
bool decimal_is_number(const char *text);

/* Whether `text` stands where a number was meant: "1.2.3", "12x", "NaN", "#DIV/0!". */
bool decimal_is_broken(const char *text);

/* Whether `text` starts with a spreadsheet's error value, such as "#N/A". */
bool decimal_is_spreadsheet_error(const char *text);

#endif
