/* Pole maps and root loci. Where the roots' sizes span many decades, a part v is drawn at asinh(v / knee): that is
 * linear near zero and logarithmic far from it, on both sides. */
#include "formats/plot_roots.h"

#include "base/argument.h"
#include "formats/panel.h"

#include <string.h>

enum {
    WIDTH = 860,
    HEIGHT = 580,
    NAMED_POLES = 8,      /* with more, their values would hide them */
    JOINED_ROOTS = 64,    /* matching costs the square of this at each point */
    JOINED_POINTS = 1000, /* with more, the dots are a line already */
    JOINED_PIXELS = 120,  /* a root that moves further in one step may be another root */
    SIDE_TICKS = 5
};

static const double WIDE_SPAN = 100; /* on linear axes, roots this much smaller than the largest fall together */

typedef struct Plane {
    bool discrete;
    Range re, im;
    double knee; /* 0 for linear axes */
} Plane;

typedef struct Spots {
    LIST(double) x, y, values;
} Spots;

static const Pen boundary_pen = {.colour = GREY, .width = 1.1, .letter = '.'};

static Plane plane_start(bool discrete) {
    const Range least = {discrete ? -1 : 0, discrete ? 1 : 0};
    return (Plane){.discrete = discrete, .re = least, .im = least};
}

static void plane_include(Plane *plane, const bilin_complex *roots, size_t count) {
    for (size_t i = 0; i < count; i++) {
        range_include(&plane->re, roots[i].re);
        range_include(&plane->im, roots[i].im);
        range_include(&plane->im, -roots[i].im);
    }
}

/* Stretches the axes if these roots, which occur together, differ widely in size. */
static void plane_weigh(Plane *plane, const bilin_complex *roots, size_t count) {
    Range sizes = EMPTY_RANGE;
    for (size_t i = 0; i < count; i++)
        if (roots[i].re != 0 || roots[i].im != 0)
            range_include(&sizes, hypot(roots[i].re, roots[i].im));
    if (!plane->discrete && sizes.high > WIDE_SPAN * sizes.low)
        plane->knee = pow(10, floor(log10(fmax(sizes.low, sizes.high * 1e-100)))) / 2;
}

static double place(const Plane *plane, double part) {
    return plane->knee > 0 ? asinh(part / plane->knee) : part;
}

static Point place_root(const Plane *plane, bilin_complex root) {
    return (Point){place(plane, root.re), place(plane, root.im)};
}

static Ticks stretched_ticks(Scope *scope, const Plane *plane, Range range) {
    Ticks ticks = {0};
    PUSH(scope, ticks, (Tick){0, "0"});
    const int first = (int)lround(log10(2 * plane->knee)), decades = (int)((range.high - range.low) / M_LN10) + 1;
    const int stride = (decades + 2 * SIDE_TICKS - 1) / (2 * SIDE_TICKS);
    for (int exponent = first + stride - 1; exponent <= first + decades; exponent += stride) {
        const double at = place(plane, pow(10, exponent));
        PUSH(scope, ticks, (Tick){at, shown_power(scope, exponent)});
        PUSH(scope, ticks, (Tick){-at, text_format(scope, "−%s", shown_power(scope, exponent))});
    }
    return ticks;
}

/* The imaginary axis is always in view, with a little of each side. */
static PanelPlan plan_axes(Scope *scope, const Plane *plane) {
    Range x = {place(plane, plane->re.low), place(plane, plane->re.high)};
    Range y = {place(plane, plane->im.low), place(plane, plane->im.high)};
    const double width = x.high - x.low, height = y.high - y.low;
    if (width < 1e-6 * height) /* only rounding errors part the roots from the axis */
        x = (Range){-height / 2, height / 2};
    if (height < 1e-6 * width)
        y = (Range){-width / 4, width / 4};
    const double pad = plane->discrete ? 0.06 : 0.12;
    PanelPlan plan = {.x = {.range = range_pad(x, pad, pad), .label = "Real part (1/s)"},
                      .y = {.range = range_pad(y, pad, pad), .label = "Imaginary part (rad/s)"},
                      .same_scale = plane->discrete};
    if (plane->discrete) {
        plan.x.label = "Real part of z";
        plan.y.label = "Imaginary part of z";
    } else if (plane->knee > 0) {
        plan.x.label = "Real part (1/s); both axes are logarithmic away from 0";
        plan.x.ticks = stretched_ticks(scope, plane, plan.x.range);
        plan.y.ticks = stretched_ticks(scope, plane, plan.y.range);
    }
    return plan;
}

