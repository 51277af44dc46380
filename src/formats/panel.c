/* A panel's frame: its margins, axes, grid and colour bar. */
#include "formats/panel.h"

#include "formats/gnuplot.h"

#include <string.h>

enum {
    NUMBER_GAP = 10, /* between the frame and its numbers */
    LABEL_ROOM = 24, /* for an axis's label or numbers, or a heading */
    SPARE_ROOM = 12, /* for half of a number at the end of an axis */
    X_TICK_GAP = 68, /* the least distances between numbers */
    Y_TICK_GAP = 34,
    BAR_WIDTH = 16,
    BAR_ROOM = 110
};

/* gnuplot's range is wider by this share, so that it draws a point on the frame however that was rounded. */
static const double RANGE_SLACK = 1e-5;

static double widest_number(const Figure *figure, const Axis *axis, size_t least_digits) {
    double widest = figure_text_width(figure, "0") * (double)least_digits;
    for (size_t i = 0; i < axis->ticks.count; i++)
        if (axis->ticks.items[i].text != NULL)
            widest = fmax(widest, figure_text_width(figure, axis->ticks.items[i].text));
    return widest;
}

/* Takes the number off each tick that is out of range, or that would run into that of an earlier one. */
static void drop_crowded_numbers(const Figure *figure, Axis *axis, double length, bool level) {
    Tick *ticks = scope_copy(figure->scope, axis->ticks.items, axis->ticks.count, sizeof *ticks);
    axis->ticks.items = ticks;
    for (size_t i = 0; i < axis->ticks.count; i++) {
        const double share = axis_share(axis, ticks[i].value);
        if (share < -RANGE_SLACK || share > 1 + RANGE_SLACK)
            ticks[i].text = NULL;
        for (size_t j = 0; j < i && ticks[i].text != NULL; j++) {
            if (ticks[j].text == NULL)
                continue;
            const double widths = figure_text_width(figure, ticks[i].text) + figure_text_width(figure, ticks[j].text);
            if (fabs(share - axis_share(axis, ticks[j].value)) * length <
                (level ? widths / 2 + CELL_WIDTH : LINE_HEIGHT))
                ticks[i].text = NULL;
        }
    }
}

static Box frame_within(const Figure *figure, Box area, const PanelPlan *plan, double number_width) {
    const int rows_below = !plan->x.unnumbered + (plan->x.label != NULL);
    if (figure->terminal) /* the y label goes above the frame */
        return (Box){area.left + number_width + 2 * CELL_WIDTH,
                     LINE_HEIGHT * (round(area.bottom / LINE_HEIGHT) + rows_below), area.right - 3 * CELL_WIDTH,
                     LINE_HEIGHT * (round(area.top / LINE_HEIGHT) - 1)};
    return (Box){area.left + (plan->y.label != NULL ? LABEL_ROOM : 0) + number_width + NUMBER_GAP,
                 area.bottom + LABEL_ROOM * rows_below + NUMBER_GAP / 2.0,
                 area.right - (plan->colours.label != NULL ? BAR_ROOM : SPARE_ROOM),
                 area.top - (plan->heading != NULL ? LABEL_ROOM : SPARE_ROOM)};
}

static Range widen(Range range, double width) {
    const double extra = (width - (range.high - range.low)) / 2;
    return (Range){range.low - extra, range.high + extra};
}

/* The room for the numbers and the numbers themselves depend on each other, so this is done twice. */
static void fit_axes(Panel *panel, Box area, const PanelPlan *plan) {
    const Figure *figure = panel->figure;
    double number_width = 0;
    for (int pass = 0; pass < 2; pass++) {
        panel->frame = frame_within(figure, area, plan, number_width);
        const double width = panel->frame.right - panel->frame.left, height = panel->frame.top - panel->frame.bottom;
        panel->x = plan->x;
        panel->y = plan->y;
        if (plan->same_scale) {
            const Range x = plan->x.range, y = plan->y.range;
            const double pixel = fmax((x.high - x.low) / width, (y.high - y.low) / height);
            panel->x.range = widen(x, pixel * width);
            panel->y.range = widen(y, pixel * height);
        }
        const double x_gap = plan->same_scale && !figure->terminal ? 1.5 * Y_TICK_GAP : X_TICK_GAP;
        axis_choose_ticks(panel->scope, &panel->x, width / x_gap);
        axis_choose_ticks(panel->scope, &panel->y, fmax(height / (plan->same_scale ? x_gap : Y_TICK_GAP), 3));
        drop_crowded_numbers(figure, &panel->x, width, true);
        drop_crowded_numbers(figure, &panel->y, height, false);
        number_width = widest_number(figure, &panel->y, plan->number_length);
    }
}

