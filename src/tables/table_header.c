#include "tables/table_header.h"

#include "tables/decimal.h"
#include "tables/table_labels.h"

#include <string.h>

/* Names, units and a few rows of remarks: a header is no further than this above its data. */
enum { HEADER_REACH = 6 };

/* A row above the data, parted as they are. */
typedef struct Heading {
    Row row;
    size_t index;
    Cells cells;
} Heading;

typedef struct Headings {
    Rows *rows;
    Layout *layout;
    size_t count;
    Heading near[HEADER_REACH]; /* nearest first */
    const Heading *names, *units;
} Headings;

/* Labels that hold spaces are parted by wider gaps, or else by the rule that a bracket joins the word before it. */
static const char *with_tabs(Scope *scope, const char *text, bool wide_gaps) {
    Text parted = {.scope = scope};
    bool quoted = false;
    for (text += strspn(text, " \t"); *text != '\0';) {
        const size_t gap = strspn(text, " \t");
        const bool after_bracket = parted.length > 0 && strchr(")]", parted.bytes[parted.length - 1]) != NULL;
        const bool joins = wide_gaps ? gap == 1 && *text == ' ' : !after_bracket && strchr("([", text[gap]) != NULL;
        quoted ^= *text == '"';
        text_append(&parted, gap == 0 || joins || quoted ? text : "\t", 1);
        text += gap > 0 ? gap : 1;
    }
    return text_string(&parted);
}

static void split_heading(const Layout *layout, Heading *heading) {
    Cells *cells = &heading->cells;
    const char *text = heading->row.text;
    const size_t width = layout->sample.count;
    if (layout->separator != SEPARATOR_BLANKS || width == 1) {
        cells_split(cells, text, layout->separator == SEPARATOR_BLANKS ? '\n' : layout->separator);
        return;
    }
    cells_split(cells, with_tabs(cells->scope, text, true), '\t');
    if (cells->count != width)
        cells_split(cells, with_tabs(cells->scope, text, false), '\t');
}

static void gather(Headings *headings) {
    for (size_t index = headings->layout->first; index > 0 && headings->count < HEADER_REACH; index--) {
        Heading *heading = &headings->near[headings->count];
        *heading = (Heading){.index = index - 1, .cells.scope = headings->rows->scope};
        if (rows_peek(headings->rows, heading->index, &heading->row) && strstr(heading->row.text, "sep=") == NULL) {
            split_heading(headings->layout, heading);
            headings->count++;
        }
    }
}

static bool fits(const Layout *layout, const Heading *heading) {
    const size_t count = heading->cells.count, width = layout->sample.count;
    return count == width || (count > width && layout->separator != SEPARATOR_BLANKS && !heading->row.comment);
}

/* A setting such as "Time,12:00:00" is no header, though "t,1,2" with its numbered channels is. */
static bool names_time(const Headings *headings, const Heading *heading) {
    bool found = false;
    for (size_t i = 0; i < heading->cells.count; i++) {
        const char *cell = heading->cells.items[i];
        if (layout_is_value(cell) && strlen(cell) > 1)
            return false;
        found = found || ((i == headings->layout->offset || fits(headings->layout, heading)) &&
                          label_is_time(label_read(headings->rows->scope, cell).name));
    }
    const bool prose = heading->row.comment && !fits(headings->layout, heading) && !strpbrk(heading->row.text, "([");
    return found && !prose;
}

static bool holds_units(const Layout *layout, const Heading *heading) {
    const Cells *cells = &heading->cells;
    if (label_time_unit(cells_at(cells, layout->offset)) != NULL)
        return true;
    bool found = false;
    for (size_t i = layout->offset; i < cells->count; i++)
        found = found || label_is_unit(cells->items[i]);
    return found && layout_count_values(layout, cells) == 0;
}

/* In a single column, "about 0.8" is more likely a bad sample than a name, unless it is the first line. */
static bool ends_in_number(const Layout *layout, const Heading *heading) {
    const char *tail = strpbrk(heading->row.text, "0123456789");
    return layout->sample.count == 1 && tail != NULL && strpbrk(tail, ".,") != NULL && decimal_is_number(tail);
}

/* The names are the nearest row that names time; failing that, the nearest that fits and is no row of units. */
static const Heading *find_names(const Headings *headings) {
    const Layout *layout = headings->layout;
    const Heading *nearest = NULL;
    for (const Heading *heading = headings->near; heading < headings->near + headings->count; heading++)
        if (names_time(headings, heading) && (!heading->row.comment || nearest == NULL))
            return heading;
        else if (nearest == NULL && !heading->row.comment)
            nearest = heading;
    if (nearest == NULL) {
        const bool wide = layout->separator != SEPARATOR_BLANKS || layout->sample.count > 2; /* so not just prose */
        return headings->count > 0 && wide && fits(layout, headings->near) ? headings->near : NULL;
    }
    const Heading *above = nearest + 1;
    const bool nameless = holds_units(layout, nearest) || ends_in_number(layout, nearest);
    if (above < headings->near + headings->count && !above->row.comment && nameless && fits(layout, above) &&
        layout_count_values(layout, &above->cells) == 0)
        return above;
    return fits(layout, nearest) && layout_count_values(layout, &nearest->cells) == 0 ? nearest : NULL;
}

