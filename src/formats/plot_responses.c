/* Time responses, with a step response's metrics marked. */
#include "base/argument.h"
#include "base/encoding.h"
#include "formats/panel.h"

#include <stdint.h>
#include <string.h>

enum { WIDTH = 900, HEIGHT = 500, MARKED_SAMPLES = 70 /* more markers than this would run together */ };

static const double SETTLING_BAND = 0.02, RISE_START = 0.1, RISE_END = 0.9;
static const double LEAST_PERCENT = 0.05; /* a smaller overshoot cannot be seen */

/* Where a signal would span less than this share of a common axis, each gets a panel, if there are few enough. */
static const double SQUASHED = 0.05;
enum { MOST_PANELS = 4, MOST_TERMINAL_PANELS = 2, PANEL_HEIGHT = 220, NUMBER_LENGTH = 7 };

static const Pen guide = {.colour = GREY, .width = 1, .dash = DOTTED};
static const Pen input_pen = {.colour = GREY, .width = 1.3, .dash = DASHED, .letter = '.'};
static const Pen spot = {.colour = INK, .marker = DOT, .size = 1};

typedef struct Prefix {
    double size;
    const char *unit;
} Prefix;

typedef struct Overlay {
    const bilin_response *const *responses;
    const char *const *labels;
    size_t count;
} Overlay;

static Prefix prefix_for(const Figure *figure, double seconds) {
    const char *own = figure->canvas->time_unit;
    if (own != NULL && *own != '\0')
        return (Prefix){1, text_as_utf8(figure->scope, own)};
    static const Prefix prefixes[] = {{1, "s"}, {1e-3, "ms"}, {1e-6, "µs"}, {1e-9, "ns"}, {1e-12, "ps"}};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (fabs(seconds) >= (i == 0 ? 0.1 : prefixes[i].size))
            return prefixes[i];
    return prefixes[0];
}

static const char *shown_time(const Figure *figure, double seconds) {
    const Prefix prefix = prefix_for(figure, seconds);
    return text_format(figure->scope, "%s %s", shown_number(figure->scope, seconds / prefix.size, 3), prefix.unit);
}

static void mark_final(Panel *panel, double final) {
    const Range t = panel->x.range;
    const double half = SETTLING_BAND * fabs(final);
    panel_shade(panel, (Box){t.low, final - half, t.high, final + half}, PALE_BLUE);
    panel_segment(panel, (Point){t.low, final}, (Point){t.high, final},
                  (Pen){.colour = INK, .width = 1, .dash = DASHED, .letter = '.'});
    panel_annotate(panel, (Point){t.high, final + (final < 0 ? -half : half)}, (Point){-1, final < 0 ? -1 : 1}, INK,
                   text_format(panel->scope, "final value %s%s", shown_number(panel->scope, final, 4),
                               final != 0 ? " ± 2 %" : ""));
}

/* The rise is the level side of a right triangle whose other corners are on the curve. */
static void mark_rise(Panel *panel, const bilin_metrics *metrics) {
    const Point start = {metrics->rise_start, RISE_START * metrics->final};
    const Point end = {start.x + metrics->rise_time, RISE_END * metrics->final}, corner = {end.x, start.y};
    if (!(metrics->rise_time > 0) || !panel_shows(panel, end))
        return;
    panel_segment(panel, corner, end, guide);
    panel_segment(panel, start, corner, (Pen){.colour = INK, .width = 1.3});
    panel_marker(panel, start, spot);
    panel_marker(panel, end, spot);
    panel_annotate(
        panel, corner, (Point){1, 0}, INK,
        text_format(panel->scope, "rise time %s\n(10 to 90 %%)", shown_time(panel->figure, metrics->rise_time)));
}

static double value_at(const bilin_response *response, double t) {
    const double *values = response->outputs[0].values;
    for (size_t i = 1; i < response->count; i++)
        if (response->t[i] >= t && response->t[i] > response->t[i - 1])
            return values[i - 1] +
                   (values[i] - values[i - 1]) * (t - response->t[i - 1]) / (response->t[i] - response->t[i - 1]);
    return NAN;
}

