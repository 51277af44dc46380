#include "analysis/trace.h"

#include "analysis/axis_walk.h"
#include "model/atom.h"
#include "model/evaluate.h"
#include "model/series.h"

#include <math.h>

/* A band is never widened beyond these. */
static const double LOWEST = 1e-100, HIGHEST = 1e100;

Tracer tracer_start(Scope *scope, const Form *form, double w, double tolerance) {
    return (Tracer){encloser_new(scope, form), encloser_of_size(scope, form), w, w, tolerance, .widest = 1,
                    .narrowest = 1e-11,        .log_floor = -INFINITY};
}

Sample tracer_sample(const Tracer *tracer, double w) {
    const Enclosure point = enclose_point(tracer->encloser, CMPLX(0, w));
    const double size = cabs(point.value);
    return (Sample){w,
                    point.value / size,
                    log(size) + point.level,
                    I * point.slope / point.value,
                    point.rest / size,
                    !(point.rest < size)};
}

double complex sample_value(const Sample *sample) {
    return sample->unit * exp(fmax(-600, fmin(600, sample->log_size)));
}

/* Tries one long step under the floor. Their lengths go round from the widest down, since the bound on a delay's size
 * is tight over many turns and loose over one. Returns the step, or 0. */
static double try_skip(Tracer *tracer, double end) {
    if (tracer->log_floor == -INFINITY)
        return 0;
    const double w = tracer->w, widest = fmin(tracer->widest * w, end - w);
    const double stride = tracer->skip > tracer->stride ? fmin(tracer->skip, widest) : widest;
    const bool negligible = enclose_log_size(tracer->envelope, w, stride) < tracer->log_floor;
    tracer->skip = stride * (negligible ? 1.5 : 0.5);
    return negligible ? stride : 0;
}

/* The longest step, of those tried, over which the form changes little; or 0. */
static double try_step(Tracer *tracer, double end) {
    const double w = tracer->w;
    for (double stride = fmin(fmin(1.5 * tracer->stride, tracer->widest * w), end - w);
         stride > 0 && (stride >= tracer->narrowest * w || stride == end - w); stride /= 2) {
        const Enclosure piece = enclose(tracer->encloser, (Disc){CMPLX(0, w + stride / 2), stride / 2, 0});
        if (enclosure_spread(&piece) <= tracer->tolerance * cabs(piece.value))
            return stride;
    }
    return 0;
}

Sample tracer_next(Tracer *tracer, double end) {
    const double w = tracer->w, skip = try_skip(tracer, end), step = skip > 0 ? 0 : try_step(tracer, end);
    tracer->leap = skip + step > 0 ? 0 : fmin(tracer->widest, fmax(2 * tracer->leap, 4 * tracer->narrowest));
    if (skip == 0)
        tracer->stride = step > 0 ? step : tracer->leap * w;
    const double stride = skip > 0 ? skip : tracer->stride;
    tracer->w = stride >= end - w ? end : w + stride;
    Sample sample = tracer_sample(tracer, tracer->w);
    sample.leap |= step == 0;
    return sample;
}

Band band_around(Algebra *algebra, const Form *form, double below, double above) {
    Band band = form_corners(algebra->scope, form);
    const Series low = form_series(algebra->scope, form, 0);
    const double power = form_asymptote(algebra, form).power;
    if (low.count > 0 && fabs(low.terms[0].order) > 100 * LOGARITHM_ORDER)
        band.low = fmin(band.low, (double)powl(cabsl(low.terms[0].coefficient), -1 / low.terms[0].order));
    if (isfinite(power) && fabs(power) > 100 * LOGARITHM_ORDER)
        band.high = fmax(band.high, (double)powl(fabsl(form_lead(form)), -1 / power));
    Evaluator *evaluator = evaluator_new(algebra->scope, form);
    while (power == -INFINITY && band.high < HIGHEST &&
           scaled_log_size(evaluator_at(evaluator, (Point){.s = CMPLX(0, band.high)})) > 0)
        band.high *= 2;
    return (Band){fmax(LOWEST, band.low / below), fmin(HIGHEST, band.high * above)};
}

