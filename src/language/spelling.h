/* The ways in which blanks and names are spelt in ASCII, Unicode and LaTeX. */
#ifndef LANGUAGE_SPELLING_H
#define LANGUAGE_SPELLING_H

#include "base/scope.h"

#include <stdint.h>

/* A piece of text that need not end in a zero. */
typedef struct Span {
    const char *bytes;
    size_t length;
} Span;

bool span_is(Span span, const char *word);
const char *span_string(Scope *scope, Span span);

bool is_digit(char byte);

/* An ASCII letter, a digit or an underscore. */
bool is_name_byte(char byte);

/* Each of these returns the number of bytes that it matches at the start of `text`, or 0. */

size_t match_word(const char *text, const char *word);

/* The first of `words` that matches. A LaTeX command does not match the start of a longer one. */
size_t match_any(const char *text, const char *const *words, size_t count);

/* One well-formed UTF-8 character. */
size_t match_character(const char *text, uint32_t *code);

/* One blank other than a line end. */
size_t match_blank(const char *text);

/* A name, which is given in its plain spelling: ω₁, \omega_{1} and omega_1 are one name. */
size_t match_name(Scope *scope, const char *text, Span *name);

#endif