static void mark_peak(Panel *panel, const bilin_response *response, const bilin_metrics *metrics) {
    Scope *scope = panel->scope;
    const Point peak = {metrics->peak_time, copysign(metrics->peak, value_at(response, metrics->peak_time))};
    const bool overshoots = metrics->overshoot >= LEAST_PERCENT && peak.y * metrics->final > 0;
    if (!overshoots && !(metrics->final == 0 && peak.y != 0))
        return;
    panel_marker(panel, peak, spot);
    const char *text =
        text_format(scope, "peak %s at %s", shown_number(scope, peak.y, 4), shown_time(panel->figure, peak.x));
    if (overshoots)
        text = text_format(scope, "overshoot %s %%\n%s", shown_number(scope, metrics->overshoot, 3), text);
    panel_annotate(panel, peak, (Point){1, peak.y < 0 ? -0.5 : 0.5}, INK, text);
}

static void mark_undershoot(Panel *panel, const bilin_response *response, const bilin_metrics *metrics) {
    const double *values = response->outputs[0].values, sign = copysign(1, metrics->final);
    size_t lowest = 0;
    for (size_t i = 0; i < response->count; i++)
        lowest = sign * values[i] < sign * values[lowest] ? i : lowest;
    if (!(metrics->undershoot >= LEAST_PERCENT && response->count > 0 && sign * values[lowest] < 0))
        return;
    const Point point = {response->t[lowest], values[lowest]};
    panel_marker(panel, point, spot);
    panel_annotate(panel, point, (Point){1, -0.5 * sign}, INK,
                   text_format(panel->scope, "undershoot %s %%", shown_number(panel->scope, metrics->undershoot, 3)));
}

static void mark_settling(Panel *panel, const bilin_response *response, const bilin_metrics *metrics) {
    const double final = metrics->final, half = SETTLING_BAND * fabs(final), t = metrics->settling_time;
    const Point point = {t, fmin(fmax(value_at(response, t), final - half), final + half)};
    if (t > panel->x.range.high)
        panel_annotate(panel, (Point){panel->x.range.high, final < 0 ? panel->y.range.low : panel->y.range.high},
                       (Point){-1, final < 0 ? 1 : -1}, INK,
                       text_format(panel->scope, "settles at %s", shown_time(panel->figure, t)));
    if (!(t > 0) || !panel_shows(panel, point))
        return;
    panel_segment(panel, point, (Point){t, panel->y.range.low}, guide);
    panel_marker(panel, point, spot);
    panel_annotate(panel, point, (Point){1, final < 0 ? 1 : -1}, INK,
                   text_format(panel->scope, "settling time %s", shown_time(panel->figure, t)));
}

/* The metrics of the one step response that the picture shows, or NULL. */
static const bilin_metrics *marked_metrics(const Overlay *overlay) {
    const bilin_response *first = overlay->responses[0];
    const bool alone = overlay->count == 1 && first->output_count == 1 && first->stimulus == BILIN_STEP;
    return alone && is_drawable(first->outputs[0].metrics.final) ? &first->outputs[0].metrics : NULL;
}

/* The signals are numbered as the outputs are, and the input, if it is shown, is the last. */
static size_t signal_count(const bilin_response *response) {
    return response->output_count + (response->input != NULL);
}

static const char *signal_name(const bilin_response *response, size_t signal) {
    if (signal == response->output_count)
        return "input";
    return response->outputs[signal].name != NULL ? response->outputs[signal].name : "y";
}

/* Of the signals from `first` to before `end`, in every response. */
static Range range_of_signals(const Overlay *overlay, size_t first, size_t end) {
    Range range = EMPTY_RANGE;
    for (size_t k = 0; k < overlay->count; k++) {
        const bilin_response *response = overlay->responses[k];
        for (size_t j = first; j < end && j < signal_count(response); j++)
            for (size_t i = 0; i < response->count; i++)
                range_include(&range, j < response->output_count ? response->outputs[j].values[i] : response->input[i]);
    }
    return range;
}