/* Between the names and the data lie units, remarks, or data whose first cell is bad. */
static void read_below_names(Headings *headings) {
    for (size_t i = (size_t)(headings->names - headings->near); i > 0; i--) {
        const Heading *heading = &headings->near[i - 1];
        if (headings->units == NULL && holds_units(headings->layout, heading) &&
            (!heading->row.comment || fits(headings->layout, heading))) {
            headings->units = heading;
        } else if (!heading->row.comment && (layout_count_values(headings->layout, &heading->cells) > 0 ||
                                             ends_in_number(headings->layout, heading))) {
            headings->layout->first = heading->index;
            return;
        }
    }
}

/* Any line that is passed over is named, and with a warning if it may be damaged data. */
static void report_skipped(const Headings *headings) {
    Rows *rows = headings->rows;
    const Layout *layout = headings->layout;
    Row row, skipped = {0};
    size_t count = 0;
    for (size_t i = 0; i < layout->first && rows_peek(rows, i, &row); i++)
        if (!row.comment && strstr(row.text, "sep=") == NULL && !(headings->names && headings->names->index == i) &&
            !(headings->units && headings->units->index == i)) {
            skipped = row;
            count++;
        }
    if (count == 0 || !rows_peek(rows, layout->first, &row))
        return;
    if (headings->names == NULL || skipped.line > headings->names->row.line)
        scope_warn(rows->scope, "%s:%zu: %s is not a row of numbers, and is skipped; the data start on line %zu",
                   rows->name, skipped.line, rows_quote(rows, skipped.text), row.line);
    else
        scope_note(rows->scope, "%s: the header is %s on line %zu; %zu line%s of titles above it %s skipped",
                   rows->name, rows_quote(rows, headings->names->row.text), headings->names->row.line, count,
                   count == 1 ? "" : "s", count == 1 ? "is" : "are");
}

/* Where the names do not line up with the data, the first unit of time in their row is still the time's. */
static Label loose_time_label(Scope *scope, const Heading *names) {
    const Label whole = label_read(scope, names->row.text);
    Label label = label_read(scope, names->cells.items[0]);
    for (size_t i = 1; i < names->cells.count && i < 3 && *label.unit == '\0'; i++)
        if (label_time_unit(names->cells.items[i]) != NULL)
            label.unit = names->cells.items[i];
    if (*label.unit == '\0' && label_time_unit(whole.unit) != NULL)
        label.unit = whole.unit;
    return label;
}

static Column describe_column(const Headings *headings, size_t at) {
    Scope *scope = headings->rows->scope;
    const Heading *names = headings->names;
    const bool aligned = names != NULL && fits(headings->layout, names);
    const char *sample = cells_at(&headings->layout->sample, at), *text = aligned ? cells_at(&names->cells, at) : "";
    Label label = names != NULL && !aligned && at == 0 ? loose_time_label(scope, names) : label_read(scope, text);
    const char *unit = headings->units != NULL ? cells_at(&headings->units->cells, at) : "";
    if (*unit != '\0') {
        const Label bracketed = label_read(scope, unit);
        label.unit = *bracketed.name == '\0' ? bracketed.unit : unit;
    }
    const ColumnKind kind = decimal_is_number(sample) ? COLUMN_NUMBER
                            : layout_is_value(sample) ? COLUMN_TIMESTAMP
                                                      : COLUMN_TEXT;
    return (Column){.label = text, .name = label.name, .unit = label.unit, .kind = kind};
}

Header header_find(Rows *rows, Layout *layout) {
    Headings headings = {.rows = rows, .layout = layout};
    gather(&headings);
    headings.names = find_names(&headings);
    size_t end = layout->sample.count;
    if (headings.names != NULL) {
        const Cells *names = &headings.names->cells;
        while (layout->offset > 0 && *cells_at(names, layout->offset - 1) != '\0')
            layout->offset--;
        end = fits(layout, headings.names) ? names->count : end;
        read_below_names(&headings);
    }
    report_skipped(&headings);
    const size_t width = end - layout->offset;
    Column *columns = NEW(rows->scope, Column, width);
    for (size_t i = 0; i < width; i++)
        columns[i] = describe_column(&headings, layout->offset + i);
    return (Header){.width = width, .columns = columns};
}
