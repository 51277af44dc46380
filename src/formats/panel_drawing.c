/* What is drawn on a panel: curves, markers, shading and arrowheads. */
#include "formats/panel.h"

#include <float.h>

enum {
    COLUMNS_A_PIXEL = 2, /* no medium resolves more */
    LEAST_DIGITS = 7,    /* data in a script are good for more than drawing */
    ARC_POINTS = 181,
    ARROWHEAD_LENGTH = 13,
    MARKER_RADIUS = 5
};

static const double GUIDE_WIDTH = 1.2; /* a label may cross a line that is thinner than this */

/* Enough digits to place a value well within a pixel, however narrow the range is for its size. */
static int digits_for(const Axis *axis) {
    const Range range = axis->range;
    const double narrowness = fmax(fabs(range.low), fabs(range.high)) / (range.high - range.low);
    return (int)fmin(LEAST_DIGITS + fmax(floor(log10(narrowness)), 0), DBL_DECIMAL_DIG);
}

static size_t start_block(Panel *panel) {
    text_add(&panel->figure->script, "$data%zu << END\n", ++panel->figure->block_count);
    return panel->figure->block_count;
}

static void add_row(Panel *panel, Point point) {
    text_add(&panel->figure->script, "%.*g %.*g", digits_for(&panel->x), point.x, digits_for(&panel->y), point.y);
}

void panel_markers(Panel *panel, const double *x, const double *y, const double *values, size_t count, Pen pen) {
    Figure *figure = panel->figure;
    if (figure->terminal && pen.letter == '\0')
        return;
    const Box frame = panel->frame;
    const size_t columns = (size_t)(frame.right - frame.left) + 2, rows = (size_t)(frame.top - frame.bottom) + 2;
    bool *marked = NEW(panel->scope, bool, columns *rows); /* one marker a pixel is enough */
    const bool coloured = pen.by_value && values != NULL && !figure->terminal;
    size_t block = 0;
    for (size_t i = 0; i < count; i++) {
        const Point point = {x[i], y[i]}, at = panel_pixel(panel, point);
        if (!panel_shows(panel, point))
            continue;
        bool *here = &marked[(size_t)(at.y - frame.bottom) * columns + (size_t)(at.x - frame.left)];
        if (*here)
            continue;
        *here = true;
        block = block > 0 ? block : start_block(panel);
        add_row(panel, point);
        if (coloured)
            text_add(&figure->script, " %.17g", values[i]);
        text_append(&figure->script, "\n", 1);
        const double radius = MARKER_RADIUS * fmin(pen.size, 1);
        placement_add_box(&panel->placement, (Box){at.x - radius, at.y - radius, at.x + radius, at.y + radius},
                          pen.size >= 1 ? WEIGHT_LABEL : WEIGHT_CURVE);
    }
    if (block == 0)
        return;
    text_add(&figure->script, "END\n");
    text_add(&panel->plots, ", \\\n  $data%zu using 1:2%s with points %s", block, coloured ? ":3" : "",
             figure_marker_style(figure, pen));
}

void panel_marker(Panel *panel, Point point, Pen pen) {
    panel_markers(panel, &point.x, &point.y, NULL, 1, pen);
}

static void draw_path(Panel *panel, Path path, Pen pen) {
    Text *script = &panel->figure->script;
    const size_t block = start_block(panel);
    for (size_t i = 0; i < path.count; i++) {
        if (!isnan(path.items[i].x))
            add_row(panel, path.items[i]);
        text_append(script, "\n", 1);
        if (i > 0 && !isnan(path.items[i - 1].x) && !isnan(path.items[i].x))
            placement_add_line(&panel->placement, panel_pixel(panel, path.items[i - 1]),
                               panel_pixel(panel, path.items[i]),
                               pen.width < GUIDE_WIDTH ? WEIGHT_GUIDE : WEIGHT_CURVE);
    }
    text_add(script, "END\n");
    text_add(&panel->plots, ", \\\n  $data%zu with lines %s", block, figure_line_style(panel->figure, pen));
}