static Axis time_axis(const Figure *figure, const Overlay *overlay) {
    Range t = EMPTY_RANGE;
    for (size_t k = 0; k < overlay->count; k++)
        for (size_t i = 0; i < overlay->responses[k]->count; i++)
            range_include(&t, overlay->responses[k]->t[i]);
    if (overlay->responses[0]->stimulus != BILIN_INPUT)
        range_include(&t, 0);
    const Prefix prefix = prefix_for(figure, fmax(fabs(t.low), fabs(t.high)));
    return (Axis){.range = range_pad(t, 0, 0),
                  .label = text_format(figure->scope, "Time (%s)", prefix.unit),
                  .unit = prefix.size};
}

static Axis common_axis(const Overlay *overlay) {
    const bilin_response *first = overlay->responses[0];
    Range y = range_of_signals(overlay, 0, SIZE_MAX);
    const bilin_metrics *metrics = marked_metrics(overlay);
    const double final = metrics != NULL ? metrics->final : 0;
    if (first->stimulus != BILIN_INPUT)
        range_include(&y, 0);
    if (metrics != NULL)
        range_include(&y, final * (1 + SETTLING_BAND));
    static const char *const names[] = {[BILIN_STEP] = "Output per unit step",
                                        [BILIN_IMPULSE] = "Output per unit impulse",
                                        [BILIN_INPUT] = "Input and output (the model's units)"};
    const bool unforced = first->stimulus == BILIN_INPUT && first->input == NULL;
    const double room = metrics != NULL ? 0.12 : 0.05; /* for the labels beyond the final value */
    return (Axis){.range = range_pad(y, final < 0 ? room : 0.05, final < 0 ? 0.05 : room),
                  .label = unforced ? "Output (the model's units)" : names[first->stimulus]};
}

/* Whether outputs differ so much in size, as a concentration and a temperature do, that each needs its own axis. */
static bool needs_panels(const Overlay *overlay, bool terminal) {
    const bilin_response *first = overlay->responses[0];
    if (first->output_count < 2 || signal_count(first) > (terminal ? MOST_TERMINAL_PANELS : MOST_PANELS))
        return false;
    for (size_t k = 1; k < overlay->count; k++) {
        const bilin_response *other = overlay->responses[k];
        if (other->output_count != first->output_count || signal_count(other) != signal_count(first))
            return false;
        for (size_t j = 0; j < first->output_count; j++)
            if (strcmp(signal_name(other, j), signal_name(first, j)) != 0)
                return false;
    }
    const Range all = range_of_signals(overlay, 0, SIZE_MAX);
    for (size_t j = 0; j < first->output_count; j++) {
        const Range own = range_of_signals(overlay, j, j + 1);
        if (own.high > own.low && own.high - own.low < SQUASHED * (all.high - all.low))
            return true;
    }
    return false;
}

/* The samples of a coarse response are marked, since nothing is known between them. */
static Pen pen_for(const bilin_response *response, size_t curve) {
    Pen pen = figure_curve_pen(curve);
    if (response->count <= MARKED_SAMPLES) {
        pen.marker = DOT;
        pen.size = 0.7;
    }
    return pen;
}

static void add_legend(Figure *figure, const Overlay *overlay) {
    const bilin_response *first = overlay->responses[0];
    if (overlay->count == 1 && first->output_count == 1 && first->input == NULL)
        return;
    for (size_t k = 0, curve = 0; k < overlay->count; k++) {
        const bilin_response *response = overlay->responses[k];
        const char *label = figure_curve_label(figure->scope, overlay->labels, k);
        for (size_t j = 0; j < response->output_count; j++) {
            const char *name = signal_name(response, j);
            if (overlay->count > 1)
                name = response->output_count > 1 ? text_format(figure->scope, "%s: %s", label, name) : label;
            figure_legend(figure, pen_for(response, curve++), name);
        }
    }
    if (first->input != NULL)
        figure_legend(figure, input_pen, "input");
}

static bool is_all_zero(const bilin_response *response) {
    for (size_t j = 0; j < response->output_count; j++)
        for (size_t i = 0; i < response->count; i++)
            if (response->outputs[j].values[i] != 0)
                return false;
    return true;
}

