/* Nyquist plots. Where the curve is large, a magnitude r above 1 is drawn at the radius 1 + k log(1 + (r - 1)/k).
 * That is logarithmic far out, joins the inside of the unit circle without a kink, and keeps every angle, so it changes
 * neither the encirclements nor the phase margin. */
#include "base/argument.h"
#include "formats/panel.h"

enum {
    WIDTH = 860,
    HEIGHT = 660,
    PIECE_LIMIT = 400,    /* of one step of the curve, however far its phase turns */
    POINT_LIMIT = 200000, /* past this, a spiral is already solid */
    ARROW_GAP = 240,      /* pixels of curve for each arrowhead */
    ARROW_LIMIT = 5,
    ARROW_ROOM = 50, /* pixels around an arrowhead that are kept free of others, where a curve retraces itself */
    RING_LIMIT = 5,
    BISECTIONS = 40
};

static const double LINEAR_LIMIT = 6;   /* beyond this magnitude, the unit circle would be too small to read */
static const double OUTER_RADIUS = 2.7; /* of the largest finite magnitude */
static const double INFINITY_GAP = 0.3;
static const double PIECE_LENGTH = 0.03; /* about four pixels */
static const double DEGREE = M_PI / 180;

static const Pen unit_circle_pen = {.colour = GREY, .width = 1.2, .dash = DASHED, .letter = '.'};

typedef struct Overlay {
    const bilin_nyquist *const *curves;
    const char *const *labels;
    size_t count;
} Overlay;

typedef struct Scale {
    double k; /* 0 if nothing is compressed */
    double largest;
    bool infinite;
} Scale;

typedef LIST(Point) Arrowheads;

typedef struct Trace {
    Scope *scope;
    LIST(double) x, y;
    double radius, angle; /* of the last point */
} Trace;

static double radius_of(const Scale *scale, double magnitude) {
    if (scale->k == 0 || magnitude <= 1)
        return magnitude;
    if (!is_drawable(magnitude))
        return radius_of(scale, scale->largest) + INFINITY_GAP;
    return 1 + scale->k * log1p((magnitude - 1) / scale->k);
}

static Scale choose_scale(const Overlay *overlay) {
    Scale scale = {0};
    for (size_t k = 0; k < overlay->count; k++)
        for (size_t i = 0; i < overlay->curves[k]->count; i++) {
            const double magnitude = overlay->curves[k]->magnitude[i];
            scale.infinite = scale.infinite || isinf(magnitude);
            scale.largest = is_drawable(magnitude) ? fmax(scale.largest, magnitude) : scale.largest;
        }
    if (!scale.infinite && scale.largest <= LINEAR_LIMIT)
        return scale;
    scale.largest = fmax(scale.largest, LINEAR_LIMIT);
    Range bracket = {0, 1};
    for (int i = 0; i < BISECTIONS; i++) {
        scale.k = (bracket.low + bracket.high) / 2;
        *(radius_of(&scale, scale.largest) < OUTER_RADIUS ? &bracket.low : &bracket.high) = scale.k;
    }
    return scale;
}

/* Goes on to a point along a spiral, which follows a frequency response better than a chord does. */
static void trace_to(Trace *trace, double radius, double angle) {
    if (!isfinite(radius) || !isfinite(angle))
        return;
    const double length = fabs(angle - trace->angle) * fmax(radius, trace->radius);
    const bool whole = trace->x.count == 0 || trace->x.count > POINT_LIMIT;
    const int pieces = whole ? 1 : (int)fmin(length / PIECE_LENGTH, PIECE_LIMIT) + 1;
    for (int left = pieces - 1; left >= 0; left--) {
        const double r = radius + (trace->radius - radius) * left / pieces;
        const double a = angle + (trace->angle - angle) * left / pieces;
        PUSH(trace->scope, trace->x, r * cos(a));
        PUSH(trace->scope, trace->y, r * sin(a));
    }
    trace->radius = radius;
    trace->angle = angle;
}

