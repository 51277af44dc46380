#include "response/run.h"

#include "analysis/tail.h"
#include "analysis/unstable.h"
#include "discrete/contour.h"
#include "kernels/fourier.h"
#include "model/atom.h"
#include "response/symbol.h"

#include <math.h>

/* A mode that grows by less than e to this power over the horizon needs no smaller contour. */
static const double HARMLESS_GROWTH = 0.1;

/* Unstable poles are sought up to this many times the highest corner, if no nearer bound is known. */
static const double SEARCH_HEIGHT = 100;

/* A time this near a point of the grid, in steps, is on it. */
static const double ON_GRID = 1e-7;

typedef struct Quadrature {
    RunPlan plan;
    const double *inputs;    /* stage by stage; NULL for a unit step */
    double complex *spectra; /* theirs, on the circle */
    size_t half;
    double direct; /* the part of the form that is left out */
} Quadrature;

Problem problem_new(Algebra *algebra, const Form *form, const Drive *drive, double horizon) {
    Scope *scope = algebra->scope;
    Problem problem = {algebra, form, drive, form_asymptote(algebra, form), {0}, 0};
    const double left = HARMLESS_GROWTH / horizon, farthest = SEARCH_HEIGHT * form_corners(scope, form).high;
    double radius = 0;
    for (size_t k = 0; k < form->count; k++)
        if (form->factors[k].atom->kind != ATOM_EXP) {
            const double bound = tail_radius(scope, form->factors[k].atom, left, 0);
            radius = fmax(radius, fmin(bound, farthest));
        }
    add_singularities(scope, form, (Box){left, fmax(radius, 2 * left), 0, fmax(radius, left)}, &problem.unstable);
    for (size_t i = 0; i < problem.unstable.count; i++)
        problem.growth = fmax(problem.growth, creal(problem.unstable.items[i].at));
    return problem;
}

double problem_first_value(const Problem *problem) {
    const Form *form = problem->form;
    const double growth = form->delay > 0 || form_is_zero(form) ? -1 : form_growth(form);
    return growth < 0         ? 0
           : growth == 0      ? (double)form_lead(form)
           : is_whole(growth) ? NAN
                              : INFINITY * (double)form_lead(form);
}

static void sample_stages(const Contour *contour, Batch *batch, const Arc *arc, ScaledPack *values) {
    const Quadrature *quadrature = contour->data;
    Pack inputs[MOST_STAGES];
    if (quadrature->inputs == NULL) {
        pack_fill(&inputs[0], 1);
        pack_divide(&inputs[0], &inputs[0], &arc->gap);
        inputs[1] = inputs[2] = inputs[0];
    }
    for (size_t row = 0; row < contour->width && quadrature->inputs != NULL; row++)
        for (int i = 0; i < LANES; i++)
            set_lane(&inputs[row], i, quadrature->spectra[row * quadrature->half + arc->k[i]]);
    symbol_apply(&(Symbol){quadrature->plan.tableau, quadrature->plan.step, quadrature->direct}, batch, arc, inputs,
                 values);
}

static void transform_inputs(Scope *scope, Contour *contour, Circle circle) {
    Quadrature *quadrature = contour->data;
    quadrature->half = circle.size / 2 + 1;
    quadrature->spectra = NEW(scope, double complex, contour->width * quadrature->half);
    for (size_t row = 0; row < contour->width; row++) {
        double complex *spectrum = quadrature->spectra + row * quadrature->half;
        for (size_t n = 0; n < quadrature->plan.steps; n++)
            ((double *)spectrum)[n] =
                quadrature->inputs[row * quadrature->plan.steps + n] * exp((double)n * circle.log_radius);
        fourier_forward(scope, spectrum, circle.size);
    }
}

static double complex stability_function(const Tableau *tableau, double complex x) {
    double complex above = 0, below = 0;
    for (int n = MOST_STAGES; n >= 0; n--) {
        above = above * x + tableau->above[n];
        below = below * x + tableau->below[n];
    }
    return above / below;
}

static double log_limit(const Problem *problem, const RunPlan *plan) {
    double limit = plan->shift && form_is_delayed(problem->form) ? -problem->growth * plan->step : 0;
    for (size_t i = 0; i < problem->unstable.count; i++)
        limit = fmin(limit, -log(cabs(stability_function(plan->tableau, problem->unstable.items[i].at * plan->step))));
    return limit;
}

