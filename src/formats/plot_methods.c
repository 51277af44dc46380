/* The methods: where in the plane of p h a mode exp(p t) decays, and by how much one step damps it. */
#include "formats/panel.h"

enum {
    WIDTH = 1000,
    HEIGHT = 860,
    GRID_COLUMNS = 4,
    GRID_ROWS = 2,
    STRIPS = 240, /* of a region: about one a pixel */
    PROBES = 60,  /* along a strip; no region has a part that is narrower */
    BISECTIONS = 12,
    SEARCHED_REACH = 40, /* every boundary crosses the real axis nearer than this */
    CURVE_POINTS = 400
};

static const double REGIONS_SHARE = 0.6; /* of the height */
static const double LEAST_REACH = 3;

/* The methods after these map a pole p to exp(p h) exactly, and share one picture. */
static const bilin_method shown[] = {BILIN_TUSTIN, BILIN_BACKWARD_EULER, BILIN_BDF2,  BILIN_RADAU3,
                                     BILIN_RADAU5, BILIN_LOBATTO4,       BILIN_EULER, BILIN_ZOH};

static const char *name_of(bilin_method method) {
    return method == BILIN_ZOH ? "zoh, foh, matched, impulse" : bilin_method_describe(method)->name;
}

static Pen pen_for(size_t index) {
    return shown[index] == BILIN_ZOH ? (Pen){.colour = LIGHT_GREY, .width = 4, .letter = '.'} : figure_curve_pen(index);
}

static bool decays(bilin_method method, double re, double im) {
    return bilin_method_growth(method, (bilin_complex){re, im}) < 1;
}

/* Half the side of a square that shows all of the region's bounded part. */
static double reach_of(bilin_method method) {
    double reach = LEAST_REACH;
    for (int i = 1; i < SEARCHED_REACH; i++)
        if (decays(method, i - 0.5, 0) != decays(method, i + 0.5, 0))
            reach = fmax(reach, 1.25 * i);
    return reach;
}

static double find_edge(bilin_method method, double re, double low, double high) {
    const bool below = decays(method, re, low);
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(decays(method, re, middle) == below ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

static void shade_strip(Panel *panel, bilin_method method, double left, double right) {
    const double re = (left + right) / 2;
    double start = panel->y.range.low, last = start;
    for (int i = 1; i <= PROBES; i++) {
        const double im = axis_value(&panel->y, (double)i / PROBES);
        const bool was = decays(method, re, last), is = decays(method, re, im);
        const double edge = was != is ? find_edge(method, re, last, im) : im;
        if (was && (!is || i == PROBES))
            panel_shade(panel, (Box){left, start, right, edge}, PALE_BLUE);
        start = was ? start : edge;
        last = im;
    }
}

static void draw_region(Figure *figure, Box area, bilin_method method, bool leftmost, bool lowest) {
    const double reach = reach_of(method);
    const PanelPlan plan = {.x = {.range = {-reach, reach}, .label = lowest ? "Real part of ph" : NULL},
                            .y = {.range = {-reach, reach}, .label = leftmost ? "Imaginary part of ph" : NULL},
                            .heading = name_of(method),
                            .same_scale = true,
                            .number_length = 3};
    Panel *panel = panel_start(figure, area, plan);
    const Range x = panel->x.range, y = panel->y.range;
    for (int i = 0; i < STRIPS; i++)
        shade_strip(panel, method, axis_value(&panel->x, (double)i / STRIPS),
                    axis_value(&panel->x, (i + 1.0) / STRIPS));
    panel_segment(panel, (Point){x.low, 0}, (Point){x.high, 0}, (Pen){.colour = GREY, .width = 0.8});
    panel_segment(panel, (Point){0, y.low}, (Point){0, y.high}, (Pen){.colour = GREY, .width = 0.8});
    panel_finish(panel);
}

/* The first column and the last row are larger by the room that their labels take. */
static void draw_regions(Figure *figure, Box area) {
    const double label = 1.5 * LINE_HEIGHT;
    const double width = (area.right - area.left - label) / GRID_COLUMNS,
                 height = (area.top - area.bottom - label) / GRID_ROWS;
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        const size_t column = i % GRID_COLUMNS, row = i / GRID_COLUMNS;
        const double left = area.left + label + width * (double)column, top = area.top - height * (double)row;
        const bool lowest = row + 1 == GRID_ROWS;
        draw_region(figure,
                    (Box){column == 0 ? area.left : left, lowest ? area.bottom : top - height, left + width, top},
                    shown[i], column == 0, lowest);
    }
}

static void draw_damping(Figure *figure, Box area, bool oscillating) {
    const PanelPlan plan = {.x = {.range = {0.1, 1000},
                                  .kind = AXIS_LOGARITHMIC,
                                  .label = oscillating ? "ωh, for p = jω" : "−ph, for a real pole p"},
                            .y = {.range = {-0.04, 1.25}, .label = "Growth in one step"},
                            .heading = oscillating ? "An undamped oscillation" : "A decaying mode"};
    Panel *panel = panel_start(figure, area, plan);
    for (size_t k = COUNT_OF(shown); k-- > 0;) {
        double x[CURVE_POINTS], y[CURVE_POINTS];
        for (int i = 0; i < CURVE_POINTS; i++) {
            x[i] = axis_value(&panel->x, i / (CURVE_POINTS - 1.0));
            y[i] = bilin_method_growth(shown[k], oscillating ? (bilin_complex){0, x[i]} : (bilin_complex){-x[i], 0});
        }
        panel_curve(panel, x, y, CURVE_POINTS, pen_for(k));
    }
    panel_finish(panel);
}

/* A terminal has room for one panel only. */
static void draw(Scope *scope, const bilin_canvas *canvas) {
    Figure *figure = figure_start(scope, canvas, "Stability and damping of the methods", WIDTH, HEIGHT);
    if (!figure->terminal)
        figure_remark(figure, "A mode exp(pt), run at a step h, decays where ph lies in the shaded region.");
    for (size_t k = 0; k < COUNT_OF(shown); k++)
        figure_legend(figure, pen_for(k),
                      shown[k] == BILIN_ZOH ? text_format(scope, "exact: %s", name_of(shown[k])) : name_of(shown[k]));
    const Box area = figure_lay_out(figure);
    if (figure->terminal) {
        draw_damping(figure, area, false);
    } else {
        const double divide = area.top - REGIONS_SHARE * (area.top - area.bottom),
                     middle = (area.left + area.right) / 2;
        draw_regions(figure, (Box){area.left, divide, area.right, area.top});
        draw_damping(figure, (Box){area.left, area.bottom, middle - CELL_WIDTH, divide - CELL_WIDTH}, false);
        draw_damping(figure, (Box){middle + CELL_WIDTH, area.bottom, area.right, divide - CELL_WIDTH}, true);
    }
    figure_finish(figure);
}

bilin_status bilin_plot_methods(const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw(&scope, canvas);
    return scope_close(&scope);
}
