/* A fit over what it stands for: magnitude, phase, and the error under them. */
#include "base/argument.h"
#include "bilin/fit.h"
#include "formats/panel.h"

enum { WIDTH = 900, HEIGHT = 760, NUMBER_LENGTH = 6, MARGIN_DB = 1, MARGIN_DEGREES = 5 };

/* The error's axis spans this ratio below the largest error; and none is drawn as less than rounding. */
static const double ERROR_SPAN = 1e3, ROUNDING = 1e-17;

/* The magnitude's axis ends this far below its peak. */
static const double DEEPEST_DB = 200;

typedef enum Part { PART_MAGNITUDE, PART_PHASE, PART_ERROR, PART_COUNT } Part;

static const Pen FIT_PEN = {.colour = VERMILION, .width = 1.8, .dash = DASHED, .letter = '#'};

static Pen wanted_pen(const bilin_fit *fit) {
    return fit->measured ? (Pen){.colour = BLUE, .marker = DOT, .size = 0.5, .letter = '*'} : figure_curve_pen(0);
}

/* Each phase is on the turn nearest the guide's, or without one, nearest the phase before it. */
static double *curve_of(Scope *scope, const bilin_complex *values, size_t count, Part part, const double *guide) {
    double *curve = NEW(scope, double, count);
    for (size_t i = 0; i < count; i++) {
        const double near = guide != NULL ? guide[i] : i > 0 ? curve[i - 1] : -90;
        curve[i] = part == PART_MAGNITUDE
                       ? 20 * log10(hypot(values[i].re, values[i].im))
                       : near + remainder(atan2(values[i].im, values[i].re) * 180 / M_PI - near, 360);
    }
    return curve;
}

static void draw_responses(Figure *figure, Box area, PanelPlan plan, const bilin_fit *fit, Part part) {
    const double *wanted = curve_of(figure->scope, fit->wanted, fit->count, part, NULL);
    const double *fitted = curve_of(figure->scope, fit->fitted, fit->count, part, wanted);
    Range range = EMPTY_RANGE;
    for (size_t i = 0; i < fit->count; i++) {
        range_include(&range, wanted[i]);
        range_include(&range, fitted[i]);
    }
    range.low = part == PART_MAGNITUDE ? fmax(range.low, range.high - DEEPEST_DB) : range.low;
    const double margin = (range.high - range.low) / 20 + (part == PART_MAGNITUDE ? MARGIN_DB : MARGIN_DEGREES);
    range = range_pad((Range){range.low - margin, range.high + margin}, 0, 0);
    plan.y = part == PART_MAGNITUDE ? (Axis){.range = range, .label = "Magnitude (dB)"}
                                    : (Axis){.range = range, .kind = AXIS_DEGREES, .label = "Phase (degrees)"};
    Panel *panel = panel_start(figure, area, plan);
    panel_curve(panel, fit->w, wanted, fit->count, wanted_pen(fit));
    panel_curve(panel, fit->w, fitted, fit->count, FIT_PEN);
    panel_finish(panel);
}

static void draw_error(Figure *figure, Box area, PanelPlan plan, const bilin_fit *fit) {
    const double largest = fmax(fit->max_error, ROUNDING), lowest = fmin(largest / ERROR_SPAN, fit->tolerance / 2);
    double *errors = NEW(figure->scope, double, fit->count);
    for (size_t i = 0; i < fit->count; i++)
        errors[i] = fmax(fit->errors[i], lowest);
    plan.x = figure_frequency_axis(figure, plan.x.range);
    plan.y = (Axis){.range = {lowest, 8 * fmax(largest, fit->tolerance)},
                    .kind = AXIS_LOGARITHMIC,
                    .label = fit->relative ? "Error / gain" : "Error / largest gain"};
    Panel *panel = panel_start(figure, area, plan);
    panel_curve(panel, fit->w, errors, fit->count, (Pen){.colour = GREEN, .width = 1.6, .letter = '*'});
    if (fit->tolerance > 0) {
        panel_segment(panel, (Point){fit->low, fit->tolerance}, (Point){fit->high, fit->tolerance},
                      (Pen){.colour = GREY, .width = 1.3, .dash = DOTTED, .letter = '.'});
        panel_annotate(panel, (Point){axis_value(&panel->x, 0.1), fit->tolerance}, (Point){0, 1}, GREY, "tolerance");
    }
    panel_finish(panel);
}

static void draw(Scope *scope, const bilin_fit *fit, const bilin_canvas *canvas) {
    check_not_null(scope, fit, "fit");
    if (fit->count == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "the model is 0, so there is nothing to plot");
    Figure *figure = figure_start(scope, canvas, "Rational fit", WIDTH, HEIGHT);
    figure_remark(figure, text_format(scope, "largest error %s at %s", shown_number(scope, fit->max_error, 3),
                                      figure_frequency(figure, fit->max_error_w, 3)));
    figure_legend(figure, wanted_pen(fit), fit->measured ? "measured" : "model");
    figure_legend(figure, FIT_PEN, text_format(scope, "fit of order %zu", fit->order));
    const Box whole = figure_lay_out(figure);
    const PanelPlan plan = {.x = axis_unnumbered(figure_frequency_axis(figure, (Range){fit->low, fit->high})),
                            .number_length = NUMBER_LENGTH};
    const double height = (whole.top - whole.bottom - 2 * LINE_HEIGHT) / PART_COUNT;
    for (Part part = 0; part < PART_COUNT; part++) {
        Box area = whole;
        area.top = whole.top - part * height;
        area.bottom = part == PART_ERROR ? whole.bottom : area.top - height;
        if (part == PART_ERROR)
            draw_error(figure, area, plan, fit);
        else
            draw_responses(figure, area, plan, fit, part);
    }
    figure_finish(figure);
}

bilin_status bilin_plot_fit(const bilin_fit *fit, const bilin_canvas *canvas, bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        draw(&scope, fit, canvas);
    return scope_close(&scope);
}