static void sample_echoes(const Contour *contour, Batch *batch, const Arc *arc, ScaledPack *values) {
    Pack s;
    pack_fill(&s, *(const double *)contour->data);
    batch_at(batch, &s, &arc->log_q, values);
}

double *echo_series(const Problem *problem, const Form *form, double s, double step, size_t count) {
    Scope *scope = problem->algebra->scope;
    Contour contour = {
        form,        1, .data = &s, .log_limit = -problem->growth * step, .oversample = 4, .sample = sample_echoes,
        .step = step};
    if (form_is_delayed(form))
        return contour_coefficients(scope, &contour, count);
    double *series = NEW(scope, double, count);
    series[0] = creal(evaluator_value(evaluator_new(scope, form), s));
    return series;
}

/* The last stage is the value just before the next step. The model's echoes of the input's jump are added to it. */
static const double *find_starts(const Problem *problem, const RunPlan *plan, const Run *run) {
    const Asymptote far = problem->far;
    const bool level = far.power == 0 && far.echoes != NULL, echoing = level && !form_is_constant(far.echoes);
    if (far.echoes == NULL || far.power > 0 || (echoing && problem->drive != NULL))
        return NULL;
    /* At so large an s, a delay that is not whole steps, or not shifted, passes nothing at once. */
    double *starts = echoing && plan->shift
                         ? echo_series(problem, far.echoes, 1e12 / plan->step, plan->step, plan->steps)
                         : NEW(problem->algebra->scope, double, plan->steps);
    starts[0] = problem->drive == NULL ? problem_first_value(problem) : 0;
    const double *last = run->stages + (size_t)(plan->tableau->stages - 1) * plan->steps;
    for (size_t n = 1; n < plan->steps; n++)
        starts[n] += last[n - 1];
    return starts;
}

Run run_method(const Problem *problem, RunPlan plan) {
    Quadrature quadrature = {plan, .inputs = NULL};
    if (problem->drive != NULL) {
        quadrature.inputs = drive_stages(problem->drive, plan.tableau, plan.step, plan.steps);
        if (problem->far.power == 0 && problem->far.echoes != NULL && form_is_constant(problem->far.echoes))
            quadrature.direct = (double)problem->far.echoes->rational.gain;
    }
    Contour contour = {problem->form,
                       (size_t)plan.tableau->stages,
                       .prepare = problem->drive != NULL ? transform_inputs : NULL,
                       .data = &quadrature,
                       .log_limit = log_limit(problem, &plan),
                       .oversample = plan.oversample,
                       .sample = sample_stages,
                       .step = plan.shift ? plan.step : 0,
                       .bear_noise = true};
    Run run = {plan.tableau, plan.step, plan.steps, .drive = problem->drive, .direct = quadrature.direct};
    run.stages = form_is_constant(problem->form) && problem->drive != NULL
                     ? NEW(problem->algebra->scope, double, contour.width *plan.steps)
                     : contour_coefficients(problem->algebra->scope, &contour, plan.steps);
    run.noisy = contour.noisy;
    run.starts = find_starts(problem, &plan, &run);
    return run;
}

size_t run_step_at(const Run *run, double t) {
    if (run->times != NULL)
        return count_until(run->times + 1, run->steps - 1, t);
    return (size_t)fmin(floor(t / run->step + ON_GRID), (double)run->steps - 1);
}

double run_value(const Run *run, double t) {
    const size_t n = run_step_at(run, t);
    const double share =
        run->times != NULL ? (t - run->times[n]) / (run->times[n + 1] - run->times[n]) : t / run->step - (double)n;
    const double x = run->times == NULL && share < ON_GRID ? 0 : share;
    double nodes[MOST_STAGES + 1] = {0}, values[MOST_STAGES + 1] = {run->starts != NULL ? run->starts[n] : 0};
    int count = run->starts != NULL;
    for (int k = 0; k < run->tableau->stages; k++)
        if (run->tableau->nodes[k] > 0 || count == 0) {
            nodes[count] = run->tableau->nodes[k];
            values[count++] = run->stages[(size_t)k * run->steps + n];
        }
    double value = run->direct != 0 ? run->direct * drive_value(run->drive, t, false) : 0;
    for (int i = 0; i < count; i++) {
        double weight = 1;
        for (int k = 0; k < count; k++)
            weight *= k != i ? (x - nodes[k]) / (nodes[i] - nodes[k]) : 1;
        value += weight != 0 ? weight * values[i] : 0;
    }
    return value;
}
