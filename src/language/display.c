#include "language/display.h"

#include "base/text.h"
#include "language/spelling.h"

#include <string.h>

enum {
    CLEAR_ROW = 3, /* fewer dashes beside other text are minus signs */
    WIDE_ROW = 40  /* only a display that fills a window has its polynomials wrapped over several lines */
};

/* How each line that a program prints around a display starts and ends. A line with more on it is not dropped. */
static const char *const captions[][2] = {{"Continuous-time ", "transfer function."},
                                          {"Continuous-time ", "model."},
                                          {"Model ", "Properties"},
                                          {"Transfer ", "function:"},
                                          {"Transfer function '", "..."},
                                          {"Zero/pole/", "gain:"},
                                          {"Static ", "gain."},
                                          {"<TransferFunction>: ", ""},
                                          {"Inputs (1): [", "]"},
                                          {"Outputs (1): [", "]"}};
static const char *const discrete_captions[] = {"Discrete-time ", "Sample time:", "Sampling time:"};
static const char *const dashes[] = {"-", "−", "–", "—", "─"};
#define DASH_STARTS "-\xE2" /* the first byte of each */

/* Offsets in the text. A line's range leaves out its comment and the blanks at its ends. */
typedef struct Range {
    size_t start, end;
} Range;

typedef struct Flattener {
    Scope *scope;
    const Document *document;
    char *text;          /* a copy, with its captions commented out */
    LIST(Range) lines;   /* those that hold something */
    size_t first_unused; /* the first line that no display has taken */
    size_t copied;       /* how much of the text is in the code */
    Text code;
    LIST(Splice) splices;
} Flattener;

static Range trim_line(const char *text, size_t at) {
    for (size_t length = 0; (length = match_blank(text + at)) > 0;)
        at += length;
    Range line = {at, at};
    while (text[at] != '\0' && text[at] != '\n' && text[at] != '#' && text[at] != '%') {
        const size_t blank = is_name_byte(text[at]) ? 0 : match_blank(text + at);
        at += blank > 0 ? blank : 1;
        if (blank == 0)
            line.end = at;
    }
    return line;
}

static bool stands_alone(const char *text, const char *mark) {
    const size_t length = match_word(text, mark);
    const char next = text[length + strspn(text + length, " \t")];
    return length > 0 && (next == '\n' || next == '\0');
}

static bool is_caption(const char *text, Range line) {
    for (size_t i = 0; i < COUNT_OF(captions); i++) {
        const size_t start = match_word(text + line.start, captions[i][0]), end = strlen(captions[i][1]);
        if (start > 0 && line.start + start + end <= line.end &&
            memcmp(text + line.end - end, captions[i][1], end) == 0)
            return true;
    }
    return false;
}

static void find_lines(Flattener *flattener) {
    char *text = flattener->text;
    size_t open_comments = 0, comment_start = 0;
    for (size_t at = 0; text[at] != '\0'; at += text[at] == '\n') {
        const Range line = trim_line(text, at);
        char *start = text + line.start;
        at += strcspn(text + at, "\n");
        if (stands_alone(start, "%{")) {
            comment_start = open_comments++ == 0 ? line.start : comment_start;
        } else if (stands_alone(start, "%}") && open_comments > 0) {
            open_comments--;
        } else if (line.start == line.end) {
            continue;
        } else if (open_comments > 0 || is_caption(text, line)) {
            *start = '#';
        } else if (match_any(start, discrete_captions, COUNT_OF(discrete_captions)) > 0) {
            place_fail(flattener->scope, (Place){flattener->document, line.start},
                       "this is a discrete-time model; give the continuous one, in s");
        } else {
            PUSH(flattener->scope, flattener->lines, line);
        }
    }
    if (open_comments > 0)
        place_fail(flattener->scope, (Place){flattener->document, comment_start},
                   "this block comment never ends; add a line with %%}");
}