static Trace trace_curve(Scope *scope, const bilin_nyquist *curve, const Scale *scale) {
    Trace trace = {.scope = scope};
    for (size_t i = 0; i < curve->count; i++) {
        if (isnan(curve->magnitude[i]))
            continue;
        const double radius = radius_of(scale, curve->magnitude[i]);
        const bool pole = isinf(curve->magnitude[i]);
        trace_to(&trace, radius, DEGREE * curve->phase[pole && i > 0 ? i - 1 : i]);
        if (pole)
            trace_to(&trace, radius, DEGREE * curve->phase[i + 1 < curve->count ? i + 1 : i]);
    }
    return trace;
}

static double pixel_length(const Panel *panel, Point from, Point to) {
    const Point a = panel_pixel(panel, from), b = panel_pixel(panel, to);
    return isnan(from.x) || isnan(to.x) ? 0 : hypot(b.x - a.x, b.y - a.y);
}

static void add_arrowhead(Panel *panel, Arrowheads *drawn, Point from, Point at, Pen pen) {
    for (size_t i = 0; i < drawn->count; i++)
        if (pixel_length(panel, drawn->items[i], at) < ARROW_ROOM)
            return;
    PUSH(panel->scope, *drawn, at);
    panel_arrowhead(panel, from, at, pen);
}

