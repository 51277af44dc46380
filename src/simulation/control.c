#include "simulation/control.h"

#include "base/text.h"
#include "response/ladder.h"
#include "simulation/march.h"
#include "simulation/pulse.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* Each method's first tolerance, as a share of the one asked for; what each later one is divided by; and the finest. */
static const double BDF_SHARE = 0.05, EXPLICIT_SHARE = 1, TIGHTENING = 25, FINEST = 3e-14;

/* The error is kept small beside the reported values too, unless they are less than this share of the peak. */
static const double SMALLEST_SHARE = 1e-2;

/* BDF tries to hold each state to its own size for so many steps, plus this many times those of the run before. */
enum { APART_STEPS = 100000, APART_FACTOR = 20 };

enum { PROBES = 64 };

/* A network with more signals than this is nearly always stiff, and is not tried with explicit steps. */
enum { EXPLICIT_LIMIT = 1000 };

/* Sets a trajectory's error from a coarser one's, and returns how many times too large it is. */
static double compare(Trajectory *fine, const Trajectory *coarse, const double *times, size_t count, double tolerance) {
    double difference = 0, reported = 0;
    for (size_t i = 0; i < count + PROBES; i++) {
        const double t = i < count ? times[i] : probe_time((int)(i - count), 0, times[count - 1]),
                     value = trajectory_value(fine, t);
        difference = fmax(difference, fabs(value - trajectory_value(coarse, t)));
        reported = i < count ? fmax(reported, fabs(value)) : reported;
    }
    fine->error = difference;
    return difference == 0 ? 0 : fine->error / (tolerance * fmax(reported, SMALLEST_SHARE * fine->peak));
}

/* What is asked of the variable-step methods. */
typedef struct Order {
    Rig *rig;
    const double *times;
    size_t count;
    Accuracy accuracy; /* of the outputs; its scale is the end of the run */
    Ode *ode;          /* for explicit steps */
    Route route;
    size_t apart_steps; /* the most for a run that holds its states apart */
    bool finished;      /* the last run reached the end */
} Order;

/* One run. It may leave in the accuracy what helps the next. */
typedef Solution Attempt(Order *order, Accuracy *accuracy);

static Solution run_bdf(Order *order, Accuracy *accuracy) {
    const Rig *rig = order->rig;
    Scope *scope = rig->runner.scope;
    Integrator *integrator = integrator_new(rig->experiment, rig->lumped, *accuracy);
    const Recording recording =
        integrator_advance(integrator, accuracy->scale, accuracy->apart ? order->apart_steps : rig_most_steps(rig));
    if (isfinite(recording.until))
        return (Solution){.until = recording.until,
                          .why = recording.why != NULL
                                     ? recording.why
                                     : text_format(scope,
                                                   "the run is past the limit of %zu steps at t = %g; shorten --time",
                                                   recording.work.steps, recording.until)};
    Trajectory *outputs = NEW(scope, Trajectory, rig->experiment->output_count);
    for (size_t o = 0; o < rig->experiment->output_count; o++)
        outputs[o] = trajectory_of_run(scope, &recording.runs[o]);
    accuracy->apart |= accuracy->peaks == NULL && integrator_slights_states(integrator);
    accuracy->peaks = integrator_peaks(integrator);
    order->apart_steps = APART_STEPS + APART_FACTOR * recording.work.steps;
    return (Solution){outputs, INFINITY, NULL,
                      text_format(scope, "bdf, %zu steps of varying length and order", recording.work.steps),
                      recording.work};
}

/* A slight state may be mere rounding, which no step can follow. */
static Solution attempt_bdf(Order *order, Accuracy *accuracy) {
    const Solution solution = run_bdf(order, accuracy);
    if (solution.outputs != NULL || !accuracy->apart)
        return solution;
    accuracy->apart = false;
    return run_bdf(order, accuracy);
}

/* Each run has more parts than the last, so that two never agree merely by taking the same steps. */
static Solution attempt_explicit(Order *order, Accuracy *accuracy) {
    order->route.accuracy = *accuracy;
    order->route.parts++;
    Solution solution = {.until = INFINITY};
    solution.outputs = march(order->ode, &order->route, &solution.work);
    solution.method =
        text_format(order->rig->runner.scope, "dop853, %zu explicit steps of varying length", solution.work.steps);
    return solution;
}

/* Runs at ever finer tolerances until two runs agree. */
static Solution tighten(Order *order, Attempt *attempt, double first_share) {
    Accuracy accuracy = order->accuracy;
    accuracy.tolerance *= first_share;
    Solution solution = {.until = INFINITY};
    for (double excess = INFINITY; excess > 1 && (solution.outputs == NULL || accuracy.tolerance >= FINEST);) {
        const Solution finer = attempt(order, &accuracy);
        order->finished = finer.outputs != NULL;
        if (!order->finished)
            return isfinite(excess) ? solution : finer;
        excess = solution.outputs != NULL ? 0 : INFINITY;
        for (size_t o = 0; o < order->rig->experiment->output_count; o++) {
            Trajectory *output = &finer.outputs[o];
            output->error = INFINITY;
            if (solution.outputs != NULL)
                excess = fmax(excess, compare(output, &solution.outputs[o], order->times, order->count,
                                              order->accuracy.tolerance));
            output->error += accuracy.tolerance * output->peak;
        }
        solution = finer;
        accuracy.tolerance /= TIGHTENING;
    }
    return solution;
}

