/* Each point of the sweep shades the cell around it. Stable cells are blue, and unstable ones darken from cream to
 * brown with their count of roots, which is also written on them. */
#include "formats/plot_chart.h"

#include "formats/panel.h"

#include <limits.h>

enum {
    WIDTH = 860,
    HEIGHT = 600,
    CELL_LIMIT = 800, /* along one axis: about one a pixel */
    SHADE_COUNT = 7,  /* as many steps of one hue as the eye can match to a legend */
    PROBES = 48       /* along one axis, in the search for room to write in */
};

/* The groups of cells, in the legend's order. */
enum { ABSENT, STABLE, MARGINAL, FIRST_SHADE, ENDLESS = FIRST_SHADE + SHADE_COUNT, UNDECIDED, GROUP_COUNT };

typedef struct Group {
    bool present;
    long low, high; /* its counts of roots */
    Pen pen;
    const char *name, *mark;
} Group;

typedef struct Chart {
    const Axis *axes;
    size_t sizes[2];
    unsigned char *cells; /* groups; the second axis varies fastest */
    Group groups[GROUP_COUNT];
    size_t shade_count;
} Chart;

static bool is_counted(const bilin_sweep_point *point) {
    return point->verdict == BILIN_UNSTABLE && point->unstable_roots != BILIN_COUNT_INFINITE;
}

/* The least counts get a shade each, and the rest share the darkest. An unknown count is the least of all. */
static void choose_shades(Chart *chart, const bilin_sweep *sweep) {
    Group *shades = &chart->groups[FIRST_SHADE];
    for (long last = LONG_MIN; chart->shade_count < SHADE_COUNT;) {
        Group shade = {.low = LONG_MAX, .high = LONG_MIN};
        for (size_t i = 0; i < sweep->point_count; i++) {
            const long count = sweep->points[i].unstable_roots;
            if (is_counted(&sweep->points[i]) && count > last) {
                shade.low = count < shade.low ? count : shade.low;
                shade.high = count > shade.high ? count : shade.high;
            }
        }
        if (shade.low > shade.high)
            return;
        if (chart->shade_count + 1 < SHADE_COUNT)
            shade.high = shade.low;
        last = shade.high;
        shades[chart->shade_count++] = shade;
    }
}

static void name_groups(Scope *scope, Chart *chart) {
    static const int ramp[SHADE_COUNT] = {0xFEEDDE, 0xFDD0A2, 0xFDAE6B, 0xFD8D3C, 0xE6600F, 0xB84403, 0x7F2704};
    Group *groups = chart->groups;
    groups[STABLE] = (Group){.pen = {.colour = BLUE, .letter = '#'}, .name = "stable", .mark = "stable"};
    groups[MARGINAL] = (Group){.pen = {.colour = SKY_BLUE, .letter = 'm'}, .name = "marginal", .mark = "marginal"};
    groups[UNDECIDED] = (Group){.pen = {.colour = LIGHT_GREY, .letter = '?'}, .name = "undecided", .mark = "?"};
    groups[ENDLESS] =
        (Group){.pen = {.colour = INK, .letter = '!'}, .name = "infinitely many unstable roots", .mark = "∞"};
    for (size_t i = 0; i < chart->shade_count; i++) {
        Group *shade = &groups[FIRST_SHADE + i];
        const bool single = shade->low == shade->high && shade->low >= 0 && shade->low <= 9;
        const size_t step = chart->shade_count <= 3 ? 2 * i + 1 : i + (chart->shade_count < SHADE_COUNT);
        shade->pen = (Pen){.colour = ramp[step], .letter = single ? (char)('0' + shade->low) : (char)('a' + i)};
        shade->mark = text_format(scope, "%ld%s", shade->low, shade->low < shade->high ? "+" : "");
        shade->name = text_format(scope, "%s unstable root%s", shade->mark, shade->high == 1 ? "" : "s");
        if (shade->low < 0)
            shade->name = shade->mark = "unstable";
    }
}

static unsigned char group_of(const Chart *chart, const bilin_sweep_point *point) {
    if (point->verdict != BILIN_UNSTABLE)
        return point->verdict == BILIN_STABLE ? STABLE : point->verdict == BILIN_MARGINAL ? MARGINAL : UNDECIDED;
    if (!is_counted(point))
        return ENDLESS;
    unsigned char group = FIRST_SHADE;
    while (chart->groups[group].high < point->unstable_roots)
        group++;
    return group;
}

/* The cells' centres run from one end of the axis to the other. */
static size_t cell_at(const Chart *chart, int axis, double share) {
    return (size_t)lround(fmin(fmax(share, 0), 1) * (double)(chart->sizes[axis] - 1));
}

static double cell_edge(const Chart *chart, int axis, size_t cell) {
    const size_t size = chart->sizes[axis];
    return axis_value(&chart->axes[axis], cell == 0 ? 0 : cell == size ? 1 : ((double)cell - 0.5) / (double)(size - 1));
}

static unsigned char *cell_of(const Chart *chart, Point share) {
    return &chart->cells[cell_at(chart, 0, share.x) * chart->sizes[1] + cell_at(chart, 1, share.y)];
}

