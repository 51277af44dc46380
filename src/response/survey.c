#include "response/survey.h"

#include "analysis/roots.h"
#include "analysis/stability.h"
#include "model/atom.h"
#include "model/evaluate.h"
#include "model/series.h"
#include "response/ladder.h"
#include "response/ringing.h"
#include "response/runner.h"

#include <math.h>

/* The metrics are read from a response this accurate, found with this share of the effort that a report may take. */
static const double TOLERANCE = 2e-5, EFFORT = 1.0 / 16;

/* Modes are used if they cancel no worse than this. */
static const double MODES_TOLERANCE = 1e-8;

/* The ladder ends with a rung that keeps within this share of the final value, or of the peak if that is 0. */
static const double SETTLED = 0.01;

/* A response that never settles is shown for this many periods, or until it has grown by e to this power. */
static const double PERIODS = 8, GROWING_PERIODS = 25, GROWTH = 4;

/* One that settles only after more swings than a grid can show is treated like one that grows. */
static const double MOST_SWINGS = 1500;

/* The most rungs; and how many poles are asked for, so as to find one that is not at 0. */
enum { CLIMB_LIMIT = 60, LEADING_POLES = 4 };

double round_horizon(double time) {
    static const double STEPS[] = {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10};
    const double decade = pow(10, floor(log10(time)));
    size_t n = 0;
    while (n + 1 < COUNT_OF(STEPS) && STEPS[n] * decade < time * (1 - 1e-9))
        n++;
    return decade >= 1 ? STEPS[n] * decade : STEPS[n] / rint(1 / decade);
}

double round_spacing(double time) {
    const double decade = pow(10, floor(log10(time) + 1e-9)), digit = time / decade * (1 + 1e-9);
    return (digit >= 5 ? 5 : digit >= 2 ? 2 : 1) * decade;
}

static double curve_value(const void *data, double t) {
    return trajectory_value(data, t);
}

static double stride_of(const void *data, double t, int direction) {
    return trajectory_stride(data, t, direction);
}

static double envelope_of(const void *data, double t) {
    return modes_envelope(((const Trajectory *)data)->modes, t);
}

/* The slowest time scale, and the longest delay. */
static double natural_span(Scope *scope, const Form *form) {
    double *delays = NULL;
    const size_t count = form_delays(scope, form, &delays);
    return fmax(1 / form_corners(scope, form).low, count > 0 ? delays[count - 1] : 0);
}

static Survey survey_unsettled(Algebra *algebra, const Form *form) {
    const Poles poles = rightmost_poles(algebra, form, form->count == 0 ? LEADING_POLES : 2);
    Survey survey = {no_metrics(), 10 * natural_span(algebra->scope, form), INFINITY};
    size_t first = 0;
    while (first < poles.count && poles.items[first] == 0)
        first++;
    if (first == poles.count)
        return survey;
    const double rate = creal(poles.items[first]), period = 2 * M_PI / fabs(cimag(poles.items[first]));
    const double horizon = rate == 0 ? PERIODS * period : fmin(GROWTH / fabs(rate), GROWING_PERIODS * period);
    survey.horizon = first > 0 ? fmax(survey.horizon, horizon) : horizon;
    survey.detail = period / 2;
    return survey;
}

/* At a positive s a form is a mean of its step response, so the response's peak is no less than any such value. */
static double least_peak(Scope *scope, const Form *form) {
    Evaluator *evaluator = evaluator_new(scope, form);
    const Band corners = form_corners(scope, form);
    double peak = 0;
    for (int n = 0; ldexp(corners.low, n) < 64 * corners.high; n++) {
        const double size = cabs(evaluator_value(evaluator, ldexp(corners.low, n - 3)));
        peak = isfinite(size) ? fmax(peak, size) : peak;
    }
    return peak;
}

static bool settle_by_modes(Scope *scope, const Form *form, Trajectory *trajectory, Curve *curve) {
    const Fractions fractions = rational_fractions(scope, form->rational);
    const Band corners = form_corners(scope, form);
    *trajectory = (Trajectory){.modes = scope_copy(scope, &fractions, 1, sizeof fractions),
                               .first = modes_step(&fractions, 0, NULL)};
    for (int n = 0; ldexp(0.1, n) < 100 * corners.high / corners.low; n++)
        trajectory->peak =
            fmax(trajectory->peak, fabs(modes_step(&fractions, ldexp(0.1, n) / corners.high, &trajectory->error)));
    const double scale = curve->final != 0 ? fabs(curve->final) : trajectory->peak;
    trajectory->peak = fmin(trajectory->peak, scale);
    curve->envelope = envelope_of;
    curve->end = 1 / corners.high;
    while (modes_envelope(&fractions, curve->end) > MODES_TOLERANCE * scale && curve->end < 1e300)
        curve->end *= 2;
    return trajectory->error <= MODES_TOLERANCE * scale;
}

