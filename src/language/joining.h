/* Strings put end to end. A large model has a name for every signal, and printf is slow at that. */
#ifndef LANGUAGE_JOINING_H
#define LANGUAGE_JOINING_H

#include "base/text.h"

/* Each list ends with NULL. */
void append_strings(Text *text, const char *const *strings);
const char *join_strings(Scope *scope, const char *const *strings);

#define APPEND(text, ...) append_strings(text, (const char *const[]){__VA_ARGS__, NULL})
#define JOIN(scope, ...) join_strings(scope, (const char *const[]){__VA_ARGS__, NULL})

#endif
