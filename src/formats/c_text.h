/* Pieces of C source that hold users' text and numbers. */
#ifndef FORMATS_C_TEXT_H
#define FORMATS_C_TEXT_H

#include "base/text.h"

/* Fails unless every name that starts with `name` is an identifier that a program may define. */
void c_check_name(Scope *scope, const char *name);

/* Adds lines to an open block comment, with `label` in a column on their left unless it is NULL. Nothing in the prose
 * can end the comment, open another, or join two lines. What is not ASCII becomes an underscore. */
void c_comment_lines(Text *source, const char *label, const char *prose);

/* A literal that reads back exactly, as a float if `single`. */
const char *c_number(Scope *scope, double value, bool single);

/* Adds a pattern, with `name` for each '@' and `type` for each '$'. */
void c_expand(Text *source, const char *pattern, const char *name, const char *type);

#endif
