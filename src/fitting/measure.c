#include "fitting/measure.h"

#include <math.h>

/* Each space between knots is cut into this many. */
enum { PARTS = 4 };

/* A resonance is crossed in steps of half its damping, this many to each side. */
enum { RESONANCE_STEPS = 6 };

/* Peaks above this share of the highest are climbed, by halving the step this many times; but no more than so many. */
static const double HIGH_PEAK = 0.9;
enum { CLIMB_STEPS = 8, MOST_CLIMBS = 1000 };

static void add_knot(const Target *target, Knots *knots, double w) {
    Knot knot;
    if (target_sample(target, w, &knot))
        PUSH(target->scope, *knots, knot);
}

static Knots dense_knots(const Target *target, Rational stand_in) {
    Knots dense = {0};
    const Knot *last = &target->knots.items[target->knots.count - 1];
    for (const Knot *knot = target->knots.items; knot <= last; knot++) {
        PUSH(target->scope, dense, *knot);
        for (int part = 1; part < PARTS && knot < last; part++)
            add_knot(target, &dense, knot->w + (knot[1].w - knot->w) * part / PARTS);
    }
    for (const Root *root = stand_in.roots; root < stand_in.roots + stand_in.count; root++)
        for (int step = -RESONANCE_STEPS; root->power < 0 && cimag(root->at) > 0 && step <= RESONANCE_STEPS; step++)
            add_knot(target, &dense, cimag(root->at) + creal(root->at) * step / 2);
    sort_knots(&dense);
    return dense;
}

static double error_of(const Knot *knot, double complex value) {
    const double error = cabs(value - knot->value) / knot->scale;
    return isnan(error) ? INFINITY : error;
}

/* Moves a knot to the top of its peak of error. It stays between its neighbours. */
static void climb(const Target *target, Evaluator *stand_in, Measure *measure, size_t index) {
    Knot *knot = &measure->knots.items[index];
    double below = knot->w - knot[-1].w, above = knot[1].w - knot->w;
    for (int step = 0; step < CLIMB_STEPS; step++) {
        below /= 2;
        above /= 2;
        const double tries[2] = {knot->w - below, knot->w + above};
        for (size_t side = 0; side < 2; side++) {
            Knot tried;
            const double complex value = evaluator_value(stand_in, CMPLX(0, tries[side]));
            if (target_sample(target, tries[side], &tried) && error_of(&tried, value) > measure->errors[index]) {
                *knot = tried;
                measure->values[index] = value;
                measure->errors[index] = error_of(knot, value);
            }
        }
    }
}

Measure measure_error(const Target *target, const Form *stand_in) {
    Scope *scope = target->scope;
    Measure measure = {.knots = target->evaluator != NULL ? dense_knots(target, stand_in->rational) : target->knots};
    const size_t count = measure.knots.count;
    double *errors = measure.errors = NEW(scope, double, count), highest = 0;
    measure.values = NEW(scope, double complex, count);
    Evaluator *evaluator = evaluator_new(scope, stand_in);
    for (size_t i = 0; i < count; i++) {
        measure.values[i] = evaluator_value(evaluator, CMPLX(0, measure.knots.items[i].w));
        errors[i] = error_of(&measure.knots.items[i], measure.values[i]);
        highest = fmax(highest, errors[i]);
    }
    for (size_t i = 1, climbs = 0; target->evaluator != NULL && i + 1 < count; i++)
        if (errors[i] > HIGH_PEAK * highest && errors[i] > errors[i - 1] && errors[i] >= errors[i + 1] &&
            (climbs++ < MOST_CLIMBS || errors[i] == highest))
            climb(target, evaluator, &measure, i);
    for (size_t i = 0; i < count; i++) {
        const Knot *knot = &measure.knots.items[i];
        measure.w = errors[i] >= measure.error ? knot->w : measure.w;
        measure.error = fmax(measure.error, errors[i]);
        measure.local_error = fmax(measure.local_error, errors[i] * knot->scale / cabs(knot->value));
        measure.spread += errors[i] * errors[i] / (double)count;
    }
    measure.spread = sqrt(measure.spread);
    return measure;
}
