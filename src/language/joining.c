#include "language/joining.h"

#include <string.h>

void append_strings(Text *text, const char *const *strings) {
    for (; *strings != NULL; strings++)
        if (**strings != '\0')
            text_append(text, *strings, strlen(*strings));
}

const char *join_strings(Scope *scope, const char *const *strings) {
    size_t length = 0;
    for (const char *const *string = strings; *string != NULL; string++)
        length += strlen(*string);
    char *joined = NEW(scope, char, length + 1);
    for (char *end = joined; *strings != NULL; strings++)
        end = stpcpy(end, *strings);
    return joined;
}
