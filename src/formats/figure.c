#include "formats/figure.h"

#include "base/argument.h"
#include "base/encoding.h"
#include "base/output.h"
#include "formats/gnuplot.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum {
    EDGE = 14, /* the blank border */
    TITLE_HEIGHT = 22,
    ROW_HEIGHT = 20,   /* of a remark, or a row of the legend */
    TITLE_LINES = 2,   /* a longer title is cut short */
    LEGEND_LIMIT = 40, /* more entries than this would crowd out the picture */
    SAMPLE_WIDTH = 34,
    ENTRY_GAP = 22,
    DEFAULT_COLUMNS = 80,
    DEFAULT_ROWS = 24,
    LEAST_COLUMNS = 40,
    LEAST_PANEL_ROWS = 12,
    MOST_CELLS = 500
};

static const double TITLE_SCALE = 1.3; /* how much wider the title's larger, bold letters are */
static const double PNG_SCALE = 1.5;   /* sharp enough to print at the width of a page */
static const double PIXELS_AN_INCH = 96;

static Medium medium_of(Scope *scope, const bilin_canvas *canvas) {
    static const char *const endings[] = {
        [MEDIUM_PNG] = ".png", [MEDIUM_SVG] = ".svg", [MEDIUM_PDF] = ".pdf", [MEDIUM_SCRIPT] = ".gp"};
    if (canvas == NULL || (canvas->path == NULL && canvas->terminal == NULL))
        scope_fail(scope, BILIN_BAD_INPUT, "a plot needs a path or a terminal");
    if (canvas->path == NULL)
        return MEDIUM_TERMINAL;
    const char *ending = strrchr(canvas->path, '.');
    for (size_t i = 0; i < COUNT_OF(endings) && ending != NULL; i++)
        if (strcasecmp(ending, endings[i]) == 0)
            return (Medium)i;
    scope_fail(scope, BILIN_BAD_INPUT, "cannot plot to %s: the name must end in .png, .svg, .pdf or .gp", canvas->path);
}

Figure *figure_start(Scope *scope, const bilin_canvas *canvas, const char *kind, double width, double height) {
    check_not_null(scope, canvas, "canvas");
    Figure *figure = NEW(scope, Figure, 1);
    figure->scope = figure->script.scope = figure->above.scope = figure->below.scope = scope;
    figure->canvas = canvas;
    figure->medium = medium_of(scope, canvas);
    figure->terminal = figure->medium == MEDIUM_TERMINAL;
    const double columns = canvas->columns > 0 ? canvas->columns : DEFAULT_COLUMNS;
    const double rows = canvas->rows > 0 ? canvas->rows : DEFAULT_ROWS;
    figure->width = figure->terminal ? CELL_WIDTH * (fmin(fmax(columns, LEAST_COLUMNS), MOST_CELLS) - 1) : width;
    figure->height = figure->terminal ? LINE_HEIGHT * (fmin(rows, MOST_CELLS) - 1) : height;
    const bool named = canvas->title != NULL && *canvas->title != '\0';
    figure->title = named ? text_format(scope, "%s: %s", kind, text_as_utf8(scope, canvas->title)) : kind;
    return figure;
}

Axis figure_frequency_axis(const Figure *figure, Range range) {
    const bool hertz = figure->canvas->hertz;
    return (Axis){range, AXIS_LOGARITHMIC, hertz ? "Frequency (Hz)" : "Frequency (rad/s)",
                  .unit = hertz ? 2 * M_PI : 1};
}

const char *figure_frequency(const Figure *figure, double w, int digits) {
    const bool hertz = figure->canvas->hertz;
    return text_format(figure->scope, "%s %s", shown_number(figure->scope, hertz ? w / (2 * M_PI) : w, digits),
                       hertz ? "Hz" : "rad/s");
}

/* Roughly as DejaVu Sans has them at 10 points: it is the widest of the usual fonts. */
static double letter_width(const Figure *figure, unsigned char byte) {
    if ((byte & 0xC0) == 0x80)
        return 0;
    if (figure->terminal)
        return CELL_WIDTH;
    if (byte >= 0x80)
        return byte > 0xE2 ? 14 : 10;
    if (strchr(" !'(),./:;I[]fijlrt|-", byte) != NULL)
        return 4.8;
    return strchr("#%&+<=>@MW^mw~", byte) != NULL ? 12 : byte >= 'A' && byte <= 'Z' ? 9.4 : 8.3;
}

