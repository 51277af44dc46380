/* The first row that some separator parts into numbers fixes the layout. Rows just above it that look like damaged
 * data are counted as data, so that reading them reports the damage. */
#include "tables/table_layout.h"

#include "tables/decimal.h"
#include "tables/table_labels.h"
#include "tables/timestamp.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Rows such as "3,5" that are weighed to tell two columns from one: few, because a pipe must wait for them. */
enum { COMMA_ROWS = 8 };

/* In order of preference. A comma may be a decimal mark beside the first three. */
static const char separators[] = {'\t', ';', '|', ',', SEPARATOR_BLANKS, '\0'};

typedef struct Search {
    Rows *rows;
    Cells cells, names; /* room to part a row, and the row above it */
    char declared;      /* by a "sep=" line, or 0 */
    Row above;          /* the nearest row that is not a comment, or else the nearest */
} Search;

bool layout_is_value(const char *cell) {
    Timestamp stamp;
    return decimal_is_number(cell) || timestamp_read(cell, &stamp);
}

size_t layout_count_values(const Layout *layout, const Cells *cells) {
    size_t count = 0;
    for (size_t i = layout->offset; i < layout->sample.count; i++)
        count += layout_is_value(layout->sample.items[i]) && layout_is_value(cells_at(cells, i));
    return count;
}

static size_t leading_empties(const Cells *cells) {
    size_t count = 0;
    while (count < cells->count && *cells->items[count] == '\0')
        count++;
    return count;
}

/* The column that the row above calls time, or SIZE_MAX. */
static size_t named_time_column(const Search *search) {
    for (size_t i = 0; i < search->names.count; i++)
        if (label_is_time(label_read(search->rows->scope, search->names.items[i]).name))
            return i;
    return SIZE_MAX;
}

/* How many cells are not values if the row is parted so, or SIZE_MAX if it is not data then. A row of data has a time
 * and a number. Only a header can show that its time is not first, or that blanks part a word from later numbers. */
static size_t count_flaws(Search *search, const char *text, char separator) {
    if (search->declared == '\0' ? separator != SEPARATOR_BLANKS && strchr(text, separator) == NULL
                                 : separator != search->declared)
        return SIZE_MAX;
    Cells *cells = &search->cells;
    cells_split(cells, text, separator);
    cells_split(&search->names, search->above.text, separator);
    const size_t first = leading_empties(cells);
    if (first + 1 >= cells->count)
        return decimal_is_number(cells_at(cells, first)) ? 0 : SIZE_MAX;
    const bool headed = search->names.count == cells->count;
    const size_t named = headed && layout_is_value(cells->items[first + 1]) ? named_time_column(search) : SIZE_MAX;
    const size_t time = named < cells->count && named > first ? named : first;
    size_t flaws = 0, numbers = 0;
    for (size_t i = first; i < cells->count; i++) {
        const bool number = decimal_is_number(cells->items[i]);
        if (number && flaws > 0 && separator == SEPARATOR_BLANKS && !headed)
            return SIZE_MAX;
        numbers += number && i != time;
        flaws += !layout_is_value(cells->items[i]);
    }
    return numbers > 0 && layout_is_value(cells->items[time]) ? flaws : SIZE_MAX;
}

/* Words among numbers, as in "1 March 2024", are data only if the next row is like them. */
static bool is_confirmed(Search *search, size_t index, char separator) {
    Row next;
    do
        if (!rows_peek(search->rows, ++index, &next))
            return true;
    while (next.comment);
    return count_flaws(search, next.text, separator) != SIZE_MAX;
}

/* The separator that a header agrees with, or else that leaves the fewest flaws; 0 if the row is not data. */
static char choose_separator(Search *search, const Row *row, size_t index) {
    char best = '\0';
    size_t fewest = SIZE_MAX;
    for (const char *separator = separators; *separator != '\0'; separator++) {
        const size_t flaws = count_flaws(search, row->text, *separator), width = search->cells.count;
        if (flaws >= fewest || (flaws > 0 && !is_confirmed(search, index, *separator)))
            continue;
        best = *separator;
        fewest = flaws;
        if (width > 1 && search->names.count == width)
            break;
    }
    return best;
}

static char declared_separator(const char *text) {
    text += *text == '"';
    if (strncasecmp(text, "sep=", 4) != 0)
        return '\0';
    const char separator = strncmp(text + 4, "\\t", 2) == 0 ? '\t' : text[4];
    return strchr(separators, separator) != NULL ? separator : '\0';
}

static _Noreturn void fail_without_data(Search *search) {
    Rows *rows = search->rows;
    Row row;
    for (size_t i = rows->ahead.count; i > 0 && rows_peek(rows, i - 1, &row); i--)
        if (!row.comment && strpbrk(row.text, "0123456789") != NULL)
            search->above = row;
        else if (!row.comment)
            break;
    if (strpbrk(search->above.text, "0123456789") == NULL || search->above.comment)
        scope_fail(rows->scope, BILIN_BAD_INPUT, "%s: the table is empty: no row of numbers was found", rows->name);
    rows_fail(rows, search->above.line,
              "no row of numbers was found; %s should be plain numbers, time first, parted by commas, semicolons, tabs "
              "or spaces",
              rows_quote(rows, search->above.text));
}