static void write_axis(Panel *panel, const char *name, const Axis *axis) {
    Text *script = &panel->figure->script;
    text_add(script, "%s logscale %s\nset %srange [%.17g:%.17g]\n", axis->kind == AXIS_LOGARITHMIC ? "set" : "unset",
             name, name, axis_value(axis, -RANGE_SLACK), axis_value(axis, 1 + RANGE_SLACK));
    text_add(script, "set %stics out nomirror scale %s tc rgb '#%06X' (", name,
             panel->figure->terminal ? "0,0" : "0.5,0.25", (unsigned)INK);
    const char *comma = "";
    for (size_t i = 0; i < axis->ticks.count; i++) {
        const Tick *tick = &axis->ticks.items[i];
        if (tick->text == NULL && panel->figure->terminal)
            continue;
        const char *text = tick->text != NULL && !axis->unnumbered ? tick->text : "";
        text_add(script, "%s%s %.17e %d", comma, gnuplot_quote(panel->scope, text), tick->value, tick->text == NULL);
        comma = ", ";
    }
    text_add(script, ")\n");
}

static void write_names(Panel *panel, Box area, const PanelPlan *plan) {
    Figure *figure = panel->figure;
    const Box frame = panel->frame;
    const Point middle = {(frame.left + frame.right) / 2, (frame.bottom + frame.top) / 2};
    if (plan->x.label != NULL)
        figure_write(figure,
                     (Point){middle.x, frame.bottom - (figure->terminal ? 2 * LINE_HEIGHT - 1 : 1.65 * LABEL_ROOM)},
                     figure_fit_text(figure, plan->x.label, area.right - area.left), INK, "center");
    if (plan->y.label != NULL && figure->terminal)
        figure_write(figure, (Point){frame.left + 1, frame.top + LINE_HEIGHT + 1},
                     figure_fit_text(figure, plan->y.label, frame.right - frame.left), INK, "left");
    else if (plan->y.label != NULL)
        figure_write(figure, (Point){area.left + LINE_HEIGHT / 2.0, middle.y},
                     figure_fit_text(figure, plan->y.label, area.top - area.bottom), INK, "center rotate by 90");
    if (plan->heading != NULL && !figure->terminal)
        figure_write(figure, (Point){middle.x, frame.top + LABEL_ROOM / 2.0}, plan->heading, INK, "center");
}

/* The colours are viridis, less its palest end: they rise evenly in lightness, so they survive print in grey. */
static void write_colour_bar(Panel *panel) {
    Figure *figure = panel->figure;
    const Box frame = panel->frame;
    axis_choose_ticks(panel->scope, &panel->colours, (frame.top - frame.bottom) / X_TICK_GAP);
    write_axis(panel, "cb", &panel->colours);
    text_add(&figure->script,
             "set palette defined (0 '#440154', 1 '#3E4A89', 2 '#26828E', 3 '#35B779', 4 '#C2DF23')\n"
             "set colorbox user origin %s size %s\n",
             figure_position(figure, (Point){frame.right + BAR_WIDTH, frame.bottom}),
             figure_position(figure, (Point){BAR_WIDTH, frame.top - frame.bottom}));
    const double x = frame.right + 2 * BAR_WIDTH + widest_number(figure, &panel->colours, 0) + LABEL_ROOM;
    figure_write(figure, (Point){fmin(x, frame.right + BAR_ROOM), (frame.bottom + frame.top) / 2},
                 figure_fit_text(figure, panel->colours.label, frame.top - frame.bottom), INK, "center rotate by 90");
}

