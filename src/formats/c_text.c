#include "formats/c_text.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* C99 tells identifiers apart by 63 characters, and the longest ending takes 18. */
enum { LONGEST_NAME = 45 };

enum { LINE_WIDTH = 100, LABEL_WIDTH = 10 };

void c_check_name(Scope *scope, const char *name) {
    static const char ALLOWED[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    const size_t length = strlen(name);
    if (length == 0 || strspn(name, ALLOWED) < length || strchr("0123456789_", name[0]) != NULL)
        scope_fail(
            scope, BILIN_BAD_INPUT,
            "the name must be a C identifier: a letter, and then letters, digits and underscores, as in speed_pid");
    if (length > LONGEST_NAME)
        scope_fail(scope, BILIN_BAD_INPUT, "the name is past the limit of %d characters", LONGEST_NAME);
}

/* Printable ASCII with single spaces, in which a space parts the marks of a comment and of a trigraph. */
static const char *harmless(Scope *scope, const char *prose) {
    Text text = {.scope = scope};
    char last = ' ';
    for (const unsigned char *at = (const unsigned char *)prose; *at != '\0'; at++) {
        const char next = *at >= 0x7F ? '_' : *at < ' ' ? ' ' : (char)*at;
        if ((*at & 0xC0U) == 0x80 || (next == ' ' && last == ' '))
            continue;
        const bool joins = (last == '*' && next == '/') || (last == '/' && next == '*') || (last == '?' && next == '?');
        text_add(&text, "%s%c", joins ? " " : "", next);
        last = next;
    }
    return text_string(&text);
}

/* A line ends before a space if it can, and otherwise after a product's sign, or anywhere. */
static size_t line_length(const char *text, size_t room) {
    if (strlen(text) <= room)
        return strlen(text);
    for (size_t length = room; length > room / 2; length--)
        if (text[length] == ' ' || text[length - 1] == '*')
            return length;
    return room;
}

void c_comment_lines(Text *source, const char *label, const char *prose) {
    const char *rest = harmless(source->scope, prose);
    const int indent = label != NULL ? LABEL_WIDTH : 0;
    if (*rest == '\0')
        text_add(source, " *\n");
    for (; *rest != '\0'; label = "") {
        const size_t taken = line_length(rest, (size_t)(LINE_WIDTH - indent) - strlen(" * "));
        const size_t length = taken - (rest[taken - 1] == ' ');
        text_add(source, " * %-*s%.*s%s\n", indent, label != NULL ? label : "", (int)length, rest,
                 rest[length - 1] == '\\' ? "." : "");
        rest += taken + strspn(rest + taken, " ");
    }
}

const char *c_number(Scope *scope, double value, bool single) {
    char exact[BILIN_NUMBER_SIZE];
    const char *digits = bilin_format_number(value, exact);
    for (int count = FLT_DIG; single && count <= FLT_DECIMAL_DIG; count++) {
        digits = text_format(scope, "%.*g", count, value);
        if (strtof(digits, NULL) == (float)value)
            break;
    }
    return text_format(scope, "%s%s%s", digits, strpbrk(digits, ".e") != NULL ? "" : ".0", single ? "f" : "");
}

void c_expand(Text *source, const char *pattern, const char *name, const char *type) {
    for (const char *at = pattern; *at != '\0'; at++)
        if (*at == '@' || *at == '$')
            text_add(source, "%s", *at == '@' ? name : type);
        else
            text_append(source, at, 1);
}
