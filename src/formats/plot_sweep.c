/* Sweeps: the choice of picture, and the count of unstable roots over one parameter. */
#include "base/argument.h"
#include "formats/panel.h"
#include "formats/plot_chart.h"
#include "formats/plot_roots.h"

#include <string.h>

enum {
    WIDTH = 900,
    HEIGHT = 400,
    MARKED_POINTS = 120, /* more markers than this would run together */
    NAMED_RANGES = 6,
    COUNT_TICKS = 8
};

/* The ways in which a point is marked. */
enum { COUNTED, MARGINAL, ENDLESS, UNDECIDED, KIND_COUNT };

static Axis parameter_axis(const bilin_axis *grid) {
    const Range range = {fmin(grid->low, grid->high), fmax(grid->low, grid->high)};
    const char *name = grid->name != NULL ? grid->name : "parameter";
    return (Axis){.range = grid->logarithmic ? range_pad_logarithmic(range, 0) : range_pad(range, 0, 0),
                  .kind = grid->logarithmic ? AXIS_LOGARITHMIC : AXIS_LINEAR,
                  .label = strcmp(name, "dt") == 0 ? "dt (s)" : name};
}

static int kind_of(const bilin_sweep_point *point) {
    if (point->unstable_roots == BILIN_COUNT_INFINITE)
        return ENDLESS;
    if (point->verdict == BILIN_UNDECIDED || point->unstable_roots < 0)
        return UNDECIDED;
    return point->verdict == BILIN_MARGINAL ? MARGINAL : COUNTED;
}

/* Counts that are no numbers get rows of their own above the rest, whose heights are set in `levels`. */
static Axis count_axis(Scope *scope, const bilin_sweep *sweep, const bool present[KIND_COUNT],
                       double levels[KIND_COUNT]) {
    Axis axis = {.range = {0, 2}, .kind = AXIS_WHOLE, .label = "Unstable roots"};
    for (size_t i = 0; i < sweep->point_count; i++)
        range_include(&axis.range, fmax((double)sweep->points[i].unstable_roots, 0));
    axis_choose_ticks(scope, &axis, COUNT_TICKS);
    const double step = axis.ticks.items[1].value;
    for (int kind = ENDLESS; kind <= UNDECIDED; kind++)
        if (present[kind]) {
            levels[kind] = axis.range.high += step;
            PUSH(scope, axis.ticks, (Tick){levels[kind], kind == ENDLESS ? "∞" : "?"});
        }
    axis.range = range_pad(axis.range, 0.08, 0.1);
    return axis;
}

static const char *describe_ranges(Scope *scope, const bilin_sweep *sweep, const char *name) {
    Text text = {.scope = scope};
    if (sweep->range_count == 0)
        return "No stable range was found.";
    if (sweep->range_count > NAMED_RANGES)
        return text_format(scope, "stable in %zu ranges", sweep->range_count);
    text_add(&text, "stable for %s", name);
    for (size_t i = 0; i < sweep->range_count; i++)
        text_add(&text, "%s from %s to %s",
                 i == 0                       ? ""
                 : i + 1 < sweep->range_count ? ","
                                              : " and",
                 shown_number(scope, sweep->stable_ranges[2 * i], 5),
                 shown_number(scope, sweep->stable_ranges[2 * i + 1], 5));
    return text_string(&text);
}

/* Between two points the count changes at the end of a stable range if there is one, and otherwise halfway. */
static double change_between(const Axis *axis, const bilin_sweep *sweep, double a, double b) {
    for (size_t i = 0; i < 2 * sweep->range_count; i++) {
        const double end = sweep->stable_ranges[i];
        if (end > axis->range.low && end < axis->range.high && end >= fmin(a, b) && end <= fmax(a, b))
            return end;
    }
    return axis_value(axis, (axis_share(axis, a) + axis_share(axis, b)) / 2);
}