static Chart make_chart(Scope *scope, const bilin_sweep *sweep, const Axis axes[2]) {
    Chart chart = {.axes = axes};
    for (int axis = 0; axis < 2; axis++)
        chart.sizes[axis] = (size_t)fmin(fmax((double)sweep->axes[axis].count, 1), CELL_LIMIT);
    chart.cells = NEW(scope, unsigned char, chart.sizes[0] * chart.sizes[1]);
    choose_shades(&chart, sweep);
    name_groups(scope, &chart);
    for (size_t i = 0; i < sweep->point_count; i++) {
        const bilin_sweep_point *point = &sweep->points[i];
        const unsigned char group = group_of(&chart, point);
        *cell_of(&chart, (Point){axis_share(&axes[0], point->values[0]), axis_share(&axes[1], point->values[1])}) =
            group;
        chart.groups[group].present = true;
    }
    return chart;
}

/* One box for each run of like cells in a column. */
static void shade_cells(Panel *panel, const Chart *chart) {
    for (size_t column = 0; column < chart->sizes[0]; column++) {
        const unsigned char *cells = &chart->cells[column * chart->sizes[1]];
        for (size_t first = 0, end = 0; first < chart->sizes[1]; first = end) {
            while (end < chart->sizes[1] && cells[end] == cells[first])
                end++;
            const Box box = {cell_edge(chart, 0, column), cell_edge(chart, 1, first), cell_edge(chart, 0, column + 1),
                             cell_edge(chart, 1, end)};
            if (cells[first] != ABSENT)
                panel_shade(panel, box, chart->groups[cells[first]].pen.colour);
        }
    }
}

static Point probe_share(int column, int row) {
    return (Point){(column + 0.5) / PROBES, (row + 0.5) / PROBES};
}

/* How many rings of probes around this one lie in its group. */
static int room_around(const Chart *chart, int column, int row) {
    const unsigned char group = *cell_of(chart, probe_share(column, row));
    for (int reach = 1;; reach++) {
        if (column < reach || row < reach || column + reach >= PROBES || row + reach >= PROBES)
            return reach - 1;
        for (int i = -reach; i <= reach; i++)
            for (int side = -reach; side <= reach; side += 2 * reach)
                if (*cell_of(chart, probe_share(column + i, row + side)) != group ||
                    *cell_of(chart, probe_share(column + side, row + i)) != group)
                    return reach - 1;
    }
}

/* Writes each group's mark where it has the most room. */
static void write_marks(Panel *panel, const Chart *chart) {
    double most[GROUP_COUNT] = {0};
    Point best[GROUP_COUNT] = {{0}};
    for (int column = 0; column < PROBES; column++)
        for (int row = 0; row < PROBES; row++) {
            const Point share = probe_share(column, row);
            const int group = *cell_of(chart, share);
            const double room =
                room_around(chart, column, row) - hypot(share.x - 0.5, share.y - 0.5); /* ties go to the middle */
            if (room > most[group]) {
                most[group] = room;
                best[group] = (Point){axis_value(&panel->x, share.x), axis_value(&panel->y, share.y)};
            }
        }
    const double probe_width = (panel->frame.right - panel->frame.left) / PROBES;
    for (int group = STABLE; group < GROUP_COUNT; group++) {
        const Group *about = &chart->groups[group];
        const bool dark = (about->pen.colour >> 8 & 0xFF) < 0x80; /* by its green, which carries most of the light */
        if (most[group] > 0 &&
            (2 * ceil(most[group]) + 1) * probe_width > figure_text_width(panel->figure, about->mark))
            panel_label(panel, best[group], dark ? WHITE : INK, about->mark);
    }
}

static void write_letters(Panel *panel, const Chart *chart) {
    const Box frame = panel->frame;
    const int columns = (int)((frame.right - frame.left) / CELL_WIDTH),
              rows = (int)((frame.top - frame.bottom) / LINE_HEIGHT);
    for (int row = 1; row < rows; row++) {
        char *line = NEW(panel->scope, char, (size_t)columns);
        for (int column = 1; column < columns; column++) {
            const unsigned char group = *cell_of(chart, (Point){(double)column / columns, (double)row / rows});
            line[column - 1] = group == ABSENT ? ' ' : chart->groups[group].pen.letter;
        }
        figure_write(panel->figure, (Point){frame.left + CELL_WIDTH + 1, frame.bottom + LINE_HEIGHT * row + 1}, line,
                     INK, "left");
    }
}

void plot_chart(Scope *scope, const bilin_sweep *sweep, const Axis axes[2], const bilin_canvas *canvas) {
    Figure *figure = figure_start(scope, canvas, "Stability chart", WIDTH, HEIGHT);
    const Chart chart = make_chart(scope, sweep, axes);
    for (const Group *group = chart.groups; group < chart.groups + GROUP_COUNT; group++)
        if (group->present)
            figure_legend(figure, group->pen, group->name);
    Panel *panel = panel_start(figure, figure_lay_out(figure), (PanelPlan){.x = axes[0], .y = axes[1]});
    if (figure->terminal) {
        write_letters(panel, &chart);
    } else {
        shade_cells(panel, &chart);
        write_marks(panel, &chart);
    }
    panel_finish(panel);
    figure_finish(figure);
}
