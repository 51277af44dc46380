/* A stiffly accurate method turns s h into the matrix M(q) = A^-1 (I - q 1 e'), where e picks the last stage, so the
 * stages' generating function is F(M(q)/h) U(q). The eigenvalues of M(q) are the roots of R(x) = 1/q, with R the
 * stability function, and F of the matrix follows from F at those by Sylvester's formula. */
#include "response/run.h"

#include "analysis/tail.h"
#include "analysis/unstable.h"
#include "discrete/contour.h"
#include "kernels/fourier.h"
#include "model/atom.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A mode that grows by less than e to this power over the horizon needs no smaller contour. */
static const double HARMLESS_GROWTH = 0.1;

/* Unstable poles are sought up to this many times the highest corner, if no nearer bound is known. */
static const double SEARCH_HEIGHT = 100;

/* A time this near a point of the grid, in steps, is on it. */
static const double ON_GRID = 1e-7;

enum { ROOT_ITERATIONS = 40 };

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

static double size_of(double complex x) {
    return fabs(creal(x)) + fabs(cimag(x));
}

/* The roots of c[0] + c[1] x + ...: the first by Laguerre's iteration from a guess, the others from what it leaves. */
static void solve(const double complex c[MOST_STAGES + 1], int degree, double complex x, double complex *roots) {
    for (int n = 0; n < ROOT_ITERATIONS; n++) {
        const double complex p = c[0] + x * (c[1] + x * (c[2] + x * c[3]));
        const double complex slope = c[1] + x * (2 * c[2] + 3 * x * c[3]), curve = 2 * c[2] + 6 * x * c[3];
        const double complex root = csqrt((degree - 1) * ((degree - 1) * slope * slope - degree * p * curve));
        const double complex change = degree * p / (creal(conj(slope) * root) < 0 ? slope - root : slope + root);
        x -= change;
        if (size_of(change) <= 1e-6 * size_of(x)) /* the next change would be its cube */
            break;
    }
    roots[0] = x;
    const double complex linear = c[2] + x * c[3], constant = c[1] + x * linear;
    if (degree == 2) {
        roots[1] = -constant / linear;
        return;
    }
    const double complex root = csqrt(linear * linear - 4 * c[3] * constant);
    const double complex larger = -(creal(conj(linear) * root) < 0 ? linear - root : linear + root) / 2;
    roots[1] = larger / c[3];
    roots[2] = constant / larger;
}

/* Replaces v by (M(q) - x) v, where `gap` is 1 - q. */
static void apply_matrix(const Tableau *tableau, double complex gap, double complex x, double complex *v) {
    const int count = tableau->stages;
    double complex change[MOST_STAGES];
    for (int k = 0; k < count; k++)
        change[k] = (v[k] - v[count - 1]) + gap * v[count - 1];
    for (int i = 0; i < count; i++) {
        v[i] *= -x;
        for (int k = 0; k < count; k++)
            v[i] += tableau->inverse[i][k] * change[k];
    }
}

static void sample_stages(const Contour *contour, Evaluator *evaluator, size_t k, double complex log_q,
                          Scaled *values) {
    const Quadrature *quadrature = contour->data;
    const Tableau *tableau = quadrature->plan.tableau;
    const int count = tableau->stages;
    const double step = quadrature->plan.step, half = sin(cimag(log_q) / 2), shrink = expm1(creal(log_q));
    const double complex gap = CMPLX(2 * half * half * (1 + shrink) - shrink, -(1 + shrink) * sin(cimag(log_q)));
    double complex c[MOST_STAGES + 1], roots[MOST_STAGES];
    for (int n = 0; n <= MOST_STAGES; n++)
        c[n] = tableau->below[n] - tableau->above[n] + gap * tableau->above[n];
    solve(c, count, -log_q, roots);
    Scaled gains[MOST_STAGES];
    double level = quadrature->direct != 0 ? 0 : -DBL_MAX;
    for (int i = 0; i < count; i++) {
        gains[i] = evaluator_at(evaluator, (Point){roots[i] / step, quadrature->plan.shift ? step : 0, log_q});
        level = fmax(level, gains[i].level);
    }
    for (int n = 0; n < count; n++)
        values[n] = (Scaled){0, level};
    for (int i = 0; i < count; i++) {
        double complex v[MOST_STAGES], divisor = quadrature->inputs != NULL ? 1 : gap;
        for (int n = 0; n < count; n++)
            v[n] = quadrature->inputs != NULL ? quadrature->spectra[(size_t)n * quadrature->half + k] : 1;
        for (int other = 0; other < count; other++)
            if (other != i) {
                apply_matrix(tableau, gap, roots[other], v);
                divisor *= roots[i] - roots[other];
            }
        const double complex gain = scaled_value((Scaled){gains[i].mantissa, gains[i].level - level}) -
                                    scaled_value((Scaled){quadrature->direct, -level});
        for (int n = 0; n < count; n++)
            values[n].mantissa += gain / divisor * v[n];
    }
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

static void sample_echoes(const Contour *contour, Evaluator *evaluator, size_t k, double complex log_q,
                          Scaled *values) {
    (void)k;
    Point point = *(const Point *)contour->data;
    point.log_q = log_q;
    values[0] = evaluator_at(evaluator, point);
}

double *echo_series(const Problem *problem, const Form *form, double s, double step, size_t count) {
    Scope *scope = problem->algebra->scope;
    Point point = {s, step, 0};
    Contour contour = {form, 1, sample_echoes, NULL, &point, -problem->growth * step, 4, false};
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
    Contour contour = {
        problem->form, (size_t)plan.tableau->stages, sample_stages,   problem->drive != NULL ? transform_inputs : NULL,
        &quadrature,   log_limit(problem, &plan),    plan.oversample, false};
    Run run = {plan.tableau, plan.step, plan.steps, .drive = problem->drive, .direct = quadrature.direct};
    run.stages = form_is_constant(problem->form) && problem->drive != NULL
                     ? NEW(problem->algebra->scope, double, contour.width *plan.steps)
                     : contour_coefficients(problem->algebra->scope, &contour, plan.steps);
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