static void draw_staircase(Panel *panel, const bilin_sweep *sweep, Pen pen) {
    LIST(double) x = {0}, y = {0};
    for (size_t i = 0; i < sweep->point_count; i++) {
        const bilin_sweep_point *point = &sweep->points[i];
        const double count = kind_of(point) <= MARGINAL ? (double)point->unstable_roots : NAN;
        if (i > 0 && count != y.items[y.count - 1]) {
            const double change = change_between(&panel->x, sweep, point[-1].values[0], point->values[0]);
            const double before = y.items[y.count - 1];
            PUSH(panel->scope, x, change);
            PUSH(panel->scope, y, before);
            PUSH(panel->scope, x, change);
            PUSH(panel->scope, y, count);
        }
        PUSH(panel->scope, x, point->values[0]);
        PUSH(panel->scope, y, count);
    }
    panel_curve(panel, x.items, y.items, x.count, pen);
}

static void mark_points(Panel *panel, const bilin_sweep *sweep, int kind, double level, Pen pen) {
    LIST(double) x = {0}, y = {0};
    for (size_t i = 0; i < sweep->point_count; i++)
        if (kind_of(&sweep->points[i]) == kind) {
            PUSH(panel->scope, x, sweep->points[i].values[0]);
            PUSH(panel->scope, y, kind <= MARGINAL ? (double)sweep->points[i].unstable_roots : level);
        }
    panel_markers(panel, x.items, y.items, NULL, x.count, pen);
}

static void plot_counts(Scope *scope, const bilin_sweep *sweep, Axis parameter, const bilin_canvas *canvas) {
    static const char *const names[KIND_COUNT] = {"unstable roots", "marginal", "infinitely many",
                                                  "undecided, or not counted"};
    const Pen pens[KIND_COUNT] = {{.colour = VERMILION,
                                   .width = 2,
                                   .marker = sweep->point_count <= MARKED_POINTS ? DOT : NO_MARKER,
                                   .size = 0.7,
                                   .letter = '*'},
                                  {.colour = BLUE, .marker = RING, .size = 1.3, .letter = 'm'},
                                  {.colour = INK, .marker = TRIANGLE, .size = 1, .letter = '!'},
                                  {.colour = GREY, .marker = CROSS, .size = 1, .letter = '?'}};
    Figure *figure = figure_start(scope, canvas, "Stability", WIDTH, HEIGHT);
    figure_remark(figure, describe_ranges(scope, sweep, figure_fit_text(figure, parameter.label, figure->width / 4)));
    bool present[KIND_COUNT] = {false};
    double levels[KIND_COUNT] = {0};
    for (size_t i = 0; i < sweep->point_count; i++)
        present[kind_of(&sweep->points[i])] = true;
    if (sweep->range_count > 0)
        figure_legend(figure, (Pen){.colour = PALE_BLUE}, "stable");
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (present[kind])
            figure_legend(figure, pens[kind], names[kind]);
    Panel *panel = panel_start(figure, figure_lay_out(figure),
                               (PanelPlan){.x = parameter, .y = count_axis(scope, sweep, present, levels)});
    for (size_t i = 0; i < sweep->range_count; i++)
        panel_shade(panel,
                    (Box){sweep->stable_ranges[2 * i], panel->y.range.low, sweep->stable_ranges[2 * i + 1],
                          panel->y.range.high},
                    PALE_BLUE);
    Pen line = pens[COUNTED];
    line.marker = NO_MARKER;
    draw_staircase(panel, sweep, line);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (pens[kind].marker != NO_MARKER)
            mark_points(panel, sweep, kind, levels[kind], pens[kind]);
    panel_finish(panel);
    figure_finish(figure);
}

static void draw(Scope *scope, const bilin_sweep *sweep, const bilin_canvas *canvas) {
    check_not_null(scope, sweep, "sweep");
    if (sweep->point_count == 0 || sweep->axis_count < 1 || sweep->axis_count > 2)
        scope_fail(scope, BILIN_BAD_INPUT, "the sweep has no point to plot");
    const Axis axes[2] = {parameter_axis(&sweep->axes[0]), parameter_axis(&sweep->axes[sweep->axis_count - 1])};
    bool kept_roots = false;
    for (size_t i = 0; i < sweep->point_count; i++)
        kept_roots = kept_roots || sweep->points[i].root_count > 0;
    if (kept_roots)
        plot_locus(scope, sweep, axes[1], canvas);
    else if (sweep->axis_count == 2)
        plot_chart(scope, sweep, axes, canvas);
    else
        plot_counts(scope, sweep, axes[0], canvas);
}

bilin_status bilin_plot_sweep(const bilin_sweep *sweep, const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw(&scope, sweep, canvas);
    return scope_close(&scope);
}