Path panel_curve(Panel *panel, const double *x, const double *y, size_t count, Pen pen) {
    Path path = {0};
    const bool terminal = panel->figure->terminal;
    if (pen.width > 0 && (!terminal || pen.letter != '\0'))
        path = path_visible(panel->scope, &panel->x, &panel->y,
                            COLUMNS_A_PIXEL * (panel->frame.right - panel->frame.left), x, y, count);
    if (path.count > 0)
        draw_path(panel, path, pen);
    if (pen.marker != NO_MARKER)
        panel_markers(panel, x, y, NULL, count, pen);
    return path;
}

void panel_segment(Panel *panel, Point from, Point to, Pen pen) {
    panel_curve(panel, (const double[]){from.x, to.x}, (const double[]){from.y, to.y}, 2, pen);
}

void panel_arc(Panel *panel, double radius, double from, double to, Pen pen) {
    double x[ARC_POINTS], y[ARC_POINTS];
    for (int i = 0; i < ARC_POINTS; i++) {
        const double angle = from + (to - from) * i / (ARC_POINTS - 1);
        x[i] = radius * cos(angle);
        y[i] = radius * sin(angle);
    }
    if (panel->figure->terminal) /* whose dotted lines turn into plus signs where they slope */
        panel_markers(panel, x, y, NULL, ARC_POINTS, pen);
    else
        panel_curve(panel, x, y, ARC_POINTS, pen);
}

/* Each box has an outline of its own colour, which hides the seams that smoothing leaves between neighbours. */
void panel_shade(Panel *panel, Box box, int colour) {
    Figure *figure = panel->figure;
    const Box shown = {panel->x.range.low, panel->y.range.low, panel->x.range.high, panel->y.range.high};
    const Point low = box_nearest(shown, (Point){box.left, box.bottom}),
                high = box_nearest(shown, (Point){box.right, box.top});
    if (!figure->terminal && low.x < high.x && low.y < high.y)
        text_add(&figure->script,
                 "set object rectangle from %s to %s behind fc rgb '#%06X' fs solid border lc rgb '#%06X' lw 0.7\n",
                 figure_position(figure, panel_pixel(panel, low)), figure_position(figure, panel_pixel(panel, high)),
                 (unsigned)colour, (unsigned)colour);
}

void panel_shade_disc(Panel *panel, double radius, int colour) {
    if (!panel->figure->terminal)
        text_add(&panel->figure->script,
                 "set object circle at 0,0 size %.17g behind fc rgb '#%06X' fs solid noborder\n", radius,
                 (unsigned)colour);
}

void panel_arrowhead(Panel *panel, Point tail, Point tip, Pen pen) {
    Figure *figure = panel->figure;
    const Point from = panel_pixel(panel, tail), at = panel_pixel(panel, tip);
    const double angle = atan2(at.y - from.y, at.x - from.x), reach = ARROWHEAD_LENGTH / 2.0;
    const Point along = {reach * cos(angle), reach * sin(angle)}, across = {-0.7 * along.y, 0.7 * along.x};
    if (figure->terminal) {
        const bool level = fabs(along.x) > fabs(along.y);
        panel_marker(panel, tip, (Pen){.marker = DOT, .letter = level ? "<>"[along.x > 0] : "v^"[along.y > 0]});
        return;
    }
    const char *point = figure_position(figure, (Point){at.x + along.x, at.y + along.y});
    text_add(&figure->script, "set object polygon from %s to %s to %s to %s front fc rgb '#%06X' fs solid noborder\n",
             point, figure_position(figure, (Point){at.x - along.x + across.x, at.y - along.y + across.y}),
             figure_position(figure, (Point){at.x - along.x - across.x, at.y - along.y - across.y}), point,
             (unsigned)pen.colour);
    placement_add_box(&panel->placement, (Box){at.x - reach, at.y - reach, at.x + reach, at.y + reach}, WEIGHT_CURVE);
}