double figure_text_width(const Figure *figure, const char *text) {
    double width = 0;
    for (; *text != '\0'; text++)
        width += letter_width(figure, (unsigned char)*text);
    return width;
}

/* How many bytes of whole letters fit the width. */
static size_t fitting_length(const Figure *figure, const char *text, double width) {
    size_t length = 0;
    while (text[length] != '\0' && (width -= letter_width(figure, (unsigned char)text[length])) >= 0)
        length++;
    return length;
}

const char *figure_fit_text(const Figure *figure, const char *text, double width) {
    text = text_as_utf8(figure->scope, text);
    Text line = {.scope = figure->scope};
    for (; *text != '\0' && (double)line.length < width; text++) { /* no letter has more bytes than pixels */
        const bool blank = (unsigned char)*text <= ' ' || *text == '\x7F';
        if (!blank || (line.length > 0 && line.bytes[line.length - 1] != ' '))
            text_append(&line, blank ? " " : text, 1);
    }
    const char *whole = text_string(&line);
    if (figure_text_width(figure, whole) <= width)
        return whole;
    return text_format(figure->scope, "%.*s…", (int)fitting_length(figure, whole, width - CELL_WIDTH), whole);
}

/* Takes a line's worth of `*text`, up to a space or an operator if one is near its end. */
static const char *take_line(const Figure *figure, const char **text, double width) {
    const char *start = *text;
    size_t length = fitting_length(figure, start, width);
    for (size_t end = length; start[length] != '\0' && 3 * end > 2 * length; end--)
        if (strchr(" +*/", start[end - 1]) != NULL) {
            length = end;
            break;
        }
    *text += length;
    return text_format(figure->scope, "%.*s", (int)length, start);
}

void figure_remark(Figure *figure, const char *text) {
    while (*text != '\0')
        PUSH(figure->scope, figure->remarks, take_line(figure, &text, figure->width - 2 * EDGE));
}

void figure_legend(Figure *figure, Pen pen, const char *text) {
    if (figure->legend.count > LEGEND_LIMIT || (figure->terminal && pen.letter == '\0'))
        return;
    const LegendEntry entry = {pen, figure_fit_text(figure, text, figure->width - 4 * EDGE - SAMPLE_WIDTH), {0, 0}};
    PUSH(figure->scope, figure->legend,
         figure->legend.count < LEGEND_LIMIT ? entry : (LegendEntry){{.colour = WHITE, .letter = ' '}, "…", {0, 0}});
}

Pen figure_curve_pen(size_t index) {
    static const int colours[] = {BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY_BLUE, INK};
    const size_t hue = index % COUNT_OF(colours);
    return (Pen){.colour = colours[hue], .width = 2, .dash = (Dash)(index % DASH_COUNT), .letter = "*#$%@&="[hue]};
}

const char *figure_curve_label(Scope *scope, const char *const *labels, size_t index) {
    const bool given = labels != NULL && labels[index] != NULL;
    return given ? text_as_utf8(scope, labels[index]) : text_format(scope, "model %zu", index + 1);
}

const char *figure_position(const Figure *figure, Point point) {
    return text_format(figure->scope, "screen %.5f, screen %.5f", point.x / figure->width, point.y / figure->height);
}

static const char *colour_of(const Figure *figure, Pen pen) {
    return pen.by_value ? "palette" : text_format(figure->scope, "rgb '#%06X'", (unsigned)pen.colour);
}

const char *figure_line_style(const Figure *figure, Pen pen) {
    static const char *const dashes[DASH_COUNT] = {"solid", "(8,6)", "(10,5,2,5)", "(2,4)", "(16,6)"};
    static const char letters[] = ".*#$%@&="; /* by the text terminal's line types */
    if (figure->terminal)
        return text_format(figure->scope, "lt %d", (int)(strchr(letters, pen.letter) - letters));
    return text_format(figure->scope, "lc %s lw %g dt %s", colour_of(figure, pen), pen.width, dashes[pen.dash]);
}