Panel *panel_start(Figure *figure, Box area, PanelPlan plan) {
    Panel *panel = NEW(figure->scope, Panel, 1);
    *panel = (Panel){.figure = figure, .scope = figure->scope, .colours = plan.colours, .plots.scope = figure->scope};
    fit_axes(panel, area, &plan);
    panel->placement = placement_start(panel->scope, panel->frame);
    const Box frame = panel->frame;
    const double nudge = figure->terminal ? 1 : 0; /* gnuplot rounds down to a whole character */
    text_add(&figure->script, "set margins at screen %.5f, at screen %.5f, at screen %.5f, at screen %.5f\n",
             (frame.left + nudge) / figure->width, (frame.right + nudge) / figure->width,
             (frame.bottom + nudge) / figure->height, (frame.top + nudge) / figure->height);
    write_axis(panel, "x", &panel->x);
    write_axis(panel, "y", &panel->y);
    if (figure->terminal)
        text_add(&figure->script, "set border back\n");
    else
        text_add(&figure->script, "set border lc rgb '#%06X'\n", (unsigned)GREY);
    text_add(&figure->script,
             figure->terminal || plan.no_grid
                 ? "unset grid\n"
                 : "set grid back x mx y my lt 1 lc rgb '#DC000000' lw 0.8, lt 1 lc rgb '#F0000000' lw 0.8\n");
    if (plan.colours.label != NULL && !figure->terminal)
        write_colour_bar(panel);
    write_names(panel, area, &plan);
    return panel;
}

Point panel_pixel(const Panel *panel, Point point) {
    const Box frame = panel->frame;
    return (Point){frame.left + axis_share(&panel->x, point.x) * (frame.right - frame.left),
                   frame.bottom + axis_share(&panel->y, point.y) * (frame.top - frame.bottom)};
}

bool panel_shows(const Panel *panel, Point point) {
    return point.x >= panel->x.range.low && point.x <= panel->x.range.high && point.y >= panel->y.range.low &&
           point.y <= panel->y.range.high;
}

void panel_annotate(Panel *panel, Point anchor, Point lean, int colour, const char *text) {
    if (!panel->figure->terminal && panel_shows(panel, anchor))
        PUSH(panel->scope, panel->annotations, (Annotation){panel_pixel(panel, anchor), lean, text, colour});
}

bool panel_label(Panel *panel, Point point, int colour, const char *text) {
    const Point at = panel_pixel(panel, point);
    const double half = figure_text_width(panel->figure, text) / 2;
    const Box box = {at.x - half, at.y - LINE_HEIGHT / 2.0, at.x + half, at.y + LINE_HEIGHT / 2.0},
              frame = panel->frame;
    if (!(box.left > frame.left && box.right < frame.right && box.bottom > frame.bottom && box.top < frame.top) ||
        placement_is_taken(&panel->placement, box))
        return false;
    placement_add_box(&panel->placement, box, WEIGHT_LABEL);
    figure_write(panel->figure, at, text, colour, "center");
    return true;
}

/* Text that ends up away from its anchor gets a line back to it, and text on a curve gets a white ground. */
static void write_annotation(Panel *panel, const Annotation *annotation) {
    Figure *figure = panel->figure;
    const int length = (int)strcspn(annotation->text, "\n");
    const char *first = text_format(panel->scope, "%.*s", length, annotation->text);
    const char *second = annotation->text + length + (annotation->text[length] != '\0');
    const Point anchor = annotation->anchor;
    const Point size = {fmax(figure_text_width(figure, first), figure_text_width(figure, second)) + 4,
                        LINE_HEIGHT * (*second != '\0' ? 2 : 1) + 2};
    bool covers = false;
    const Box box = placement_find(&panel->placement, anchor, size, annotation->lean, &covers);
    const Point end = box_nearest(box, anchor);
    if (hypot(end.x - anchor.x, end.y - anchor.y) > LINE_HEIGHT + 1)
        text_add(&figure->script, "set arrow from %s to %s nohead front lc rgb '#%06X' lw 0.8\n",
                 figure_position(figure, anchor), figure_position(figure, end), (unsigned)annotation->colour);
    if (covers)
        text_add(&figure->script,
                 "set object rectangle from %s to %s front fc rgb '#FFFFFF' fs transparent solid 0.9 noborder\n",
                 figure_position(figure, (Point){box.left, box.bottom}),
                 figure_position(figure, (Point){box.right, box.top}));
    const char *side = end.x == box.left ? "left" : end.x == box.right ? "right" : "center";
    const double x = end.x == box.left ? box.left + 2 : end.x == box.right ? box.right - 2 : (box.left + box.right) / 2;
    figure_write(figure, (Point){x, box.top - LINE_HEIGHT / 2.0}, first, annotation->colour, side);
    if (*second != '\0')
        figure_write(figure, (Point){x, box.top - 1.5 * LINE_HEIGHT}, second, annotation->colour, side);
}

void panel_finish(Panel *panel) {
    for (size_t i = 0; i < panel->annotations.count; i++)
        write_annotation(panel, &panel->annotations.items[i]);
    text_add(&panel->figure->script, "plot NaN%s\nunset label\nunset arrow\nunset object\n",
             text_string(&panel->plots));
}