/* How far j w - root has turned since s was just right of 0. */
static double root_turn(double complex root, double w) {
    if (creal(root) == 0)
        return root == 0 ? M_PI_2 : cimag(root) < 0 || w < cimag(root) ? 0 : w == cimag(root) ? M_PI_2 : M_PI;
    return atan((w - cimag(root)) / -creal(root)) - atan(cimag(root) / creal(root));
}

/* Adds a factor's turn at each frequency, and returns how many times it is negative just right of 0. */
static double add_factor(Scope *scope, const Factor *factor, const double *w, size_t count, double *phases) {
    if (factor->atom->kind == ATOM_EXP) {
        Evaluator *exponent = evaluator_new(scope, factor->atom->parts[0]);
        for (size_t i = 0; i < count; i++)
            phases[i] += factor->power * cimag(evaluator_value(exponent, CMPLX(0, w[i])));
        return 0;
    }
    Algebra algebra = algebra_start(scope, NULL);
    long budget = 4 * evaluation_budget(scope, form_of_atom(&algebra, factor->atom, 1)) + 4 * (long)count;
    AxisWalk axis = axis_walk_start(scope, factor->atom, INFINITY, &budget);
    const double start = cimag(axis.walk.at), order = axis.passed.count > 0 ? axis.passed.items[0].multiplicity : 0;
    const double base = axis.negative ? M_PI : 0;
    Evaluator *evaluator = evaluator_new(scope, form_of_atom(&algebra, factor->atom, 1));
    for (size_t i = 0; i < count; i++) {
        double turn = order * M_PI_2; /* below the walk's start, the first term of the series rules */
        if (w[i] < start)
            turn +=
                remainder(carg(evaluator_at(evaluator, (Point){.s = CMPLX(0, w[i])}).mantissa) - base - turn, 2 * M_PI);
        phases[i] += factor->power * (w[i] < start ? turn : axis_walk_to(&axis, w[i]));
    }
    return axis.negative ? factor->power : 0;
}

/* Adds the turn since s was just right of 0, and returns whether the form is negative there. */
static bool add_turns(Scope *scope, const Form *form, const double *w, size_t count, double *phases) {
    double signs = form->rational.gain < 0;
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++) {
        signs += cimag(root->at) == 0 && creal(root->at) > 0 ? root->power : 0;
        for (size_t i = 0; i < count; i++)
            phases[i] += root->power *
                         (root_turn(root->at, w[i]) + (cimag(root->at) != 0 ? root_turn(conj(root->at), w[i]) : 0));
    }
    for (size_t k = 0; k < form->count; k++)
        signs += add_factor(scope, &form->factors[k], w, count, phases);
    for (size_t i = 0; i < count; i++)
        phases[i] -= form->delay * w[i];
    return fmod(rint(signs), 2) != 0;
}

void form_phases(Scope *scope, const Form *form, const double *w, size_t count, double *phases) {
    for (size_t i = 0; i < count; i++)
        phases[i] = 0;
    double offset = 0;
    if (add_turns(scope, form, w, count, phases)) {
        /* A negative gain is half a turn, of the sign that the phase then moves away from, as MATLAB has it. */
        const double low = form_corners(scope, form).low, probes[2] = {1e-6 * low, 1e-3 * low};
        double turns[2] = {0};
        add_turns(scope, form, probes, 2, turns);
        offset = turns[1] > turns[0] ? -M_PI : M_PI;
    }
    /* The value itself has the last word, within a turn: it knows the branch of a root to the right of the axis. */
    Evaluator *evaluator = evaluator_new(scope, form);
    for (size_t i = 0; i < count; i++) {
        const Scaled value = evaluator_at(evaluator, (Point){.s = CMPLX(0, w[i])});
        phases[i] += offset;
        if (isfinite(scaled_log_size(value)))
            phases[i] += remainder(carg(value.mantissa) - phases[i], 2 * M_PI);
    }
}