const char *figure_marker_style(const Figure *figure, Pen pen) {
    if (figure->terminal)
        return text_format(figure->scope, "pt \"%c\"", pen.letter);
    const double scale = figure->medium == MEDIUM_PDF ? 0.75 : 1; /* its markers are sized in points */
    return text_format(figure->scope, "lc %s lw 2 pt %d ps %g", colour_of(figure, pen), (int)pen.marker,
                       scale * pen.size);
}

void figure_write(Figure *figure, Point point, const char *text, int colour, const char *options) {
    text_add(&figure->script, "set label %s at %s %s front noenhanced tc rgb '#%06X'\n",
             gnuplot_quote(figure->scope, text), figure_position(figure, point), options, (unsigned)colour);
}

/* Flows the entries into centred rows, and returns how many rows there are. */
static int flow_legend(Figure *figure) {
    LegendEntry *entries = figure->legend.items;
    int rows = 0;
    for (size_t first = 0, end = 0; first < figure->legend.count; first = end, rows++) {
        double used = 0;
        for (; end < figure->legend.count; end++) {
            const double width = SAMPLE_WIDTH + CELL_WIDTH + figure_text_width(figure, entries[end].text);
            if (end > first && used + width > figure->width - 2 * EDGE)
                break;
            entries[end].at = (Point){used, rows};
            used += width + ENTRY_GAP;
        }
        for (size_t i = first; i < end; i++)
            entries[i].at.x += (figure->width - used + ENTRY_GAP) / 2;
    }
    return rows;
}

static void draw_entry(Figure *figure, const LegendEntry *entry, double y) {
    const Pen pen = entry->pen;
    const double left = entry->at.x, right = left + SAMPLE_WIDTH;
    if (pen.width > 0)
        text_add(&figure->script, "set arrow from %s to %s nohead %s\n", figure_position(figure, (Point){left, y}),
                 figure_position(figure, (Point){right, y}), figure_line_style(figure, pen));
    if (pen.marker != NO_MARKER)
        text_add(&figure->script, "set label '' at %s point %s\n",
                 figure_position(figure, (Point){pen.width > 0 ? (left + right) / 2 : right - CELL_WIDTH, y}),
                 figure_marker_style(figure, pen));
    if (pen.width == 0 && pen.marker == NO_MARKER && pen.colour != WHITE)
        text_add(&figure->script, "set object rectangle from %s to %s noclip fc %s fs solid border lc rgb '#%06X'\n",
                 figure_position(figure, (Point){right - 22, y - 6}), figure_position(figure, (Point){right, y + 6}),
                 colour_of(figure, pen), (unsigned)GREY);
    figure_write(figure, (Point){right + CELL_WIDTH, y}, entry->text, INK, "left");
}

static Box lay_out_terminal(Figure *figure, int legend_rows) {
    text_add(&figure->above, "%s\n", figure_fit_text(figure, figure->title, figure->width));
    for (size_t i = 0; i < figure->remarks.count; i++)
        text_add(&figure->above, "%s\n", figure->remarks.items[i]);
    for (size_t i = 0; i < figure->legend.count; i++) {
        const LegendEntry *entry = &figure->legend.items[i];
        const bool ends_row = i + 1 == figure->legend.count || entry[1].at.y != entry->at.y;
        text_add(&figure->below, "  [%c] %s%s", entry->pen.letter, entry->text, ends_row ? "\n" : "");
    }
    const double used = 1 + (double)figure->remarks.count + legend_rows;
    figure->height = fmax(figure->height - LINE_HEIGHT * used, LINE_HEIGHT * LEAST_PANEL_ROWS);
    return (Box){0, 0, figure->width, figure->height};
}