static Panel *start_plane(Figure *figure, const Plane *plane, PanelPlan plan) {
    figure_legend(figure, (Pen){.colour = PALE_VERMILION},
                  plane->discrete ? "unstable: outside the unit circle" : "unstable half-plane");
    Panel *panel = panel_start(figure, figure_lay_out(figure), plan);
    const Range x = panel->x.range, y = panel->y.range;
    panel_shade(panel, (Box){plane->discrete ? x.low : 0, y.low, x.high, y.high}, PALE_VERMILION);
    if (plane->discrete) {
        panel_shade_disc(panel, 1, WHITE);
        panel_arc(panel, 1, 0, 2 * M_PI, boundary_pen);
    }
    const Pen axes = {.colour = LIGHT_GREY, .width = 1};
    panel_segment(panel, (Point){x.low, 0}, (Point){x.high, 0}, axes);
    panel_segment(panel, (Point){0, y.low}, (Point){0, y.high}, plane->discrete ? axes : boundary_pen);
    return panel;
}

static void add_spots(Scope *scope, Spots *spots, const Plane *plane, const bilin_complex *roots, size_t count,
                      double value) {
    for (size_t i = 0; i < count; i++) {
        PUSH(scope, spots->x, place(plane, roots[i].re));
        PUSH(scope, spots->y, place(plane, roots[i].im));
        PUSH(scope, spots->values, value);
    }
}

static void draw_roots(Panel *panel, const Plane *plane, const bilin_complex *roots, size_t count, Pen pen) {
    Spots spots = {0};
    add_spots(panel->scope, &spots, plane, roots, count, 0);
    panel_markers(panel, spots.x.items, spots.y.items, NULL, spots.x.count, pen);
}

/* Writes the value of each pole on or above the real axis, once for all that are equal to it. */
static void name_poles(Panel *panel, const Plane *plane, const bilin_roots *roots) {
    Scope *scope = panel->scope;
    LIST(Annotation) names = {0};
    size_t repeats[NAMED_POLES + 1] = {0};
    for (size_t i = 0; i < roots->count; i++) {
        const bilin_complex root = roots->roots[i];
        if (root.im < 0)
            continue;
        const char *text = shown_number(scope, root.re, 4);
        if (root.im > 0)
            text = text_format(scope, "%s%s%sj", root.re == 0 ? "" : text, root.re == 0 ? "±" : " ± ",
                               shown_number(scope, root.im, 4));
        size_t j = 0;
        while (j < names.count && strcmp(names.items[j].text, text) != 0)
            j++;
        if (j == NAMED_POLES)
            return;
        if (j == names.count)
            PUSH(scope, names, (Annotation){.anchor = place_root(plane, root), .text = text});
        repeats[j]++;
    }
    for (size_t j = 0; j < names.count; j++)
        panel_annotate(panel, names.items[j].anchor, (Point){-0.3, 1}, INK,
                       repeats[j] == 1 ? names.items[j].text
                                       : text_format(scope, "%s (×%zu)", names.items[j].text, repeats[j]));
}

static void draw_map(Scope *scope, const bilin_roots *roots, const bilin_canvas *canvas) {
    check_not_null(scope, roots, "list of roots");
    Figure *figure = figure_start(scope, canvas, "Poles", WIDTH, HEIGHT);
    const Pen pen = {.colour = BLUE, .marker = CROSS, .size = roots->count > JOINED_ROOTS ? 1 : 1.6, .letter = 'x'};
    if (roots->count == 0)
        figure_remark(figure, "No pole was found.");
    if (!roots->complete)
        figure_remark(figure, "Other poles further to the right could not be ruled out.");
    figure_legend(figure, pen, "pole");
    Plane plane = plane_start(roots->discrete);
    plane_include(&plane, roots->roots, roots->count);
    plane_weigh(&plane, roots->roots, roots->count);
    Panel *panel = start_plane(figure, &plane, plan_axes(scope, &plane));
    draw_roots(panel, &plane, roots->roots, roots->count, pen);
    name_poles(panel, &plane, roots);
    panel_finish(panel);
    figure_finish(figure);
}