/* What rows such as "3,5" say for their being one column with a decimal comma, or two of whole numbers. */
typedef struct CommaEvidence {
    bool two_columns; /* some row can be nothing else */
    bool fraction;    /* "3,05", "-0,5" or "7" */
    bool disordered;  /* the first numbers are no times */
} CommaEvidence;

static CommaEvidence weigh_commas(Search *search, size_t index) {
    CommaEvidence evidence = {0};
    double last = 0;
    size_t count = 0, repeats = 0;
    Row row;
    while (count < COMMA_ROWS && !evidence.two_columns && rows_peek(search->rows, index++, &row)) {
        if (row.comment)
            continue;
        Decimal decimal;
        cells_split(&search->cells, row.text, '\t');
        const char *text = cells_at(&search->cells, 0), *comma = strchr(text, ',');
        evidence.two_columns = strchr(row.text, '"') != NULL || !decimal_read(text, ',', &decimal) || decimal.grouped;
        evidence.fraction |= comma == NULL || strncmp(text, "-0,", 3) == 0 || (comma[1] == '0' && comma[2] != '\0');
        const double whole = strtod(text, NULL);
        if (comma != NULL) {
            repeats = count > 0 && whole == last ? repeats + 1 : 0;
            evidence.disordered |= (count > 0 && whole < last) || repeats > 1; /* one repeat is a jump */
            last = whole;
        }
        count++;
    }
    return evidence;
}

static bool has_decimal_comma(Search *search, size_t index, const Row *row) {
    cells_split(&search->cells, search->above.text, ',');
    if (search->cells.count == 2)
        return false;
    const bool one_name = search->cells.count == 1 && !search->above.comment;
    const CommaEvidence evidence = weigh_commas(search, index);
    if (evidence.two_columns || (!evidence.disordered && !evidence.fraction))
        return false;
    if (!one_name && !(evidence.disordered && evidence.fraction))
        rows_fail(search->rows, row->line,
                  "%s is ambiguous: it may be a time and a value, or one number with a decimal comma; add a first line "
                  "\"t,u\" for two columns, or \"sep=;\" for one",
                  rows_quote(search->rows, row->text));
    scope_note(search->rows->scope, "%s: read as one column with decimal commas; a header \"t,u\" would make it two",
               search->rows->name);
    return true;
}

/* A lone number under a header such as "t,u" is a row that has lost a cell. */
static char separator_of_header(Search *search, char otherwise) {
    for (const char *separator = separators; *separator != SEPARATOR_BLANKS; separator++) {
        cells_split(&search->cells, search->above.text, *separator);
        if (search->cells.count > 1 && !search->above.comment && !layout_is_value(search->cells.items[1]) &&
            label_is_time(label_read(search->rows->scope, search->cells.items[0]).name))
            return *separator;
    }
    return otherwise;
}

static bool looks_like_data(const Layout *layout, const Cells *cells) {
    const char *first = cells_at(cells, layout->offset);
    const size_t values = layout_count_values(layout, cells);
    if (layout->sample.count == layout->offset + 1)
        return decimal_is_number(first) || (decimal_is_broken(first) && !layout_is_value(first));
    if (decimal_is_number(first))
        return cells->count <= layout->sample.count;
    if (layout_is_value(first))
        return !decimal_is_number(layout->sample.items[layout->offset]);
    return values > 0 && (*first == '\0' || decimal_is_broken(first));
}

static size_t first_data_row(Search *search, const Layout *layout) {
    size_t first = layout->sound;
    Row row;
    for (size_t i = first; i > 0 && rows_peek(search->rows, i - 1, &row); i--) {
        if (row.comment)
            continue;
        cells_split(&search->cells, row.text, layout->separator);
        if (!looks_like_data(layout, &search->cells))
            break;
        first = i - 1;
    }
    return first;
}

Layout layout_find(Rows *rows) {
    Search search = {
        .rows = rows, .cells.scope = rows->scope, .names.scope = rows->scope, .above = {.text = "", .comment = true}};
    Layout layout = {.sample.scope = rows->scope};
    Row row;
    for (;; layout.sound++) {
        if (!rows_peek(rows, layout.sound, &row))
            fail_without_data(&search);
        if (!row.comment && (layout.separator = choose_separator(&search, &row, layout.sound)) != '\0')
            break;
        if (declared_separator(row.text) != '\0')
            search.declared = declared_separator(row.text);
        else if (!row.comment || search.above.comment)
            search.above = row;
    }
    cells_split(&layout.sample, row.text, layout.separator);
    if (search.declared == '\0' && layout.sample.count == 1)
        layout.separator = separator_of_header(&search, layout.separator);
    else if (search.declared == '\0' && layout.separator == ',' && layout.sample.count == 2 &&
             has_decimal_comma(&search, layout.sound, &row))
        layout.separator = SEPARATOR_BLANKS;
    cells_split(&layout.sample, row.text, layout.separator);
    layout.offset = leading_empties(&layout.sample);
    layout.first = first_data_row(&search, &layout);
    return layout;
}