Box figure_lay_out(Figure *figure) {
    const int legend_rows = flow_legend(figure);
    text_add(&figure->script, "set encoding utf8\nunset key\nset multiplot\n");
    if (figure->terminal)
        return lay_out_terminal(figure, legend_rows);
    const double title_width = (figure->width - 2 * EDGE) / TITLE_SCALE;
    const char *rest = figure_fit_text(figure, figure->title, TITLE_LINES * title_width);
    const char *first = take_line(figure, &rest, title_width);
    const double bottom = (legend_rows > 0 ? EDGE : EDGE / 2.0) + ROW_HEIGHT * legend_rows,
                 top = bottom + figure->height;
    figure->height = top + ROW_HEIGHT * (double)figure->remarks.count + TITLE_HEIGHT * (*rest ? 2 : 1) + EDGE;
    Point at = {figure->width / 2, figure->height - EDGE - TITLE_HEIGHT / 2.0};
    figure_write(figure, at, first, INK, "center font 'sans-serif Bold,11'");
    if (*rest != '\0') {
        at.y -= TITLE_HEIGHT;
        figure_write(figure, at, figure_fit_text(figure, rest, title_width), INK, "center font 'sans-serif Bold,11'");
    }
    for (size_t i = 0; i < figure->remarks.count; i++)
        figure_write(figure, (Point){at.x, at.y - TITLE_HEIGHT - ROW_HEIGHT * (double)i}, figure->remarks.items[i], INK,
                     "center");
    for (size_t i = 0; i < figure->legend.count; i++)
        draw_entry(figure, &figure->legend.items[i], bottom - ROW_HEIGHT * (figure->legend.items[i].at.y + 0.7));
    return (Box){EDGE, bottom, figure->width - EDGE, top};
}

/* The scale factors make a point of type, a line's width and a dash the same number of pixels in each medium. */
static const char *terminal_command(const Figure *figure, Medium medium) {
    const char *common = "noenhanced rounded font 'sans-serif,10' background '#FFFFFF'";
    const double width = figure->width, height = figure->height;
    switch (medium) {
    case MEDIUM_SVG:
        return text_format(figure->scope, "set terminal svg size %g,%g %s fontscale 1.33", width, height, common);
    case MEDIUM_PDF:
        return text_format(figure->scope,
                           "set terminal pdfcairo size %gin,%gin %s fontscale 0.75 linewidth 1.4 dashlength 1.5",
                           width / PIXELS_AN_INCH, height / PIXELS_AN_INCH, common);
    case MEDIUM_TERMINAL:
        return text_format(figure->scope, "set terminal dumb nofeed noenhanced size %g,%g", width / CELL_WIDTH + 1,
                           height / LINE_HEIGHT + 1);
    default:
        return text_format(
            figure->scope,
            "set terminal pngcairo size %.0f,%.0f %s fontscale %g linewidth %g pointscale %g dashlength 2",
            PNG_SCALE * width, PNG_SCALE * height, common, PNG_SCALE, PNG_SCALE, PNG_SCALE);
    }
}

/* Drops the blanks that end each line of the drawing, and its empty lines. */
static void write_to_terminal(Figure *figure, const char *drawing) {
    while (*drawing != '\0') {
        const size_t length = strcspn(drawing, "\n");
        size_t kept = length;
        while (kept > 0 && (unsigned char)drawing[kept - 1] <= ' ')
            kept--;
        if (kept > 0)
            text_add(&figure->above, "%.*s\n", (int)kept, drawing);
        drawing += length + (drawing[length] != '\0');
    }
    text_add(&figure->above, "%s", text_string(&figure->below));
    output_to_stream(figure->scope, figure->canvas->terminal, "the plot", figure->above.bytes, figure->above.length);
}

void figure_finish(Figure *figure) {
    Text whole = {.scope = figure->scope};
    if (figure->medium == MEDIUM_SCRIPT)
        text_add(&whole,
                 "# Drawn by bilin. To see it in a window: gnuplot --persist FILE\n"
                 "# To make plot.png, uncomment the next two lines.\n# %s\n# set output 'plot.png'\n",
                 terminal_command(figure, MEDIUM_PNG));
    else
        text_add(&whole, "%s\n", terminal_command(figure, figure->medium));
    text_append(&whole, figure->script.bytes, figure->script.length);
    text_add(&whole, "unset multiplot\n");
    const Text picture = figure->medium == MEDIUM_SCRIPT ? whole : gnuplot_run(figure->scope, &whole);
    if (figure->terminal)
        write_to_terminal(figure, picture.bytes);
    else
        output_replace_file(figure->scope, figure->canvas->path, picture.bytes, picture.length);
}
