#include "language/document.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    SHOWN_BEFORE = 60, /* characters of a line either side of the caret: together they fit a terminal */
    SHOWN_AFTER = 40,
    QUOTE_LENGTH = 120,   /* bytes of a name or a formula quoted in a message */
    MESSAGE_LENGTH = 1000 /* leaves room in a report for the place, the line and the caret */
};

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0U) == 0x80U;
}

Document *document_new(Scope *scope, const char *name, const char *folder, const char *text) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0)
        text += strlen(byte_order_mark);
    char *copy = NEW(scope, char, strlen(text) + 1), *end = copy;
    for (; *text != '\0'; text++) {
        if (*text != '\r')
            *end++ = *text;
        else if (text[1] != '\n')
            *end++ = '\n';
    }
    Document *document = NEW(scope, Document, 1);
    *document = (Document){.name = text_format(scope, "%s", name), .folder = folder, .text = copy, .code = copy};
    return document;
}

static const char *written_at(Place place) {
    const Document *document = place.document;
    size_t offset = place.offset;
    for (size_t i = 0; i < document->splice_count && document->splices[i].code <= place.offset; i++)
        offset = document->splices[i].text + (place.offset - document->splices[i].code);
    return document->text + strnlen(document->text, offset);
}

static const char *line_start(const Document *document, const char *at) {
    while (at > document->text && at[-1] != '\n')
        at--;
    return at;
}

static size_t count_characters(const char *from, const char *to) {
    size_t count = 0;
    for (; from < to; from++)
        count += !continues_character(*from);
    return count;
}

size_t place_line(Place place) {
    size_t line = 1;
    for (const char *at = place.document->text, *end = written_at(place); at < end; at++)
        line += *at == '\n';
    return line;
}

const char *place_name(Scope *scope, Place place) {
    const char *at = written_at(place);
    return text_format(scope, "%s:%zu:%zu", place.document->name, place_line(place),
                       count_characters(line_start(place.document, at), at) + 1);
}

const char *place_line_from(Scope *scope, Place place, Place from) {
    const bool elsewhere = place.document != from.document;
    return text_format(scope, "line %zu%s%s", place_line(place), elsewhere ? " of " : "",
                       elsewhere ? place.document->name : "");
}

const char *place_path(Scope *scope, Place place, const char *name) {
    const char *path = text_format(scope, "%s%s", name[0] == '/' ? "" : place.document->folder, name);
    return strcmp(path, "-") == 0 ? "./-" : path;
}

char place_line_opener(Place place) {
    const char *start = line_start(place.document, written_at(place));
    return start[strspn(start, " \t")];
}

/* The line around a place, and a caret under the place. Control characters are shown as spaces. */
static const char *excerpt(Scope *scope, Place place) {
    const char *at = written_at(place), *start = line_start(place.document, at), *from = at, *to = at;
    for (size_t shown = 0; from > start && shown < SHOWN_BEFORE;)
        shown += !continues_character(*--from);
    for (size_t shown = 0; *to != '\0' && *to != '\n' && (shown < SHOWN_AFTER || continues_character(*to));)
        shown += !continues_character(*to++);
    Text text = {.scope = scope};
    text_add(&text, "  %s", from > start ? "..." : "");
    const size_t indent = text.length + count_characters(from, at);
    for (; from < to; from++)
        text_append(&text, (unsigned char)*from < ' ' || *from == '\x7F' ? " " : from, 1);
    text_add(&text, "%s\n%*s^", *to != '\0' && *to != '\n' ? "..." : "", (int)indent, "");
    return text_string(&text);
}

void place_raise(Scope *scope, bilin_status status, Place place, const char *message) {
    scope_fail(scope, status, "%s: %.*s\n%s", place_name(scope, place), MESSAGE_LENGTH, message, excerpt(scope, place));
}

void place_fail(Scope *scope, Place place, const char *format, ...) {
    char message[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    place_raise(scope, BILIN_BAD_INPUT, place, message);
}

const char *clipped(Scope *scope, const char *text) {
    size_t length = strnlen(text, QUOTE_LENGTH);
    if (text[length] == '\0')
        return text;
    while (length > 0 && continues_character(text[length]))
        length--;
    return text_format(scope, "%.*s...", (int)length, text);
}
