/* Frequency responses: magnitude over phase. */
#include "base/argument.h"
#include "formats/panel.h"

enum {
    WIDTH = 900,
    HEIGHT = 620,
    MARKED_POINTS = 30, /* so few points were asked for one by one */
    NUMBER_LENGTH = 6,  /* "−1080" and some room */
    PROBES = 100,       /* frequencies at which the bulk of a curve is measured */
    PEAK_DB = 100,      /* how far above that bulk, */
    NOTCH_DB = 40,      /* and below it, the axis follows a pole or a zero on the imaginary axis */
    LEAST_DB_RANGE = 2, /* an all-pass should look flat, not show its rounding errors */
    LEAST_PHASE_RANGE = 10
};

typedef struct Overlay {
    const bilin_bode *const *curves;
    const char *const *labels;
    size_t count;
} Overlay;

static Range frequency_range(const Overlay *overlay) {
    Range range = EMPTY_RANGE;
    for (size_t k = 0; k < overlay->count; k++)
        for (size_t i = 0; i < overlay->curves[k]->count; i++)
            if (overlay->curves[k]->w[i] > 0)
                range_include(&range, overlay->curves[k]->w[i]);
    for (size_t k = 0; k < overlay->count; k++) { /* a curve that ends at the Nyquist frequency shows that mark */
        const double nyquist = M_PI / overlay->curves[k]->step;
        if (nyquist > range.high / 1.2 && nyquist < 1.2 * range.high)
            range.high = 1.25 * nyquist;
    }
    return range_pad_logarithmic(range, 0);
}

static Range at_least(Range range, double width) {
    const double extra = fmax(width - (range.high - range.low), 0) / 2;
    return range_pad(range.low <= range.high ? (Range){range.low - extra, range.high + extra} : range, 0.06, 0.06);
}

static Range magnitude_range(const Overlay *overlay, const Axis *w) {
    Range all = EMPTY_RANGE, bulk = EMPTY_RANGE;
    for (size_t k = 0; k < overlay->count; k++) {
        const bilin_bode *curve = overlay->curves[k];
        for (size_t i = 0; i < curve->count; i++) {
            if (curve->w[i] > 0)
                range_include(&all, curve->db[i]);
            const bool before_probe = i + 1 < curve->count && floor(PROBES * axis_share(w, curve->w[i])) <
                                                                  floor(PROBES * axis_share(w, curve->w[i + 1]));
            if (curve->w[i] > 0 && (before_probe || curve->count <= MARKED_POINTS))
                range_include(&bulk, curve->db[i]);
        }
    }
    if (bulk.low <= bulk.high)
        all = (Range){fmax(all.low, bulk.low - NOTCH_DB), fmin(all.high, bulk.high + PEAK_DB)};
    return at_least(all, LEAST_DB_RANGE);
}

/* A discrete model of a delay turns without end near the Nyquist frequency, and is let run off the axis there. */
static Range phase_range(const Overlay *overlay) {
    Range all = EMPTY_RANGE, bulk = EMPTY_RANGE;
    for (size_t k = 0; k < overlay->count; k++) {
        const bilin_bode *curve = overlay->curves[k];
        for (size_t i = 0; i < curve->count; i++) {
            if (curve->w[i] > 0)
                range_include(&all, curve->phase[i]);
            if (curve->w[i] > 0 && (curve->w[i] * curve->step < 2 * M_PI / 3 || curve->count <= MARKED_POINTS))
                range_include(&bulk, curve->phase[i]);
        }
    }
    if (bulk.low <= bulk.high)
        all.low = fmax(all.low, bulk.low - fmax(360, (bulk.high - bulk.low) / 2));
    return at_least(all, LEAST_PHASE_RANGE);
}

static Pen pen_for(const Overlay *overlay, size_t index) {
    Pen pen = figure_curve_pen(index);
    if (overlay->curves[index]->count <= MARKED_POINTS) {
        pen.marker = DOT;
        pen.size = 0.8;
    }
    return pen;
}

static void mark_nyquist_frequencies(Panel *panel, const Overlay *overlay, bool named) {
    for (size_t k = 0; k < overlay->count; k++) {
        const double step = overlay->curves[k]->step, w = M_PI / step;
        bool repeated = false;
        for (size_t j = 0; j < k; j++)
            repeated = repeated || overlay->curves[j]->step == step;
        if (step <= 0 || repeated)
            continue;
        const Pen pen = {.colour = figure_curve_pen(k).colour, .width = 1.3, .dash = DOTTED, .letter = '.'};
        panel_segment(panel, (Point){w, panel->y.range.low}, (Point){w, panel->y.range.high}, pen);
        if (named)
            panel_annotate(panel, (Point){w, axis_value(&panel->y, 0.88)}, (Point){-1, 0}, pen.colour,
                           text_format(panel->scope, "Nyquist frequency\n%s", figure_frequency(panel->figure, w, 4)));
    }
}

/* `level` is the line that the margins are read from. Discrete curves go over continuous ones. */
static void draw_panel(Panel *panel, const Overlay *overlay, bool magnitude) {
    const double level = magnitude ? 0 : -180;
    panel_segment(panel, (Point){panel->x.range.low, level}, (Point){panel->x.range.high, level},
                  (Pen){.colour = GREY, .width = 1, .letter = '.'});
    mark_nyquist_frequencies(panel, overlay, magnitude);
    for (int discrete = 0; discrete < 2; discrete++)
        for (size_t k = 0; k < overlay->count; k++) {
            const bilin_bode *curve = overlay->curves[k];
            if ((curve->step > 0) == discrete)
                panel_curve(panel, curve->w, magnitude ? curve->db : curve->phase, curve->count, pen_for(overlay, k));
        }
    panel_finish(panel);
}

static void draw(Scope *scope, const Overlay *overlay, const bilin_canvas *canvas) {
    if (overlay->count == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no frequency response to plot");
    for (size_t k = 0; k < overlay->count; k++)
        check_not_null(scope, overlay->curves[k], "frequency response");
    Figure *figure = figure_start(scope, canvas, "Bode plot", WIDTH, HEIGHT);
    for (size_t k = 0; k < overlay->count && overlay->count > 1; k++)
        figure_legend(figure, pen_for(overlay, k), figure_curve_label(scope, overlay->labels, k));
    Box upper = figure_lay_out(figure), lower = upper;
    upper.bottom = lower.top = (upper.bottom + upper.top) / 2 + LINE_HEIGHT;
    if (figure->terminal) /* a row for the lower panel's label */
        lower.top -= LINE_HEIGHT;
    const Axis w = figure_frequency_axis(figure, frequency_range(overlay));
    PanelPlan plan = {.x = axis_unnumbered(w), .number_length = NUMBER_LENGTH};
    plan.y = (Axis){.range = magnitude_range(overlay, &plan.x), .label = "Magnitude (dB)"};
    draw_panel(panel_start(figure, upper, plan), overlay, true);
    plan.x = w;
    plan.y = (Axis){.range = phase_range(overlay), .kind = AXIS_DEGREES, .label = "Phase (degrees)"};
    draw_panel(panel_start(figure, lower, plan), overlay, false);
    figure_finish(figure);
}

bilin_status bilin_plot_bode(const bilin_bode *const *curves, const char *const *labels, size_t count,
                             const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw(&scope, &(Overlay){curves, labels, count}, canvas);
    return scope_close(&scope);
}