/* The times that are reported or probed, with both ends of the run. */
static Route route_of(const Order *order) {
    double probes[PROBES + 1], *times = NEW(order->rig->runner.scope, double, order->count + PROBES + 2);
    for (int n = 0; n < PROBES; n++)
        probes[n] = probe_time(n, 0, order->times[order->count - 1]);
    probes[PROBES] = order->accuracy.scale;
    gsl_sort(probes, 1, PROBES);
    size_t count = 1;
    for (size_t i = 0, n = 0; n <= PROBES;) {
        const double t = i < order->count && order->times[i] < probes[n] ? order->times[i++] : probes[n++];
        if (t > times[count - 1])
            times[count++] = t;
    }
    return (Route){.count = count, .times = times, .most = rig_most_steps(order->rig)};
}

/* The largest error of an output, relative to its peak. */
static double error_of(const Rig *rig, const Solution *solution) {
    double error = solution->outputs != NULL ? 0 : INFINITY;
    for (size_t o = 0; solution->outputs != NULL && o < rig->experiment->output_count; o++)
        error =
            fmax(error, solution->outputs[o].error == 0 ? 0 : solution->outputs[o].error / solution->outputs[o].peak);
    return error;
}

/* Its outputs are NULL if explicit steps do not suit the network. */
static Solution solve_explicitly(Order *order) {
    const Rig *rig = order->rig;
    if (rig->lumped.network->signals.count <= EXPLICIT_LIMIT)
        order->ode = ode_new(rig->experiment, rig->lumped, order->accuracy.scale);
    if (order->ode == NULL)
        return (Solution){0};
    order->route = route_of(order);
    return tighten(order, attempt_explicit, EXPLICIT_SHARE);
}

static Solution solve_by_bdf(Order *order) {
    add_crests(order->rig->experiment, order->rig->lumped.network, &order->accuracy);
    return tighten(order, attempt_bdf, BDF_SHARE);
}

typedef struct Ladders {
    Rig *rig;
    const double *times;
    size_t count;
    double tolerance;
    Trajectory *outputs;
} Ladders;

static void climb_ladders(void *data) {
    const Ladders *ladders = data;
    for (size_t o = 0; o < ladders->rig->experiment->output_count; o++) {
        const Runner runner = rig_runner(ladders->rig, o);
        ladders->outputs[o] = ladder_for(&runner, ladders->times, ladders->count, ladders->tolerance, 1);
    }
}

static Solution solve_by_ladders(Rig *rig, const double *times, size_t count, double tolerance) {
    Scope *scope = rig->runner.scope;
    Ladders ladders = {rig, times, count, tolerance, NEW(scope, Trajectory, rig->experiment->output_count)};
    const bilin_status status = scope_attempt(scope, climb_ladders, &ladders);
    if (status != BILIN_OK && (status != BILIN_FAILED || rig->failures == 0))
        scope_fail(scope, status, "%s", scope->message);
    if (rig->failures > 0 && (status != BILIN_OK || rig->failed.until <= times[count - 1]))
        return (Solution){.until = rig->failed.until - rig->failed.runs->step, .why = rig->failed.why};
    const Recording *longest = rig->recordings.items;
    double shortest = INFINITY;
    for (const Recording *recording = longest + 1; recording < rig->recordings.items + rig->recordings.count;
         recording++) {
        longest = recording->runs->step * (double)recording->runs->steps >= times[count - 1] ? recording : longest;
        shortest = fmin(shortest, recording->runs->step);
    }
    return (Solution){ladders.outputs, INFINITY, NULL,
                      text_format(scope, "radau5, steps from %.3g to %.3g s%s", fmin(shortest, longest->runs->step),
                                  longest->runs->step, rig->delayed ? ", delays shifted" : ""),
                      longest->work};
}

Solution rig_solve(Rig *rig, const double *times, size_t count, double tolerance) {
    rig_reach(rig, times[count - 1]);
    if (rig->lumped.network == NULL)
        return solve_by_ladders(rig, times, count, tolerance);
    /* It runs a little past the last time, so that a jump there is crossed. */
    const double end = times[count - 1] > 0 ? times[count - 1] * (1 + 1e-9) : 1e-9 / rig->runner.fastest;
    Order order = {rig, times, count, .accuracy = {tolerance, NULL, end, rig->runner.break_count, rig->runner.breaks}};
    add_pulses(rig->experiment, rig->lumped.network, &order.accuracy);
    if (rig->experiment->request->sampling.method == BILIN_BDF)
        return solve_by_bdf(&order);
    /* What explicit steps miss at their finest tolerance, as in chaos, no other method meets. */
    Solution solution = solve_explicitly(&order);
    if (order.finished || error_of(rig, &solution) <= tolerance)
        return solution;
    solution = solve_by_bdf(&order);
    if (error_of(rig, &solution) <= tolerance)
        return solution;
    /* Fixed steps go through chatter, and name the loop that has lost its solution. */
    return solve_by_ladders(rig, times, count, tolerance);
}
