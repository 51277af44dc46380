#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static char *reserve(Text *text, size_t length) {
    if (text->length + length >= text->capacity) {
        const size_t capacity = 2 * text->length + length + 1;
        char *bytes = NEW(text->scope, char, capacity);
        memcpy(bytes, text_string(text), text->length);
        text->bytes = bytes;
        text->capacity = capacity;
    }
    text->length += length;
    return text->bytes + text->length - length;
}

void text_append(Text *text, const char *bytes, size_t length) {
    char *end = reserve(text, length);
    memcpy(end, bytes, length);
    end[length] = '\0';
}

__attribute__((format(printf, 2, 0))) static void add_formatted(Text *text, const char *format, va_list arguments) {
    char small[256];
    va_list copy;
    va_copy(copy, arguments);
    const int length = vsnprintf(small, sizeof small, format, copy);
    va_end(copy);
    if (length >= (int)sizeof small)
        vsnprintf(reserve(text, (size_t)length), (size_t)length + 1, format, arguments);
    else if (length >= 0)
        text_append(text, small, (size_t)length);
}

void text_add(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(text, format, arguments);
    va_end(arguments);
}

const char *text_string(const Text *text) {
    return text->bytes != NULL ? text->bytes : "";
}

const char *text_format(Scope *scope, const char *format, ...) {
    Text text = {.scope = scope};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(&text, format, arguments);
    va_end(arguments);
    return text_string(&text);
}

const char *text_root(Scope *scope, double complex root) {
    const double re = creal(root) + 0.0, im = fabs(cimag(root));
    if (im == 0)
        return text_format(scope, "%.6g", re);
    return re == 0 ? text_format(scope, "+/-%.6gj", im) : text_format(scope, "%.6g +/- %.6gj", re, im);
}