/* Spreads arrowheads evenly along the path. They point backwards along a mirror image, as the frequency rises. */
static void add_arrowheads(Panel *panel, Arrowheads *drawn, Path path, Pen pen, bool mirrored) {
    double total = 0, covered = 0;
    for (size_t i = 1; i < path.count; i++)
        total += pixel_length(panel, path.items[i - 1], path.items[i]);
    const double gap = total / fmin(ceil(total / ARROW_GAP), ARROW_LIMIT);
    double next = 0.45 * gap;
    for (size_t i = 1; i < path.count && total > 2 * LINE_HEIGHT; i++) {
        const Point from = path.items[i - 1], to = path.items[i];
        const double length = pixel_length(panel, from, to);
        while (length > 0 && next < covered + length) {
            const double share = (next - covered) / length;
            const Point at = {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
            add_arrowhead(panel, drawn, mirrored ? to : from, at, pen);
            next += gap;
        }
        covered += length;
    }
}

static Pen mirror_pen(Pen pen) {
    return (Pen){.colour = pen.colour, .width = 1.6, .dash = DOTTED, .letter = '='};
}

static void draw_curve(Panel *panel, Arrowheads *drawn, const Trace *trace, Pen pen, bool mirrored) {
    double *y = NEW(panel->scope, double, trace->y.count);
    for (size_t i = 0; i < trace->y.count; i++)
        y[i] = mirrored ? -trace->y.items[i] : trace->y.items[i];
    add_arrowheads(panel, drawn, panel_curve(panel, trace->x.items, y, trace->x.count, pen), pen, mirrored);
}

/* The exponents of the rings are the multiples of this. */
static int ring_stride(const Scale *scale) {
    return (int)ceil(log10(scale->largest) / RING_LIMIT);
}

static void add_tick_pair(Scope *scope, Ticks *ticks, double radius, const char *text) {
    PUSH(scope, *ticks, (Tick){radius, text});
    PUSH(scope, *ticks, (Tick){-radius, text_format(scope, "−%s", text)});
}

/* Each ring but the unit circle, as a tick that holds its radius and its name. */
static Ticks list_rings(Scope *scope, const Scale *scale) {
    Ticks rings = {0};
    if (scale->k == 0)
        return rings;
    if (scale->largest < 100)
        PUSH(scope, rings, (Tick){radius_of(scale, 3), "3"});
    const int stride = ring_stride(scale);
    for (int exponent = stride; exponent <= log10(scale->largest) + 0.1; exponent += stride)
        PUSH(scope, rings, (Tick){radius_of(scale, pow(10, exponent)), shown_power(scope, exponent)});
    if (scale->infinite)
        PUSH(scope, rings, (Tick){radius_of(scale, INFINITY), "∞"});
    return rings;
}

static void draw_guides(Panel *panel, const Ticks *rings) {
    const Pen axes = {.colour = GREY, .width = 0.8};
    for (size_t i = 0; i < rings->count; i++)
        panel_arc(panel, rings->items[i].value, 0, 2 * M_PI, (Pen){.colour = LIGHT_GREY, .width = 0.7});
    panel_segment(panel, (Point){panel->x.range.low, 0}, (Point){panel->x.range.high, 0}, axes);
    panel_segment(panel, (Point){0, panel->y.range.low}, (Point){0, panel->y.range.high}, axes);
    panel_arc(panel, 1, 0, 2 * M_PI, unit_circle_pen);
}

/* Names each ring at the first of several angles that is free. */
static void name_rings(Panel *panel, const Ticks *rings) {
    static const double angles[] = {40, -40, 140, -140, 65, -65, 115, -115, 15, -15};
    for (size_t i = 0; i < rings->count && !panel->figure->terminal; i++) {
        bool named = false;
        for (size_t j = 0; j < 2 * COUNT_OF(angles) && !named; j++) {
            const double angle = DEGREE * angles[j / 2];
            const double radius = rings->items[i].value + (j % 2 == 0 ? 0 : INFINITY_GAP / 2);
            const bool outermost = i + 1 == rings->count; /* which an arc at infinity may cover */
            named = (j % 2 == 0 || outermost) &&
                    panel_label(panel, (Point){radius * cos(angle), radius * sin(angle)}, GREY, rings->items[i].text);
        }
    }
}

static void mark_margins(Panel *panel, const bilin_margins *margins, const Scale *scale) {
    Scope *scope = panel->scope;
    if (isfinite(margins->phase_margin)) {
        const double angle = M_PI + DEGREE * margins->phase_margin;
        const Point point = {cos(angle), sin(angle)};
        panel_segment(panel, (Point){0, 0}, point, (Pen){.colour = GREEN, .width = 1, .dash = DASHED});
        panel_arc(panel, 1, M_PI, angle, (Pen){.colour = GREEN, .width = 3});
        panel_marker(panel, point, (Pen){.colour = GREEN, .marker = DOT, .size = 1.2, .letter = 'P'});
        panel_annotate(panel, point, point, INK,
                       text_format(scope, "phase margin %s°\nat %s rad/s",
                                   shown_number(scope, margins->phase_margin, 3),
                                   shown_number(scope, margins->phase_margin_w, 3)));
    }
    if (isfinite(margins->gain_margin) && margins->gain_margin > 0) {
        const Point point = {-radius_of(scale, 1 / margins->gain_margin), 0};
        panel_segment(panel, (Point){-1, 0}, point, (Pen){.colour = ORANGE, .width = 3});
        panel_marker(panel, point, (Pen){.colour = ORANGE, .marker = SQUARE, .size = 1.1, .letter = 'G'});
        panel_annotate(panel, point, (Point){-1, 1}, INK,
                       text_format(scope, "gain margin %s (%s dB)\nat %s rad/s",
                                   shown_number(scope, margins->gain_margin, 3),
                                   shown_number(scope, 20 * log10(margins->gain_margin), 3),
                                   shown_number(scope, margins->gain_margin_w, 3)));
    }
}

static const char *shown_count(Scope *scope, long count) {
    return count == BILIN_COUNT_INFINITE ? "∞" : count < 0 ? "?" : text_format(scope, "%ld", count);
}

static const char *describe_counts(Scope *scope, const bilin_nyquist *curve, bool in_full) {
    const bool counted = curve->open_loop_unstable >= 0 && curve->closed_loop_unstable >= 0;
    const char *n = counted ? shown_number(scope, (double)curve->encirclements, 15) : "?";
    const char *p = shown_count(scope, curve->open_loop_unstable), *z = shown_count(scope, curve->closed_loop_unstable);
    const char *verdict = bilin_verdict_name(curve->verdict);
    if (!in_full)
        return text_format(scope, "N = %s, P = %s, Z = %s: %s", n, p, z, verdict);
    return text_format(scope,
                       "N = %s clockwise turns about −1, P = %s unstable poles, Z = N + P = %s: the closed loop is %s",
                       n, p, z, verdict);
}

static void describe(Figure *figure, const Overlay *overlay, const Scale *scale) {
    Scope *scope = figure->scope;
    if (overlay->count == 1) {
        figure_remark(figure, describe_counts(scope, overlay->curves[0], !figure->terminal));
        figure_legend(figure, figure_curve_pen(0), "ω > 0");
    }
    for (size_t k = 0; k < overlay->count && overlay->count > 1; k++)
        figure_legend(
            figure, figure_curve_pen(k),
            text_format(scope, "%s (%s)",
                        figure_fit_text(figure, figure_curve_label(scope, overlay->labels, k), figure->width / 2),
                        describe_counts(scope, overlay->curves[k], false)));
    figure_legend(figure, mirror_pen(overlay->count == 1 ? figure_curve_pen(0) : (Pen){.colour = GREY}), "ω < 0");
    figure_legend(figure, unit_circle_pen, "unit circle");
    if (figure->terminal)
        figure_legend(figure, (Pen){.letter = 'X'}, overlay->count == 1 ? "−1; P and G mark the margins" : "−1");
    else if (scale->k > 0)
        figure_legend(figure, (Pen){.colour = LIGHT_GREY, .width = 1}, "|L|, on a logarithmic scale above 1");
}

static PanelPlan plan_axes(Scope *scope, const Trace *traces, size_t count, const Ticks *rings) {
    Range x = {-1.5, 1}, y = {-1.2, 1.2}; /* with room for labels outside the unit circle */
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < traces[k].x.count; i++) {
            range_include(&x, traces[k].x.items[i]);
            range_include(&y, traces[k].y.items[i]);
            range_include(&y, -traces[k].y.items[i]);
        }
    PanelPlan plan = {.x = {.range = range_pad(x, 0.06, 0.06), .label = "Real part of L(jω)"},
                      .y = {.range = range_pad(y, 0.05, 0.05), .label = "Imaginary part of L(jω)"},
                      .same_scale = true,
                      .no_grid = rings->count > 0};
    if (rings->count == 0)
        return plan;
    Ticks ticks = {0};
    PUSH(scope, ticks, (Tick){0, "0"});
    add_tick_pair(scope, &ticks, 1, "1");
    for (size_t i = rings->count; i-- > 0;) /* the outer ones are kept where there is no room for all */
        add_tick_pair(scope, &ticks, rings->items[i].value, rings->items[i].text);
    plan.x.ticks = plan.y.ticks = ticks;
    const double outermost = rings->items[rings->count - 1].value;
    range_include(&x, outermost);
    range_include(&x, -outermost);
    plan.x.range = plan.y.range = range_pad(x, 0.05, 0.05);
    plan.x.label = "Real part of L(jω), compressed outside the unit circle";
    return plan;
}