Curve curve_of(const Trajectory *trajectory, double end, double final) {
    return (Curve){trajectory, curve_value, stride_of, NULL, end, final, trajectory->error};
}

bool has_settled(const Trajectory *trajectory, const Curve *curve) {
    const double band = SETTLED * (curve->final != 0 ? fabs(curve->final) : trajectory->peak);
    for (double t = curve->end / 2; t < curve->end;) {
        if (!(fabs(trajectory_value(trajectory, t) - curve->final) <= band))
            return false;
        t = trajectory_stride(trajectory, t, 1);
    }
    return true;
}

static bool settle_by_runs(Algebra *algebra, const Form *form, Trajectory *trajectory, Curve *curve) {
    const Problem problem = {algebra, form, NULL, form_asymptote(algebra, form), {0}, 0};
    const Goal goal = {
        TOLERANCE, curve->final != 0 ? fabs(curve->final) : least_peak(algebra->scope, form), false, NULL, 0, EFFORT};
    const double span = natural_span(algebra->scope, form), power = -form_growth(form);
    /* The response starts as lead t^power/power!, and has to be known from well before it reaches 10 %. */
    const double early =
        power > 0 && isfinite(power) && curve->final != 0
            ? (double)powl(0.02L * tgamma(1 + power) * fabsl(curve->final / form_lead(form)), 1 / power)
            : INFINITY;
    *trajectory = (Trajectory){0};
    curve->envelope = NULL;
    curve->end = fmin(span, 8 / form_corners(algebra->scope, form).high);
    const Runner runner = problem_runner(&problem);
    ladder_build(trajectory, &runner, &goal, fmin(early, curve->end / 64), curve->end);
    for (int n = 0; n < CLIMB_LIMIT && !trajectory->capped; n++) {
        if (curve->end >= 6 * span && has_settled(trajectory, curve))
            return true;
        curve->end *= RUNG_RATIO;
        ladder_climb(trajectory, &runner, &goal, curve->end);
    }
    return trajectory->error < SETTLED / 10 * trajectory->peak && has_settled(trajectory, curve);
}

Survey survey_curve(Scope *scope, const Curve *curve, double span) {
    const Shape shape = measure_curve(scope, curve);
    const double peak_shown = shape.metrics.overshoot > 0.5 ? 1.5 * shape.metrics.peak_time : 0;
    const bool endless = shape.calm_time > MOST_SWINGS * shape.late_swing;
    const double horizon = fmax(endless ? 2 * GROWING_PERIODS * shape.late_swing : 1.4 * shape.calm_time, peak_shown);
    return (Survey){shape.metrics, horizon > 0 ? horizon : 5 * span, shape.detail};
}

static Survey survey_settling(Algebra *algebra, const Form *form) {
    Scope *scope = algebra->scope;
    const double span = natural_span(scope, form);
    Trajectory trajectory = {0};
    Curve curve = curve_of(&trajectory, 0, form_dc_gain(scope, form));
    Survey survey = {no_metrics(), 5 * span, INFINITY};
    if (form_is_rational(form) || form_growth(form) <= 0 || form_is_zero(form)) {
        const bool settled = (form_is_rational(form) && settle_by_modes(scope, form, &trajectory, &curve)) ||
                             settle_by_runs(algebra, form, &trajectory, &curve);
        curve.error = trajectory.error;
        if (settled || continue_ringing(algebra, form, &trajectory, &curve))
            return survey_curve(scope, &curve, span);
        survey = survey_unsettled(algebra, form);
        scope_note(scope, "the response is stable, but could not be followed until it settles, so it has no metrics");
    }
    survey.metrics.final = curve.final;
    return survey;
}

Survey survey_step(Algebra *algebra, const Form *form) {
    const Mark mark = scope_mark(algebra->scope);
    Algebra own = algebra_start(algebra->scope, algebra);
    const Form *undelayed = form_with_delay(&own, form, 0);
    const bool stable = judge(&own, undelayed, 0, false).verdict == BILIN_STABLE;
    Survey survey = stable ? survey_settling(&own, undelayed) : survey_unsettled(&own, undelayed);
    if (form_is_constant(undelayed) && form->delay > 0)
        survey.horizon = form->delay;
    scope_release(algebra->scope, mark);
    survey.horizon = round_horizon(form->delay + fmax(survey.horizon, form->delay / 2));
    survey.metrics.rise_start += form->delay;
    survey.metrics.settling_time += form->delay;
    survey.metrics.peak_time += form->delay;
    return survey;
}
