/* Pointers that a caller of the library must give. */
#ifndef BASE_ARGUMENT_H
#define BASE_ARGUMENT_H

#include "base/scope.h"

/* Fails if the argument is NULL, as the result of a failed call is. */
static inline void check_not_null(Scope *scope, const void *argument, const char *what) {
    if (argument == NULL)
        scope_fail(scope, BILIN_BAD_INPUT, "the %s is NULL", what);
}

#endif
