/* The values of options: numbers with units, counts, names and lists. A bad one ends the command, naming its flag. */
#ifndef TOOLS_VALUES_H
#define TOOLS_VALUES_H

#include "options.h"
#include "process.h"

/* Says which units a number may carry. */
typedef enum Quantity { PLAIN_NUMBER, DURATION, FREQUENCY } Quantity;

_Noreturn void refuse_value(Option option, const char *text, const char *format, ...) PRINTF_LIKE(3);

/* Splits at each separator that is outside brackets and quotes, and trims the parts. There is always at least one. */
Words split(const char *text, char separator);

/* Splits "NAME=REST". Without a name, the result is NULL and `rest` is the whole text. */
const char *split_name(const char *text, const char **rest);

/* A finite number or a constant expression, in seconds or rad/s. */
double read_number(Option option, const char *text, Quantity quantity);
double read_positive(Option option, const char *text, Quantity quantity);

/* A whole number from 1. */
size_t read_count(Option option, const char *text);

/* The index of `text` among `names`. */
size_t read_choice(Option option, const char *text, const char *const *names, size_t count);

/* These give 0 or NULL, which the library takes for "choose", if the option was left out. */
double positive_option(const Arguments *arguments, Option option, Quantity quantity);
size_t count_option(const Arguments *arguments, Option option);
const double *list_option(const Arguments *arguments, Option option, Quantity quantity, size_t *count);

#endif