/* Finds the first row of dashes from `at` on in a line. Returns its number of dashes, or 0. */
static size_t find_row(const char *text, Range line, size_t at, Range *row) {
    bool apart = true;
    if (at + strcspn(text + at, DASH_STARTS "\n") >= line.end)
        return 0;
    while (at < line.end && text[at] != '"' && text[at] != '\'') {
        size_t count = 0;
        row->start = at;
        for (size_t length = 0; (length = match_any(text + at, dashes, COUNT_OF(dashes))) > 0; count++)
            at += length;
        row->end = at;
        if (count > 0 && apart) {
            const bool last = at == line.end;
            const bool after_delay = match_word(text + line.start, "exp(") > 0 && row->start >= line.start + 2 &&
                                     match_word(text + row->start - 2, "* ") > 0;
            const bool labelled = row->start > line.start && match_word(text + line.start, "y1:") > 0;
            if (count >= CLEAR_ROW ? last || match_blank(text + at) > 0
                                   : last && (row->start == line.start || after_delay || labelled))
                return count;
        }
        const size_t blank = match_blank(text + at);
        apart = blank > 0 || text[at] == '=' || text[at] == '*';
        at += blank > 0 ? blank : 1;
    }
    return 0;
}

static const char *find_equals(const char *text, Range line) {
    return memchr(text + line.start, '=', line.end - line.start);
}

/* Whether a line is the wrapped remainder of the polynomial on the line before. */
static bool wraps(const Flattener *flattener, size_t index) {
    const Range before = flattener->lines.items[index - 1], line = flattener->lines.items[index];
    const char *text = flattener->text, *start = text + line.start;
    if (find_equals(text, before) != NULL || find_equals(text, line) != NULL)
        return false;
    return match_word(start, "+ ") > 0 || match_word(start, "- ") > 0 || (*start == '(' && text[before.end - 1] == ')');
}

/* Adds a range of the text to the code, and then `inserted`. */
static void copy(Flattener *flattener, size_t start, size_t end, const char *inserted) {
    PUSH(flattener->scope, flattener->splices, (Splice){flattener->code.length, start});
    text_append(&flattener->code, flattener->text + start, end - start);
    text_append(&flattener->code, inserted, strlen(inserted));
}

static void flatten_display(Flattener *flattener, size_t index, Range row, bool wide) {
    const Range *lines = flattener->lines.items;
    const char *text = flattener->text;
    const Place place = {flattener->document, row.start};
    Range other = {0};
    if (find_row(text, lines[index], row.end, &other) > 0)
        place_fail(flattener->scope, place, "a line can hold only one row of dashes; write the fractions with /");
    if (index == flattener->first_unused || index + 1 == flattener->lines.count ||
        text[lines[index - 1].end - 1] == '=' || find_equals(text, lines[index + 1]) != NULL)
        place_fail(flattener->scope, place,
                   "a row of dashes needs a numerator above it and a denominator below; start a comment with #");
    size_t top = index - 1, bottom = index + 1;
    while (wide && top > flattener->first_unused && wraps(flattener, top))
        top--;
    while (wide && bottom + 1 < flattener->lines.count && wraps(flattener, bottom + 1))
        bottom++;
    const char *equals = find_equals(text, lines[top]);
    const size_t numerator = equals != NULL ? (size_t)(equals - text) + 1 : lines[top].start;
    const size_t prefix = lines[index].start + match_word(text + lines[index].start, "y1:"); /* Octave's label */
    copy(flattener, flattener->copied, numerator, "");
    copy(flattener, prefix, row.start, "\\frac{");
    copy(flattener, numerator, lines[index - 1].end, "}{");
    copy(flattener, lines[index + 1].start, lines[bottom].end, "}");
    copy(flattener, row.end, lines[index].end, "");
    flattener->copied = lines[bottom].end;
    flattener->first_unused = bottom + 1;
}

void display_flatten(Scope *scope, Document *document) {
    const size_t length = strlen(document->text);
    Flattener flattener = {.scope = scope,
                           .document = document,
                           .text = scope_copy(scope, document->text, length + 1, 1),
                           .code = {.scope = scope}};
    find_lines(&flattener);
    for (size_t i = 0; i < flattener.lines.count; i++) {
        const Range line = flattener.lines.items[i];
        Range row = {0};
        const size_t width = find_row(flattener.text, line, line.start, &row);
        if (width > 0 && i < flattener.first_unused)
            place_fail(scope, (Place){document, row.start}, "two rows of dashes have no denominator between them");
        if (width > 0)
            flatten_display(&flattener, i, row, width >= WIDE_ROW);
    }
    if (flattener.splices.count > 0)
        copy(&flattener, flattener.copied, length, "");
    document->code = flattener.splices.count > 0 ? text_string(&flattener.code) : flattener.text;
    document->splices = flattener.splices.items;
    document->splice_count = flattener.splices.count;
}
