#include "network/start.h"

#include "model/atom.h"
#include "model/evaluate.h"
#include "network/diagnose.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The steps that stand for an instant are this share of the time scale, and are shortened by the second factor while a
 * state moves by more than the third share within one. */
static const double NEGLIGIBLE_TIME = 1e-8, SHORTENING = 1e-2, NEGLIGIBLE_MOVE = 1e-7;
enum { SHORTENING_LIMIT = 10 };

/* An initial value agrees with the equations to this, relatively. */
static const double AGREES = 1e-5;

double gain_at_infinity(const Form *form) {
    const double growth = form->delay > 0 || form_is_zero(form) ? -1 : form_growth(form);
    return growth < 0 ? 0 : growth == 0 ? (double)form_lead(form) : INFINITY;
}

static void set_gains(Scope *scope, Instant *instant, const double *limits) {
    for (size_t i = 0; i < instant->network->equations.count; i++) {
        const Equation *equation = &instant->network->equations.items[i];
        double gain = limits != NULL ? limits[i] : NAN;
        if (isnan(gain) && equation->kind == EQUATION_STATE)
            gain = instant->length;
        if (isnan(gain) && equation->kind == EQUATION_SAMPLED)
            gain = creal(evaluator_value(evaluator_new(scope, equation->form), 2 / equation->period));
        if (isnan(gain) && equation->kind == EQUATION_BLOCK) {
            gain = gain_at_infinity(equation->form);
            instant->improper |= isinf(gain);
            if (instant->length > 0)
                gain = creal(evaluator_value(evaluator_new(scope, equation->form), 1 / instant->length));
        }
        instant->gains[i] = is_dynamic(equation) ? gain : 0;
        instant->laws[i].gain = instant->gains[i] != 0 ? &instant->gains[i] : NULL;
    }
}

Instant *instant_new(Scope *scope, const Network *network, const double *limits, double scale, bilin_solver method) {
    Instant *instant = NEW(scope, Instant, 1);
    *instant = (Instant){network, laws_new(scope, network), .gains = NEW(scope, double, network->equations.count)};
    set_gains(scope, instant, limits);
    if (!instant->improper) {
        instant->solver = solver_new(scope, network, instant->laws, 1, method);
        if (solver_is_sound(instant->solver, true, NULL))
            return instant;
    }
    instant->length = NEGLIGIBLE_TIME * scale;
    set_gains(scope, instant, limits);
    instant->solver = solver_new(scope, network, instant->laws, 1, method);
    if (!solver_is_sound(instant->solver, false, NULL))
        scope_fail(
            scope, BILIN_BAD_INPUT, "the loop through %s has no solution: its gain at infinite frequency is exactly 1",
            instant->solver->trouble != NULL ? group_names(scope, network, instant->solver->trouble) : "a delay");
    return instant;
}

static bool solve_from(Instant *instant, const double *before, Sources sources, double t) {
    for (size_t i = 0; i < instant->network->equations.count; i++) {
        const Equation *equation = &instant->network->equations.items[i];
        double *offset = instant->laws[i].offset;
        if (equation->kind == EQUATION_STATE)
            *offset =
                before == NULL
                    ? equation->constant
                    : image_value(equation->terms[0], before, 1) -
                          (instant->length > 0 ? 0 : instant->gains[i] * image_value(equation->terms[1], before, 1));
        else if (equation->kind == EQUATION_INPUT)
            *offset = sources.value != NULL ? sources.value(sources.data, equation->input, t) : 0;
        else if (equation->kind == EQUATION_TIME)
            *offset = t * (1 + 4 * DBL_EPSILON) + sources.epoch;
    }
    return solver_solve(instant->solver, NULL);
}

bool instant_cross(Instant *instant, const double *before, Sources sources, double t) {
    double *values = instant->solver->workshop.values;
    for (size_t i = 0; i < instant->network->signals.count; i++)
        values[i] = before != NULL ? before[i] : instant->network->signals.items[i].start;
    return solve_from(instant, before, sources, t + instant->length) &&
           (instant->length == 0 || solve_from(instant, values, sources, t + 2 * instant->length));
}

/* Whether the states moved more than negligibly in the second short step. */
static bool moved(const Instant *instant) {
    const double *values = instant->solver->workshop.values;
    double move = 0, size = 0;
    for (size_t i = 0; i < instant->network->equations.count; i++) {
        const Equation *equation = &instant->network->equations.items[i];
        if (equation->kind == EQUATION_STATE) {
            move = fmax(move, instant->length * fabs(image_value(equation->terms[1], values, 1)));
            size = fmax(size, fabs(image_value(equation->terms[0], values, 1)));
        }
    }
    return move > NEGLIGIBLE_MOVE * size && move < size / 10; /* from rest, a move is about all of the size */
}

static void check_given(Scope *scope, const Network *original, Reduced reduced, const double *values) {
    double largest = 0;
    for (size_t i = 0; i < original->signals.count; i++)
        largest = fmax(largest, fabs(original->signals.items[i].start));
    for (size_t i = 0; i < original->signals.count; i++) {
        const Signal *signal = &original->signals.items[i];
        const double value = image_value(reduced.images[i], values, 1);
        if (signal->given &&
            fabs(value - signal->start) > AGREES * (fabs(signal->start) + (largest > 0 ? largest / 10 : 1e-2)))
            scope_fail(scope, BILIN_BAD_INPUT,
                       "the initial value %s = %g contradicts the equations, which with the other initial "
                       "values make it %g; leave it out to have it solved for, or give values that agree",
                       signal_label(original, i), signal->start, value);
    }
}

Instant *instant_start(Scope *scope, const Network *original, Reduced reduced, const double *limits, Sources sources,
                       double scale, bilin_solver method) {
    for (int n = 0;; n++) {
        Instant *instant = instant_new(scope, reduced.network, limits, scale * pow(SHORTENING, n), method);
        const bool solved = instant_cross(instant, NULL, sources, 0);
        if (instant->length > 0 && n < SHORTENING_LIMIT && (!solved || moved(instant)))
            continue;
        if (!solved)
            scope_fail(scope, BILIN_FAILED, "the loop through %s has no solution that could be found at t = 0%s",
                       group_names(scope, reduced.network, instant->solver->trouble),
                       method == BILIN_DIRECT ? ": direct substitution diverges; use --solver newton" : "");
        if (!instant->improper && original != NULL)
            check_given(scope, original, reduced, instant->solver->workshop.values);
        return instant;
    }
}

const double *network_start_values(Algebra *algebra, const Network *network) {
    Scope *scope = algebra->scope;
    double *values = NEW(scope, double, network->signals.count);
    const Mark mark = scope_mark(scope);
    const Reduced reduced = network_reduce_checked(algebra, network);
    const Instant *instant = instant_start(scope, network, reduced, NULL, (Sources){0}, 1, BILIN_NEWTON);
    for (size_t i = 0; i < network->signals.count; i++)
        values[i] = image_value(reduced.images[i], instant->solver->workshop.values, 1);
    scope_release(scope, mark);
    return values;
}
