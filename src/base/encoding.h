/* Files of text as people save them: UTF-8 with or without a mark, UTF-16 or Windows-1252, with any line ends. */
#ifndef BASE_ENCODING_H
#define BASE_ENCODING_H

#include "base/scope.h"

typedef struct LineReader LineReader;

/* Opens a file ("-" is standard input). It is closed with the scope's working memory. Reading may allocate, so
 * a reader must not be used after a scope_release to a mark that was taken while it was open. */
LineReader *lines_open(Scope *scope, const char *path);

/* The next line as UTF-8, without its end, or NULL after the last. It may be changed, and lasts until the next call. */
char *lines_next(LineReader *reader);

/* The number, from 1, of the line last returned. */
size_t lines_number(const LineReader *reader);

/* What messages call the file: its path, or "standard input". */
const char *lines_name(const LineReader *reader);

/* A whole file as UTF-8 with '\n' line ends. Fails if it is longer than `limit` bytes. */
const char *text_read_file(Scope *scope, const char *path, size_t limit);

/* `text` itself if it is valid UTF-8, and otherwise its reading as Windows-1252. */
const char *text_as_utf8(Scope *scope, const char *text);

#endif