static void draw(Scope *scope, const Overlay *overlay, const bilin_canvas *canvas) {
    if (overlay->count == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no Nyquist curve to plot");
    for (size_t k = 0; k < overlay->count; k++)
        check_not_null(scope, overlay->curves[k], "Nyquist curve");
    Figure *figure = figure_start(scope, canvas, "Nyquist plot", WIDTH, HEIGHT);
    const Scale scale = choose_scale(overlay);
    const Ticks rings = list_rings(scope, &scale);
    Trace *traces = NEW(scope, Trace, overlay->count);
    for (size_t k = 0; k < overlay->count; k++)
        traces[k] = trace_curve(scope, overlay->curves[k], &scale);
    describe(figure, overlay, &scale);
    Panel *panel = panel_start(figure, figure_lay_out(figure), plan_axes(scope, traces, overlay->count, &rings));
    draw_guides(panel, &rings);
    Arrowheads arrowheads = {0};
    for (size_t k = 0; k < overlay->count; k++)
        draw_curve(panel, &arrowheads, &traces[k], mirror_pen(figure_curve_pen(k)), true);
    for (size_t k = 0; k < overlay->count; k++)
        draw_curve(panel, &arrowheads, &traces[k], figure_curve_pen(k), false);
    panel_annotate(panel, (Point){-1, 0}, (Point){-1, 1}, INK, "−1");
    if (overlay->count == 1 && overlay->curves[0]->margins != NULL)
        mark_margins(panel, overlay->curves[0]->margins, &scale);
    panel_marker(panel, (Point){-1, 0}, (Pen){.colour = INK, .marker = PLUS, .size = 2, .letter = 'X'});
    name_rings(panel, &rings);
    panel_finish(panel);
    figure_finish(figure);
}

bilin_status bilin_plot_nyquist(const bilin_nyquist *const *curves, const char *const *labels, size_t count,
                                const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw(&scope, &(Overlay){curves, labels, count}, canvas);
    return scope_close(&scope);
}
