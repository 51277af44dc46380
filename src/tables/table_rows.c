#include "tables/table_rows.h"

#include "tables/decimal.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    AHEAD_ROW_LIMIT = 10000,     /* instruments write at most some hundreds of lines of settings */
    AHEAD_BYTE_LIMIT = 16 << 20, /* keeps memory constant where the rows are long */
    ROW_BYTE_LIMIT = 1 << 20,    /* forty thousand columns at full precision */
    QUOTED_LINE_LIMIT = 50,      /* a cell of more lines than this is a stray quote */
    SHOWN_BYTES = 40
};

Rows *rows_open(Scope *scope, const char *path) {
    Rows *rows = NEW(scope, Rows, 1);
    rows->scope = rows->joined.scope = scope;
    rows->lines = lines_open(scope, path);
    rows->name = lines_name(rows->lines);
    return rows;
}

void rows_fail(const Rows *rows, size_t line, const char *format, ...) {
    char cause[BILIN_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    scope_fail(rows->scope, BILIN_BAD_INPUT, "%s:%zu: %s", rows->name, line, cause);
}

const char *rows_quote(const Rows *rows, const char *text) {
    size_t length = strnlen(text, SHOWN_BYTES);
    while (((unsigned char)text[length] & 0xC0) == 0x80)
        length++;
    return text_format(rows->scope, "\"%.*s%s\"", (int)length, text, text[length] != '\0' ? "..." : "");
}

/* The length of the blank at `text`, which may be a no-break or zero-width space; 0 if there is none. */
static size_t blank_length(const char *text) {
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || (*text >= '\t' && *text <= '\f');
    if (strncmp(text, "\u00A0", 2) == 0)
        return 2;
    return strncmp(text, "\u200B", 3) == 0 || strncmp(text, "\u202F", 3) == 0 || strncmp(text, "\u3000", 3) == 0 ? 3
                                                                                                                 : 0;
}

static inline const char *skip_blanks(const char *text, char separator) {
    size_t length = 0;
    while ((signed char)*text <= ' ' && *text != separator && (length = blank_length(text)) > 0)
        text += length;
    return text;
}

/* A row of empty cells, or a rule drawn under a header. A lone dash is a missing value, and so not blank. */
static bool is_blank(const char *text) {
    const char *rule = strstr(text, "---") != NULL || strstr(text, "===") != NULL ? "-=+:" : "";
    for (; *(text = skip_blanks(text, '\0')) != '\0'; text++)
        if (strchr(",;|\"`", *text) == NULL && strchr(rule, *text) == NULL)
            return false;
    return true;
}

static const char *after_comment_mark(const char *text) {
    text = skip_blanks(text, '\0');
    const size_t length = strncmp(text, "//", 2) == 0 ? 2 : strspn(text, "#%!");
    return length > 0 && !decimal_is_spreadsheet_error(text) ? text + length : NULL;
}

/* Whether a quoted cell is still open at the end of `text`. A quote within a cell, as in 5" pipe, opens none. */
static bool ends_in_quotes(const char *text, bool open) {
    for (const char *quote = strchr(text, '"'); quote != NULL; quote = strchr(quote + 1, '"'))
        if (open && quote[1] == '"')
            quote++;
        else
            open = !open && (quote == text || strchr(",;\t|", quote[-1]) != NULL);
    return open;
}

/* A spreadsheet saves a cell of several lines in quotes. */
static const char *join_quoted_lines(Rows *rows, const char *text, size_t line) {
    rows->joined.length = 0;
    text_append(&rows->joined, text, strlen(text));
    for (int count = 0; count < QUOTED_LINE_LIMIT && (text = lines_next(rows->lines)) != NULL; count++) {
        text_add(&rows->joined, " %s", text);
        if (!ends_in_quotes(text, true))
            return text_string(&rows->joined);
    }
    rows_fail(rows, line, "a quote is opened here and never closed");
}

/* East Asian keyboards type digits and brackets in forms of full width, U+FF01 to U+FF5E. */
static void narrow_full_width(char *text) {
    unsigned char *to = (unsigned char *)strchr(text, '\xEF');
    if (to == NULL)
        return;
    for (const unsigned char *from = to; *from != 0; to++) {
        const int code = *from == 0xEF ? (from[1] & 0x3F) << 6 | (from[2] & 0x3F) : 0;
        const bool wide = code >= 0xF01 && code <= 0xF5E;
        *to = wide ? (unsigned char)(code - 0xF01 + '!') : *from;
        from += wide ? 3 : 1;
    }
    *to = 0;
}

static bool read_row(Rows *rows, Row *row) {
    char *text = NULL;
    while (!rows->ended && (text = lines_next(rows->lines)) != NULL) {
        narrow_full_width(text);
        *row = (Row){.text = text, .line = lines_number(rows->lines)};
        if (!isdigit((unsigned char)text[*text == '-'])) {
            if (is_blank(text))
                continue;
            const char *comment = after_comment_mark(text);
            row->comment = comment != NULL;
            row->text = row->comment ? comment : text;
        }
        if (!row->comment && ends_in_quotes(text, false))
            row->text = join_quoted_lines(rows, text, row->line);
        if (strnlen(row->text, ROW_BYTE_LIMIT) == ROW_BYTE_LIMIT)
            scope_fail(rows->scope, BILIN_LIMIT, "%s:%zu: this row is too long: the limit is %d MB", rows->name,
                       row->line, ROW_BYTE_LIMIT >> 20);
        return true;
    }
    rows->ended = true;
    return false;
}

bool rows_peek(Rows *rows, size_t index, Row *row) {
    while (rows->ahead.count <= rows->taken + index) {
        if (index >= AHEAD_ROW_LIMIT || rows->ahead_bytes > AHEAD_BYTE_LIMIT || !read_row(rows, row))
            return false;
        const size_t size = strlen(row->text) + 1;
        row->text = scope_copy(rows->scope, row->text, size, 1);
        rows->ahead_bytes += size;
        PUSH(rows->scope, rows->ahead, *row);
    }
    *row = rows->ahead.items[rows->taken + index];
    return true;
}

bool rows_take(Rows *rows, Row *row) {
    if (rows->taken == rows->ahead.count)
        return read_row(rows, row);
    *row = rows->ahead.items[rows->taken++];
    return true;
}

/* Copies what is between the quotes, where a doubled quote stands for one. Returns what follows them. */
static const char *copy_quoted(const char *text, char **end) {
    const char quote = *text++;
    for (text = skip_blanks(text, '\0'); *text != '\0'; *(*end)++ = *text++)
        if (*text == quote && *++text != quote)
            break;
    return text;
}

static char *trim_end(const char *start, char *end) {
    while (end > start && (end[-1] <= ' ' || (unsigned char)end[-1] >= 0x80)) {
        char *last = end - 1;
        while (last > start && ((unsigned char)*last & 0xC0) == 0x80)
            last--;
        if (blank_length(last) == 0)
            break;
        end = last;
    }
    return end;
}

/* Copies a cell to `*end`, and returns its separator, or the end of the row. " # " starts a comment. */
static const char *copy_cell(const char *text, char separator, char **end) {
    const char *start = *end;
    const bool blanks = separator == SEPARATOR_BLANKS;
    if (*text == '"' || (*text == '\'' && strchr(text + 1, '\'') != NULL))
        text = copy_quoted(text, end);
    char *next = *end;
    for (char c = *text; c != separator; *next++ = c, c = *++text) {
        if (c > '#')
            continue;
        if (c == '#' && text[1] == ' ' && (next == start ? blanks : next[-1] == ' '))
            text += strlen(text);
        if (*text == '\0' || (blanks && c == '\t'))
            break;
    }
    *next = '\0';
    *end = trim_end(start, next);
    *(*end)++ = '\0';
    return text;
}

void cells_split(Cells *cells, const char *text, char separator) {
    const size_t size = strlen(text) + 1;
    if (size > cells->capacity) {
        cells->bytes = NEW(cells->scope, char, 2 * size);
        cells->items = NEW(cells->scope, const char *, 2 * size);
        cells->capacity = 2 * size;
    }
    char *end = cells->bytes;
    cells->count = 0;
    do {
        text = skip_blanks(text, separator == SEPARATOR_BLANKS ? '\0' : separator);
        cells->items[cells->count++] = end;
        text = copy_cell(text, separator, &end);
    } while (*text++ != '\0');
    while (cells->count > 0 && *cells->items[cells->count - 1] == '\0')
        cells->count--;
}
