#include "base/scope.h"

#include <stdio.h>
#include <stdlib.h>

const char *bilin_format_number(double value, char text[BILIN_NUMBER_SIZE]) {
    Scope scope; /* for its locale */
    scope_open(&scope, NULL);
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, BILIN_NUMBER_SIZE, "%.*g", digits, value + 0.0);
        if (strtod(text, NULL) == value)
            break;
    }
    scope_close(&scope);
    return text;
}
