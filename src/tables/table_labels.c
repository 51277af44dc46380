#include "tables/table_labels.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

static const TimeUnit time_units[] = {
    {"s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos", 1, 1},
    {"ms msec msecs millis millisec millisecond milliseconds millisekunden", 1, 1e3},
    {"us \u00B5s \u03BCs usec \u00B5sec \u03BCsec micros microsec microsecond microseconds mikrosekunden", 1, 1e6},
    {"ns nsec nanos nanosecond nanoseconds", 1, 1e9},
    {"ps psec picosecond picoseconds", 1, 1e12},
    {"fs femtosecond femtoseconds", 1, 1e15},
    {"min mins minute minutes minuten", 60, 1},
    {"h hr hrs hour hours stunden", 3600, 1},
    {"d day days", 86400, 1},
};

/* Whether the first `length` bytes of `word` are one of the words in `list`, in either case. */
static bool is_listed(const char *word, size_t length, const char *list) {
    while (*list != '\0') {
        const size_t listed = strcspn(list, " ");
        if (listed == length && strncasecmp(word, list, length) == 0)
            return true;
        list += listed;
        list += strspn(list, " ");
    }
    return false;
}

const TimeUnit *label_time_unit(const char *unit) {
    for (size_t i = 0; i < COUNT_OF(time_units); i++)
        if (is_listed(unit, strlen(unit), time_units[i].spellings))
            return &time_units[i];
    return NULL;
}

static const char *trimmed(Scope *scope, const char *start, const char *end) {
    while (start < end && *start == ' ')
        start++;
    while (end > start && strchr(" /_-,.:", end[-1]) != NULL)
        end--;
    return text_format(scope, "%.*s", (int)(end - start), start);
}

static bool starts_word(const char *text, const char *at) {
    const bool hump = at > text && at[-1] >= 'a' && at[-1] <= 'z' && *at >= 'A' && *at <= 'Z';
    return at == text || hump || strchr(" /_-,.:", at[-1]) != NULL;
}

Label label_read(Scope *scope, const char *text) {
    const char *end = text + strlen(text), *open = strpbrk(text, "([{<");
    const char *close = open != NULL ? strpbrk(open, ")]}>") : NULL;
    if (close != NULL)
        return (Label){trimmed(scope, text, open), trimmed(scope, open + 1, close)};
    for (const char *unit = text; unit < end; unit++) {
        const bool lone_letter = unit == text && end - text == 1; /* "h" is more often a name */
        if (starts_word(text, unit) && !lone_letter && label_time_unit(unit) != NULL) {
            const bool in = unit - text > 4 && strncmp(unit - 4, " in ", 4) == 0;
            return (Label){trimmed(scope, text, in ? unit - 4 : unit), unit};
        }
    }
    return (Label){text, ""};
}

bool label_is_time(const char *name) {
    static const char *const words = "time times timestamp datetime elapsed zeit uhrzeit temps tiempo tempo tijd tid";
    if (strcmp(name, "t") == 0 || strcasecmp(name, "x-axis") == 0) /* "T" is a temperature */
        return true;
    const size_t first = strcspn(name, " _-");
    if (name[first] == '\0')
        return is_listed(name, first, words);
    const char *second = name + first + 1;
    return (is_listed(name, first, "time elapsed") && is_listed(second, strlen(second), "time stamp elapsed")) ||
           (is_listed(name, first, "date relative rel run test") && strcasecmp(second, "time") == 0);
}

bool label_is_index(const char *name) {
    return *name == '\0' || is_listed(name, strcspn(name, " .:_"), "# i k n id idx index no nr row sample unnamed");
}

bool label_is_unit(const char *text) {
    static const char *const units = "V Volt Volts A Ampere W Hz rad rad/s deg dB % K \u00B0 \u00B0C N Nm Pa bar rpm";
    static const char *const prefixes[] = {"", "m", "k", "M", "u", "\u00B5", "\u03BC"};
    const size_t length = strlen(text);
    if (length > 0 && strchr("([{<", *text) != NULL && strchr(")]}>", text[length - 1]) != NULL)
        return true;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        const size_t prefix = strlen(prefixes[i]);
        if (strncmp(text, prefixes[i], prefix) == 0 && is_listed(text + prefix, length - prefix, units))
            return true;
    }
    return label_time_unit(text) != NULL;
}
