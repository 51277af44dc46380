/* Building strings in a scope's memory. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/complex_number.h"
#include "base/scope.h"

/* A growing string. Start it as `Text text = {.scope = scope};`. */
typedef struct Text {
    Scope *scope;
    char *bytes;
    size_t length, capacity;
} Text;

void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *format, ...) PRINTF_LIKE(2);
const char *text_string(const Text *text);

const char *text_format(Scope *scope, const char *format, ...) PRINTF_LIKE(2);

/* A real root, or a conjugate pair as "-1 +/- 2j", at six digits. */
const char *text_root(Scope *scope, double complex root);

#endif
