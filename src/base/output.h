/* Writing files safely. A closed pipe or a limit on file size is a failure here, never a signal. */
#ifndef BASE_OUTPUT_H
#define BASE_OUTPUT_H

#include "base/scope.h"

#include <stdio.h>

/* Gives a file new content, whole or not at all. A symbolic link is followed and kept, a file keeps its permissions,
 * and a device, a pipe or standard output is written in place. Fails with BILIN_IO, naming the path. */
void output_replace_file(Scope *scope, const char *path, const void *bytes, size_t size);

/* Writes and flushes. `what` names the content in the message if that fails. */
void output_to_stream(Scope *scope, FILE *stream, const char *what, const void *bytes, size_t size);

#endif
