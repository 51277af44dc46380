/* Curves that are read from files, for table("file.csv", x). */
#ifndef LANGUAGE_LOOKUP_H
#define LANGUAGE_LOOKUP_H

#include "network/operation.h"

/* The curve through a file's two columns, of which the first rises or falls strictly. */
const Operation *lookup_read(Scope *scope, const char *path);

#endif
