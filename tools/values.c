#include "values.h"

#include "bilin/model.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Every count up to this is exact as a double. The library has its own, lower limits. */
static const double LARGEST_COUNT = 1e15;

/* A value is `times`/`over` of the base unit. Dividing by a power of ten rounds as typing the decimal would. */
typedef struct Unit {
    const char *name;
    Quantity quantity;
    double times, over;
} Unit;

/* A name comes before those that it ends with. */
static const Unit units[] = {
    {"ms", DURATION, 1, 1e3},          {"us", DURATION, 1, 1e6},          {"µs", DURATION, 1, 1e6},
    {"ns", DURATION, 1, 1e9},          {"ps", DURATION, 1, 1e12},         {"s", DURATION, 1, 1},
    {"min", DURATION, 60, 1},          {"h", DURATION, 3600, 1},          {"mHz", FREQUENCY, 2 * M_PI, 1e3},
    {"kHz", FREQUENCY, 2e3 * M_PI, 1}, {"khz", FREQUENCY, 2e3 * M_PI, 1}, {"MHz", FREQUENCY, 2e6 * M_PI, 1},
    {"GHz", FREQUENCY, 2e9 * M_PI, 1}, {"Hz", FREQUENCY, 2 * M_PI, 1},    {"hz", FREQUENCY, 2 * M_PI, 1},
    {"rad/s", FREQUENCY, 1, 1},
};

static const char *const expected[] = {
    [PLAIN_NUMBER] = "a number",
    [DURATION] = "a time, such as 0.01, 5ms or 1/48000",
    [FREQUENCY] = "a frequency, such as 10 (in rad/s), 50Hz or 2kHz",
};

void refuse_value(Option option, const char *text, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *reason = format_list(format, values);
    va_end(values);
    fail(EXIT_REFUSED, "%s '%s': %s", flag_of(option), text, reason);
}

static const char *trimmed(const char *start, const char *end) {
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (start < end && isspace((unsigned char)end[-1]))
        end--;
    return format_text("%.*s", (int)(end - start), start);
}

Words split(const char *text, char separator) {
    Words parts = {0};
    const char *start = text, *at = text;
    int depth = 0;
    bool quoted = false;
    for (; *at; at++) {
        if (*at == '"')
            quoted = !quoted;
        if (quoted)
            continue;
        depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
        if (*at == separator && depth == 0) {
            add_word(&parts, trimmed(start, at));
            start = at + 1;
        }
    }
    add_word(&parts, trimmed(start, at));
    return parts;
}

const char *split_name(const char *text, const char **rest) {
    const char *equals = strchr(text, '=');
    const char *name = equals ? trimmed(text, equals) : "";
    *rest = *name ? equals + 1 : text;
    return *name ? name : NULL;
}

/* NaN unless the text is a number, or an expression of the language that does not depend on s. */
static double constant_value(const char *text) {
    char *end;
    const double number = strtod(text, &end);
    if (end != text && !*end)
        return number;
    bilin_model *model;
    if (bilin_model_parse(text, &model, NULL) != BILIN_OK)
        return NAN;
    keep(model);
    bilin_description *description;
    if (bilin_model_describe(model, &description, NULL) != BILIN_OK)
        return NAN;
    keep(description);
    const bool constant = description->rational && description->pole_count + description->zero_count == 0;
    return constant ? description->gain : NAN;
}

static double value_with_unit(const char *text, Quantity quantity) {
    const size_t length = strlen(text);
    for (const Unit *unit = units; unit < units + COUNT_OF(units); unit++) {
        const size_t size = strlen(unit->name);
        if (unit->quantity == quantity && length > size && strcmp(text + length - size, unit->name) == 0)
            return constant_value(trimmed(text, text + length - size)) * unit->times / unit->over;
    }
    return constant_value(text);
}

double read_number(Option option, const char *text, Quantity quantity) {
    const double value = value_with_unit(text, quantity);
    if (!isfinite(value))
        refuse_value(option, text, "expected %s", expected[quantity]);
    return value;
}

double read_positive(Option option, const char *text, Quantity quantity) {
    const double value = read_number(option, text, quantity);
    if (value <= 0)
        refuse_value(option, text, "it must be above zero");
    return value;
}

size_t read_count(Option option, const char *text) {
    const double value = constant_value(text);
    if (!(value >= 1) || value != floor(value))
        refuse_value(option, text, "expected a whole number from 1");
    if (value > LARGEST_COUNT)
        refuse_value(option, text, "that is too many, far past any limit");
    return (size_t)value;
}

size_t read_choice(Option option, const char *text, const char *const *names, size_t count) {
    for (size_t index = 0; index < count; index++)
        if (strcasecmp(text, names[index]) == 0)
            return index;
    const char *all = names[0];
    for (size_t index = 1; index < count; index++)
        all = format_text("%s, %s", all, names[index]);
    const char *likely = bilin_suggest(text, names, count);
    if (likely)
        refuse_value(option, text, "did you mean %s? The choices are %s", likely, all);
    refuse_value(option, text, "the choices are %s", all);
}

double positive_option(const Arguments *arguments, Option option, Quantity quantity) {
    return given(arguments, option) ? read_positive(option, value_of(arguments, option), quantity) : 0;
}

size_t count_option(const Arguments *arguments, Option option) {
    return given(arguments, option) ? read_count(option, value_of(arguments, option)) : 0;
}

const double *list_option(const Arguments *arguments, Option option, Quantity quantity, size_t *count) {
    *count = 0;
    if (!given(arguments, option))
        return NULL;
    const Words parts = split(value_of(arguments, option), ',');
    double *numbers = allocate(parts.count, sizeof *numbers);
    for (; *count < parts.count; ++*count)
        numbers[*count] = read_number(option, parts.items[*count], quantity);
    return numbers;
}