bilin_status bilin_plot_roots(const bilin_roots *roots, const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw_map(&scope, roots, canvas);
    return scope_close(&scope);
}

static double distance(bilin_complex a, bilin_complex b) {
    return hypot(a.re - b.re, a.im - b.im);
}

static double least_distance(bilin_complex root, const bilin_sweep_point *point) {
    double least = INFINITY;
    for (size_t i = 0; i < point->root_count; i++)
        least = fmin(least, distance(root, point->roots[i]));
    return least;
}

/* Joins two roots of neighbouring points if each is the other's nearest. Where that is in doubt, a gap is left. */
static void join_roots(Panel *panel, const Plane *plane, const bilin_sweep_point *from, const bilin_sweep_point *to,
                       Spots *lines) {
    for (size_t i = 0; i < from->root_count; i++) {
        const double least = least_distance(from->roots[i], to);
        for (size_t j = 0; j < to->root_count; j++) {
            if (distance(from->roots[i], to->roots[j]) > least || least_distance(to->roots[j], from) < least)
                continue;
            const Point a = panel_pixel(panel, place_root(plane, from->roots[i]));
            const Point b = panel_pixel(panel, place_root(plane, to->roots[j]));
            if (hypot(b.x - a.x, b.y - a.y) < JOINED_PIXELS)
                add_spots(panel->scope, lines, plane, (const bilin_complex[]){from->roots[i], to->roots[j], {NAN, NAN}},
                          3, 0);
        }
    }
}

static void draw_paths(Panel *panel, const Plane *plane, const bilin_sweep *sweep) {
    Spots lines = {0}, dots = {0};
    const bool joined = sweep->axis_count == 1 && sweep->point_count <= JOINED_POINTS;
    for (size_t i = 0; i < sweep->point_count; i++) {
        const bilin_sweep_point *point = &sweep->points[i];
        if (joined && i > 0 && point->root_count <= JOINED_ROOTS && point[-1].root_count <= JOINED_ROOTS)
            join_roots(panel, plane, point - 1, point, &lines);
        add_spots(panel->scope, &dots, plane, point->roots, point->root_count, point->values[sweep->axis_count - 1]);
    }
    panel_curve(panel, lines.x.items, lines.y.items, lines.x.count, (Pen){.colour = LIGHT_GREY, .width = 1.3});
    panel_markers(panel, dots.x.items, dots.y.items, dots.values.items, dots.x.count,
                  (Pen){.marker = DOT, .size = 0.65, .letter = '*', .by_value = true});
}

void plot_locus(Scope *scope, const bilin_sweep *sweep, Axis parameter, const bilin_canvas *canvas) {
    Figure *figure = figure_start(scope, canvas, "Root locus", WIDTH, HEIGHT);
    const bilin_sweep_point *ends[] = {sweep->points, &sweep->points[sweep->point_count - 1]};
    const Pen pens[] = {{.colour = INK, .marker = CROSS, .size = 1.6, .letter = 'x'},
                        {.colour = INK, .marker = OPEN_SQUARE, .size = 1.5, .letter = 'o'}};
    for (size_t k = 0; k < 2 && sweep->axis_count == 1; k++)
        figure_legend(figure, pens[k],
                      text_format(scope, "%s = %s", parameter.label, shown_number(scope, ends[k]->values[0], 4)));
    Plane plane = plane_start(sweep->discrete);
    for (size_t i = 0; i < sweep->point_count; i++)
        plane_include(&plane, sweep->points[i].roots, sweep->points[i].root_count);
    plane_weigh(&plane, ends[1]->roots, ends[1]->root_count);
    PanelPlan plan = plan_axes(scope, &plane);
    plan.colours = parameter;
    Panel *panel = start_plane(figure, &plane, plan);
    draw_paths(panel, &plane, sweep);
    for (size_t k = 0; k < 2 && sweep->axis_count == 1; k++)
        draw_roots(panel, &plane, ends[k]->roots, ends[k]->root_count, pens[k]);
    panel_finish(panel);
    figure_finish(figure);
}