static void draw_together(Figure *figure, const Overlay *overlay) {
    const bilin_response *first = overlay->responses[0];
    add_legend(figure, overlay);
    Panel *panel = panel_start(figure, figure_lay_out(figure),
                               (PanelPlan){.x = time_axis(figure, overlay), .y = common_axis(overlay)});
    panel_segment(panel, (Point){panel->x.range.low, 0}, (Point){panel->x.range.high, 0},
                  (Pen){.colour = LIGHT_GREY, .width = 1});
    const bilin_metrics *metrics = marked_metrics(overlay);
    if (metrics != NULL)
        mark_final(panel, metrics->final);
    if (first->input != NULL)
        panel_curve(panel, first->t, first->input, first->count, input_pen);
    for (size_t k = 0, curve = 0; k < overlay->count; k++) {
        const bilin_response *response = overlay->responses[k];
        for (size_t j = 0; j < response->output_count; j++)
            panel_curve(panel, response->t, response->outputs[j].values, response->count, pen_for(response, curve++));
    }
    if (metrics != NULL) {
        mark_peak(panel, first, metrics);
        mark_settling(panel, first, metrics);
        mark_undershoot(panel, first, metrics);
        mark_rise(panel, metrics);
    }
    panel_finish(panel);
}

static void draw_apart(Figure *figure, const Overlay *overlay) {
    const bilin_response *first = overlay->responses[0];
    for (size_t k = 0; k < overlay->count && overlay->count > 1; k++)
        figure_legend(figure, pen_for(overlay->responses[k], k), figure_curve_label(figure->scope, overlay->labels, k));
    const Box whole = figure_lay_out(figure);
    const Axis t = time_axis(figure, overlay);
    const size_t count = signal_count(first);
    const double height = (whole.top - whole.bottom - 2 * LINE_HEIGHT) / (double)count;
    for (size_t j = 0; j < count; j++) {
        const bool last = j + 1 == count;
        Box area = whole;
        area.top = whole.top - (double)j * height - (figure->terminal && j > 0 ? LINE_HEIGHT : 0); /* for its label */
        area.bottom = last ? whole.bottom : whole.top - (double)(j + 1) * height;
        const Axis y = {.range = range_pad(range_of_signals(overlay, j, j + 1), 0.05, 0.05),
                        .label = signal_name(first, j)};
        Panel *panel = panel_start(
            figure, area, (PanelPlan){.x = last ? t : axis_unnumbered(t), .y = y, .number_length = NUMBER_LENGTH});
        if (j == first->output_count)
            panel_curve(panel, first->t, first->input, first->count, input_pen);
        for (size_t k = 0; k < overlay->count && j < first->output_count; k++) {
            const bilin_response *response = overlay->responses[k];
            panel_curve(panel, response->t, response->outputs[j].values, response->count, pen_for(response, k));
        }
        panel_finish(panel);
    }
}

static void draw(Scope *scope, const Overlay *overlay, const bilin_canvas *canvas) {
    static const char *const kinds[] = {
        [BILIN_STEP] = "Step response", [BILIN_IMPULSE] = "Impulse response", [BILIN_INPUT] = "Response"};
    if (overlay->count == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no response to plot");
    for (size_t k = 0; k < overlay->count; k++)
        check_not_null(scope, overlay->responses[k], "response");
    const bilin_response *first = overlay->responses[0];
    const bool apart = needs_panels(overlay, canvas != NULL && canvas->path == NULL);
    const double height = apart ? fmax(HEIGHT, (double)signal_count(first) * PANEL_HEIGHT) : HEIGHT;
    Figure *figure = figure_start(scope, canvas, kinds[first->stimulus], WIDTH, height);
    if (overlay->count == 1 && first->step > 0)
        figure_remark(figure, text_format(scope, "at a step of %s", shown_time(figure, first->step)));
    else if (overlay->count == 1 && first->stimulus == BILIN_IMPULSE && is_all_zero(first))
        figure_remark(figure, "It is zero but for impulses, which are not drawn.");
    (apart ? draw_apart : draw_together)(figure, overlay);
    figure_finish(figure);
}

bilin_status bilin_plot_responses(const bilin_response *const *responses, const char *const *labels, size_t count,
                                  const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw(&scope, &(Overlay){responses, labels, count}, canvas);
    return scope_close(&scope);
}
