#include "simulation/element.h"

#include "discrete/discretize.h"
#include "discrete/recursion.h"
#include "discrete/weights.h"
#include "model/evaluate.h"
#include "network/start.h"
#include "response/run.h"

#include <math.h>
#include <string.h>

/* Under a Runge-Kutta method, the weights of a delay of less than a step fall like 1/n!, and are 0 from here on. */
enum { REMAINDER_WEIGHTS = 48 };

/* The matrix weights of a form: column j is its response to an input that is 1 at stage j of the first step alone. */
static double *stage_weights(Algebra *algebra, const Form *form, const Scheme *scheme, size_t length) {
    const Tableau *tableau = scheme->tableau;
    const size_t stages = (size_t)tableau->stages;
    const double step = scheme->sampling.step;
    double *weights = NEW(algebra->scope, double, stages *stages *length);
    const Mark mark = scope_mark(algebra->scope);
    Algebra own = algebra_start(algebra->scope, algebra);
    double times[MOST_STAGES + 1], values[MOST_STAGES + 1];
    const Drive pulse = {algebra->scope, .count = stages + 1, .times = times, .values = values};
    Problem problem = problem_new(&own, form, &pulse, (double)length * step);
    problem.far.echoes = NULL; /* so that the gain at infinity stays in the weights */
    for (size_t column = 0; column < stages; column++) {
        for (size_t k = 0; k <= stages; k++) {
            times[k] = k < stages ? tableau->nodes[k] * step : step;
            values[k] = k == column;
        }
        const Run run = run_method(&problem, (RunPlan){tableau, step, length, shifts_delays(&scheme->sampling), 4});
        for (size_t row = 0; row < stages; row++)
            memcpy(weights + (row * stages + column) * length, run.stages + row * length, length * sizeof(double));
    }
    scope_release(algebra->scope, mark);
    return weights;
}

static void start_online(Scope *scope, Element *element, const double *weights, size_t length, size_t steps) {
    element->online = online_new(scope, weights, element->stages, length, steps);
    element->online_gain = NEW(scope, double, element->stages * element->stages);
    for (size_t k = 0; k < element->stages * element->stages; k++)
        element->online_gain[k] = weights[k * length];
}

static void start_core(Algebra *algebra, const Form *form, const Scheme *scheme, Element *element) {
    Scope *scope = algebra->scope;
    const double step = scheme->sampling.step;
    if (element->stages == 1) {
        Algebra unmerged = algebra_start(scope, algebra);
        unmerged.merge_limit = 0;
        const Form *discrete = discretize(&unmerged, block_leaf(&unmerged, form), &scheme->sampling);
        if (form_is_finite(scope, discrete))
            element->chain = chain_of(scope, discrete, step);
        else
            start_online(scope, element, form_weights(scope, discrete, step, scheme->steps + 1), scheme->steps + 1,
                         scheme->steps + 1);
        return;
    }
    const bool rational = form->count == 0 && rational_is_whole(form->rational);
    const size_t length = rational && form->delay < step ? REMAINDER_WEIGHTS : scheme->steps + 1;
    if (rational)
        element->staged = staged_new(scope, form->rational, scheme->tableau, step);
    if (!rational || form->delay > 0)
        start_online(scope, element,
                     stage_weights(algebra, rational ? form_delay(algebra, form->delay) : form, scheme, length), length,
                     scheme->steps + 1);
}

/* Replaces the stages of the input, after the line, by those of the output. */
static void run_core(Element *element, double values[MOST_STAGES], bool commit) {
    const size_t stages = element->stages;
    if (element->online != NULL && (!commit || element->staged != NULL)) {
        double output[MOST_STAGES] = {0};
        online_history(element->online, output);
        for (size_t k = 0; k < stages * stages; k++)
            output[k / stages] += element->online_gain[k] * values[k % stages];
        if (commit)
            online_push(element->online, values);
        memcpy(values, output, sizeof output);
    } else if (element->online != NULL) {
        online_push(element->online, values);
    }
    if (element->staged != NULL)
        staged_run(element->staged, values, commit);
    if (element->chain != NULL)
        values[0] = commit ? chain_step(element->chain, values[0]) : chain_peek(element->chain, values[0]);
}

void element_start(Algebra *algebra, const Equation *equation, const Scheme *scheme, Element *element, Law *law) {
    const size_t stages = (size_t)scheme->tableau->stages;
    const Form *form = equation->kind == EQUATION_STATE ? form_power(algebra, form_s(algebra), -1) : equation->form;
    *element = (Element){stages, .lag = scheme->lag, .memory = scheme->memory, .start = equation->constant};
    if (form->delay > 0 && shifts_delays(&scheme->sampling)) {
        double remainder = 0;
        element->delay =
            (size_t)fmin(whole_steps(form->delay, scheme->sampling.step, &remainder), (double)scheme->steps + 2);
        element->line = NEW(algebra->scope, double, element->delay *(stages + 1));
        form = form_with_delay(algebra, form, remainder);
    }
    start_core(algebra, form, scheme, element);
    for (size_t column = 0; column < stages; column++) {
        double values[MOST_STAGES] = {0};
        values[column] = 1;
        run_core(element, values, false);
        for (size_t row = 0; row < stages; row++)
            element->gain[row * stages + column] = values[row];
    }
    element->limit = scheme->plain ? element->gain[0] : gain_at_infinity(form);
    law->gain = element->delay > 0 || (stages == 1 && element->gain[0] == 0) ? NULL : element->gain;
}

static double *line_end(const Element *element) {
    return element->line + element->position * (element->stages + 1);
}

void element_prepare(Element *element, Law *law) {
    double values[MOST_STAGES] = {element->pending};
    for (size_t k = 0; k < element->stages && element->delay > 0; k++)
        values[k] += line_end(element)[k];
    run_core(element, values, false);
    if (element->pending != 0) /* it is there for the states alone */
        values[0] -= element->limit * element->pending;
    for (size_t k = 0; k < element->stages; k++)
        law->offset[k] = values[k] + element->start;
}

double element_jump(const Element *element) {
    return element->delay > 0 ? line_end(element)[element->stages] - line_end(element)[element->stages - 1] : 0;
}

void element_commit(Element *element, const double *stages, double after) {
    const size_t count = element->stages;
    double values[MOST_STAGES + 1] = {0};
    for (size_t k = 0; k <= count; k++) {
        const double value = k < count ? stages[k] : after;
        values[k] = element->delay > 0 ? line_end(element)[k] : value;
        if (element->delay > 0)
            line_end(element)[k] = value;
    }
    element->position = element->position + 1 < element->delay ? element->position + 1 : 0;
    const double jump = values[count] - values[count - 1];
    values[count] = 0;
    if (count == 1)
        values[0] += share_jump(&element->pending, element->lag, element->memory, jump);
    run_core(element, values, true);
}
