#include "report.h"

#include "output.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

enum { LABEL_WIDTH = 18, PROSE_WIDTH = 80 - LABEL_WIDTH - 1 };

void report_line(const char *label, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *line = format_list(format, values);
    va_end(values);
    do {
        const size_t length = strcspn(line, "\n");
        fprintf(output(), "%-*s %.*s\n", LABEL_WIDTH, label, (int)length, line);
        label = "";
        line += length + (line[length] == '\n');
    } while (*line);
}

void report_prose(const char *label, const char *text) {
    if (!text)
        return;
    char *wrapped = format_text("%s", text), *line = wrapped, *space = NULL;
    for (char *at = wrapped; *at; at++) {
        if (*at == ' ')
            space = at;
        if (space && at - line >= PROSE_WIDTH) {
            *space = '\n';
            line = space + 1;
            space = NULL;
        }
    }
    report_line(label, "%s", wrapped);
}

void report_heading(const char *label) {
    static bool follows_another;
    if (!label)
        return;
    fprintf(output(), "%s%s:\n", follows_another ? "\n" : "", label);
    follows_another = true;
}

static size_t occurrences(bilin_complex root, const bilin_complex *roots, size_t count) {
    size_t found = 0;
    for (size_t index = 0; index < count; index++)
        found += roots[index].re == root.re && roots[index].im == root.im;
    return found;
}

void report_roots(const char *label, const bilin_complex *roots, size_t count, int digits) {
    if (count == 0)
        report_line(label, "none");
    for (size_t index = 0; index < count; index++) {
        const bilin_complex root = roots[index], mirror = {root.re, -root.im};
        const size_t repeats = occurrences(root, roots, count);
        const bool paired = root.im != 0 && occurrences(mirror, roots, count) == repeats;
        if (occurrences(root, roots, index) || (paired && occurrences(mirror, roots, index)))
            continue;
        const char *text = paired ? format_text("%.*g +/- %.*gj", digits, root.re + 0.0, digits, fabs(root.im))
                                  : complex_text(root, digits);
        report_line(label, "%s%s", text, repeats > 1 ? format_text("  (%zu times)", repeats) : "");
        label = "";
    }
}

const char *figure_text(double value) {
    if (isinf(value))
        return value > 0 ? "infinite" : "-infinite";
    return isnan(value) ? "none" : format_text("%.6g", value + 0.0);
}

const char *exact_text(double value) {
    return bilin_format_number(value, allocate(BILIN_NUMBER_SIZE, 1));
}

const char *complex_text(bilin_complex value, int digits) {
    if (value.im == 0)
        return format_text("%.*g", digits, value.re + 0.0);
    return format_text("%.*g %c %.*gj", digits, value.re + 0.0, value.im < 0 ? '-' : '+', digits, fabs(value.im));
}

const char *count_text(long count) {
    if (count < 0)
        return count == BILIN_COUNT_INFINITE ? "infinitely many" : "unknown";
    return format_text("%ld", count);
}

ExitStatus status_of_deciding(bilin_verdict verdict) {
    return verdict == BILIN_UNDECIDED ? EXIT_NOT_COMPUTED : EXIT_DONE;
}
