/* The words for an errno value. */
#ifndef BASE_SYSTEM_ERROR_H
#define BASE_SYSTEM_ERROR_H

#include "base/text.h"

#include <errno.h>
#include <string.h>

static inline const char *system_error_text(Scope *scope, int error) {
    char cause[128] = "unknown error";
    (void)strerror_r(error, cause, sizeof cause);
    return text_format(scope, "%s", error == EISDIR ? "it is a folder, not a file" : cause);
}

#endif
