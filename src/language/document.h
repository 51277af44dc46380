/* A text in the language, and messages that point into it. */
#ifndef LANGUAGE_DOCUMENT_H
#define LANGUAGE_DOCUMENT_H

#include "base/scope.h"

/* From `code` on, a document's code is a copy of its text from `text` on. */
typedef struct Splice {
    size_t code, text;
} Splice;

typedef struct Document {
    const char *name;   /* for messages */
    const char *folder; /* where the files that it loads are: empty, or ending in a slash */
    const char *text;   /* as it was written, with '\n' line ends */
    const char *code;   /* what the lexer reads: the text with its displayed fractions put in line */
    bool built_in;      /* it is a library inside the program */
    size_t splice_count;
    const Splice *splices;
} Document;

typedef struct Place {
    const Document *document;
    size_t offset; /* in its code */
} Place;

/* Copies the name and the text. The code starts as the text. */
Document *document_new(Scope *scope, const char *name, const char *folder, const char *text);

/* The number of the line, from 1; and "name:line:column". Each takes time in proportion to the offset. */
size_t place_line(Place place);
const char *place_name(Scope *scope, Place place);

/* "line 3", with the document's name unless it is that of `from`. */
const char *place_line_from(Scope *scope, Place place, Place from);

/* The path of a file that is named at this place. */
const char *place_path(Scope *scope, Place place, const char *name);

/* The first character of the place's line that is not a blank. */
char place_line_opener(Place place);

/* Fails with "name:line:column: message", then the line, then a caret. place_fail's status is BILIN_BAD_INPUT. */
_Noreturn void place_raise(Scope *scope, bilin_status status, Place place, const char *message);
_Noreturn void place_fail(Scope *scope, Place place, const char *format, ...) PRINTF_LIKE(3);

/* The text, cut short with "..." if it is too long to quote in a message. */
const char *clipped(Scope *scope, const char *text);

#endif
