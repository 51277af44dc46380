#include "simulation/experiment.h"

#include "base/text.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* A loop that fails with values this large has overflowed. */
static const double HUGE_VALUE = 1e150;

static bool is_given(const bilin_input *input) {
    return input->expression != NULL || input->values != NULL;
}

static void add_drive(Experiment *experiment, const bilin_input *input, const char *from) {
    Scope *scope = experiment->algebra->scope;
    const Network *network = experiment->original;
    const char *name = input->name != NULL && !network->transfer ? input->name : from;
    const size_t port = port_find(scope, network->inputs.items, network->inputs.count, name, "input");
    if (experiment->drives[port] != NULL)
        scope_fail(scope, BILIN_BAD_INPUT, "the input %s is given twice; name each, as in --input %s=SOURCE",
                   network->inputs.items[port].name, network->inputs.items[port].name);
    Drive *drive = experiment->drives[port] = drive_new(scope, input, experiment->request->sampling.step);
    const Drive *clock = experiment->clock;
    if (clock != NULL && clock->start != drive->start)
        scope_fail(scope, BILIN_BAD_INPUT, "the inputs start at different times, %g and %g; shift a table's times",
                   clock->start, drive->start);
    if (clock == NULL ||
        (drive->count > 0 && (clock->count == 0 || drive->times[drive->count - 1] > clock->times[clock->count - 1])))
        experiment->clock = drive;
}

static void add_inputs(Experiment *experiment, const char *from) {
    Scope *scope = experiment->algebra->scope;
    const bilin_response_request *request = experiment->request;
    const Network *network = experiment->original;
    if (request->stimulus != BILIN_INPUT) {
        static const double ZERO = 0, ONE = 1;
        if (network->inputs.count > 0 || from != NULL || experiment->impulse)
            add_drive(experiment, &(bilin_input){.count = 1, .times = &ZERO, .values = &ONE}, from);
        experiment->clock = NULL;
        return;
    }
    if (is_given(&request->input))
        add_drive(experiment, &request->input, from);
    for (size_t i = 0; i < request->more_input_count; i++)
        add_drive(experiment, &request->more_inputs[i], from);
    for (size_t i = 0; i < network->inputs.count; i++) {
        if (experiment->clock == NULL)
            scope_fail(scope, BILIN_BAD_INPUT,
                       "the model has the input %s: give it with --input, as an expression in t or a table",
                       network->inputs.items[i].name);
        if (experiment->drives[i] == NULL)
            scope_note(scope, "the input %s is not given, and is 0", network->inputs.items[i].name);
    }
}

Experiment experiment_new(Algebra *algebra, const Network *network, const bilin_response_request *request,
                          const char *from, const char *to) {
    Scope *scope = algebra->scope;
    Experiment experiment = {algebra,
                             network,
                             request,
                             network->outputs.count,
                             network->outputs.items,
                             NEW(scope, Drive *, network->inputs.count),
                             NULL,
                             request->stimulus == BILIN_IMPULSE};
    if (to != NULL || network->outputs.count == 0) {
        const Port chosen =
            to != NULL && network_find(network, to) != NO_SIGNAL
                ? (Port){to, network_find(network, to)}
                : network->outputs
                      .items[port_find(scope, network->outputs.items, network->outputs.count, to, "output")];
        experiment.outputs = scope_copy(scope, &chosen, 1, sizeof chosen);
        experiment.output_count = 1;
    }
    for (size_t i = 0; i < network->equations.count && experiment.impulse; i++) {
        const Equation *equation = &network->equations.items[i];
        if (equation->kind == EQUATION_OPERATION || equation->kind == EQUATION_SAMPLED)
            scope_fail(scope, BILIN_BAD_INPUT,
                       "an impulse means nothing to the nonlinear or sampled part of %s; give sim a short pulse, "
                       "such as --input '(1 - step(t - 0.01))/0.01'",
                       equation->origin);
    }
    add_inputs(&experiment, from);
    return experiment;
}

static double input_after(const void *data, size_t input, double t) {
    const Experiment *experiment = data;
    return experiment->drives[input] != NULL && !experiment->impulse ? drive_value(experiment->drives[input], t, false)
                                                                     : 0;
}

Sources experiment_sources(const Experiment *experiment) {
    return (Sources){input_after, experiment, experiment_start(experiment)};
}

double experiment_start(const Experiment *experiment) {
    return experiment->clock != NULL ? experiment->clock->start : 0;
}

size_t experiment_breaks(const Experiment *experiment, double end, const double **breaks) {
    Scope *scope = experiment->algebra->scope;
    const Network *network = experiment->original;
    LIST(double) times = {0};
    for (size_t i = 0; i < network->inputs.count; i++) {
        Drive *drive = experiment->drives[i];
        if (drive != NULL)
            drive_find_breaks(drive, end);
        for (size_t k = 0; drive != NULL && k < drive->break_count; k++)
            PUSH(scope, times, drive->breaks[k]);
    }
    bool *clocks = NEW(scope, bool, network->signals.count); /* the zero of each a t + b, as in step(t - 2) */
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++)
        if (e->kind == EQUATION_TIME)
            clocks[e->terms[0].signal] = true;
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++)
        if (e->kind == EQUATION_LINEAR && e->count == 2 && clocks[e->terms[1].signal])
            PUSH(scope, times, -e->constant / e->terms[1].coefficient - experiment_start(experiment));
    gsl_sort(times.items, 1, times.count);
    size_t count = 0;
    for (size_t k = 0; k < times.count; k++)
        if (times.items[k] > (count > 0 ? times.items[count - 1] * (1 + 1e-12) : 0) &&
            times.items[k] <= end * (1 + 1e-12))
            times.items[count++] = times.items[k];
    *breaks = times.items;
    return count;
}

/* A tank that empties ends so. */
static const char *root_advice(const Network *network, const Group *group) {
    for (size_t i = 0; group != NULL && i < group->count; i++)
        if (network->equations.items[group->equations[i]].kind == EQUATION_OPERATION &&
            network->equations.items[group->equations[i]].operation == operation_find("sqrt"))
            return "; if the x in sqrt(x) reaches 0 there, write sqrt(max(x, 0))";
    return "";
}

const char *failure_text(const Experiment *experiment, const Solver *solver, double t) {
    Scope *scope = experiment->algebra->scope;
    const bool direct = experiment->request->solver == BILIN_DIRECT;
    t += experiment_start(experiment);
    bool overflow = solver == NULL;
    const Rows *rows = solver != NULL ? &solver->workshop.rows : NULL;
    for (size_t i = 0; rows != NULL && i < rows->network->equations.count; i++)
        overflow |= !(fabs(rows->laws[i].offset[0]) < HUGE_VALUE);
    if (overflow)
        return text_format(scope, "the response overflows at t = %g: the model is unstable", t);
    return text_format(scope,
                       direct ? "direct substitution diverges on the loop through %s at t = %g; use --solver newton%s"
                              : "the loop through %s has no solution at t = %g, or none near the last one%s",
                       group_names(scope, rows->network, solver->trouble), t,
                       root_advice(rows->network, solver->trouble));
}
