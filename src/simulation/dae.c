#include "simulation/dae.h"

#include "network/explicit.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* With nothing known of a signal's size, it is taken as at least this. */
static const double LEAST_SIZE = 1e-9;

/* Beside the largest of the signals that steer the step: the least size of a state, and the noise of rounding. */
static const double STATE_SHARE = 1e-6, NOISE = 1e-14;

/* An output that is no state may magnify the states' errors, as a diode's current does; and an algebraic signal of
 * index 2 converges an iteration late. They are held this much more loosely. */
static const double OUTPUT_SLACK = 20, INDEX_TWO_SLACK = 1e3;

/* The error allowed in a computed signal. */
static const double UNLIMITED = 1e280;

static void assign_roles(Scope *scope, Dae *dae, const Term *images) {
    const Network *network = dae->network;
    bool *kept = NEW(scope, bool, dae->size);
    for (size_t o = 0; o < dae->experiment->output_count; o++) {
        const size_t signal = images[dae->experiment->outputs[o].signal].signal;
        if (signal != NO_SIGNAL) {
            kept[signal] = true;
            dae->roles[signal] = dae->index_two ? ROLE_ALGEBRAIC : ROLE_OUTPUT;
        }
    }
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++) {
        if (e->kind != EQUATION_LINEAR && e->kind != EQUATION_OPERATION)
            kept[e->terms[0].signal] = true;
        if (e->kind == EQUATION_STATE || e->kind == EQUATION_INPUT)
            dae->roles[e->terms[0].signal] = ROLE_STATE;
        if (e->kind == EQUATION_OPERATION && e->operation->jumps)
            PUSH(scope, dae->switches, e);
    }
    dae->chain_count = explicit_chain(scope, network, kept, &dae->chain);
    for (const Assignment *link = dae->chain; link < dae->chain + dae->chain_count; link++) {
        dae->computed[link->equation] = true;
        dae->roles[network->equations.items[link->equation].terms[0].signal] = ROLE_COMPUTED;
    }
}

/* Signal number i has the place i + 1 in the one group of them all. */
static const size_t *places_of(const Dae *dae) {
    return dae->all.signals + 1;
}

Dae *dae_new(const Experiment *experiment, Reduced reduced, bool index_two) {
    static const double ONE = 1;
    Scope *scope = experiment->algebra->scope;
    const Network *network = reduced.network;
    const size_t size = network->signals.count;
    size_t *numbers = NEW(scope, size_t, size + 1);
    for (size_t i = 0; i <= size; i++)
        numbers[i] = i;
    Dae *dae = NEW(scope, Dae, 1);
    *dae = (Dae){experiment,
                 network,
                 size,
                 .index_two = index_two,
                 .roles = NEW(scope, Role, size),
                 .peaks = NEW(scope, double, size),
                 .held = NEW(scope, double, size),
                 .laws = laws_new(scope, network),
                 .all = {size, numbers, numbers},
                 .computed = NEW(scope, bool, size),
                 .signals = NEW(scope, double, size)};
    for (size_t i = 0; i < size; i++)
        dae->laws[i].gain = network->equations.items[i].kind == EQUATION_STATE ? &ONE : NULL;
    dae->rows = rows_new(scope, network, dae->laws, 1);
    dae->rows.frozen = dae->held;
    dae->linear = group_is_linear(network, &dae->all);
    assign_roles(scope, dae, reduced.images);
    dae->entry_count = rows_jacobian(&dae->rows, &dae->all, places_of(dae), NULL, NULL);
    Entry *entries = NEW(scope, Entry, dae->entry_count);
    rows_jacobian(&dae->rows, &dae->all, places_of(dae), entries, NULL);
    dae->entries = NEW(scope, double, dae->entry_count);
    dae->factored = NEW(scope, double, dae->entry_count);
    dae->system = linear_system_new(scope, size, entries, dae->entry_count);
    return dae;
}

const double *dae_signals(Dae *dae, const double *values) {
    if (dae->chain_count == 0)
        return values;
    memcpy(dae->signals, values, dae->size * sizeof(double));
    rows_assign(&dae->rows, dae->chain, dae->chain_count, dae->signals);
    return dae->signals;
}

bool dae_residuals(Dae *dae, double t, bool before, const double *values, const double *slopes, double *residuals) {
    const double *signals = dae_signals(dae, values);
    double total = 0;
    for (size_t i = 0; i < dae->size; i++) {
        const Equation *equation = &dae->network->equations.items[i];
        if (equation->kind == EQUATION_TIME)
            dae->laws[i].offset[0] = t + experiment_start(dae->experiment);
        if (equation->kind == EQUATION_INPUT && dae->experiment->drives[equation->input] != NULL)
            dae->laws[i].offset[0] = drive_value(dae->experiment->drives[equation->input], t, before);
        if (equation->kind == EQUATION_STATE)
            residuals[i] = equation->terms[0].coefficient * slopes[equation->terms[0].signal] -
                           equation->terms[1].coefficient * signals[equation->terms[1].signal];
        else if (dae->computed[i])
            residuals[i] = 0;
        else
            row_residual(&dae->rows, i, signals, &residuals[i]);
        total += residuals[i];
    }
    return isfinite(total);
}

static void factor(Dae *dae, double rate) {
    rows_jacobian(&dae->rows, &dae->all, places_of(dae), NULL, dae->entries);
    for (size_t i = 0, k = 0; i < dae->size; i++) {
        const Equation *equation = &dae->network->equations.items[i];
        if (equation->kind == EQUATION_STATE)
            dae->entries[k] *= rate;
        for (size_t term = 0; term < equation->count; term++)
            k += equation->terms[term].signal != NO_SIGNAL;
    }
    if (rate == dae->rate && memcmp(dae->entries, dae->factored, dae->entry_count * sizeof(double)) == 0)
        return;
    memcpy(dae->factored, dae->entries, dae->entry_count * sizeof(double));
    dae->factorizations++;
    dae->rate = linear_system_factor(dae->system, dae->entries) ? rate : 0;
}

bool dae_solve(Dae *dae, double rate, double *vector) {
    if (rate != dae->rate || !dae->linear)
        factor(dae, rate);
    if (dae->rate != 0)
        linear_system_solve(dae->system, vector);
    return dae->rate != 0;
}

void dae_weigh(Dae *dae, const double *values, double tolerance, const double *known, double *weights) {
    double largest = DBL_MIN / NOISE;
    for (size_t i = 0; i < dae->size; i++) {
        dae->peaks[i] = fabs(values[i]) > dae->peaks[i] ? fabs(values[i]) : dae->peaks[i];
        const double least = known != NULL && known[i] > 0 ? known[i] : LEAST_SIZE;
        weights[i] = dae->peaks[i] > least ? dae->peaks[i] : least;
        largest = dae->roles[i] >= ROLE_OUTPUT && weights[i] > largest ? weights[i] : largest;
    }
    const double slacks[] = {
        [ROLE_ALGEBRAIC] = dae->index_two ? INDEX_TWO_SLACK : 1, [ROLE_OUTPUT] = OUTPUT_SLACK, [ROLE_STATE] = 1};
    const double floors[] = {[ROLE_ALGEBRAIC] = dae->index_two ? largest / tolerance : largest,
                             [ROLE_COMPUTED] = UNLIMITED,
                             [ROLE_STATE] = STATE_SHARE * largest};
    for (size_t i = 0; i < dae->size; i++)
        weights[i] = 1 / (tolerance * (weights[i] * slacks[dae->roles[i]] + floors[dae->roles[i]]) + NOISE * largest);
}

static double operand_of(const Equation *equation, const double *signals) {
    return equation->terms[1].signal == NO_SIGNAL ? equation->terms[1].coefficient
                                                  : image_value(equation->terms[1], signals, 1);
}

void dae_corners(Dae *dae, const double *values, double *corners) {
    const double *signals = dae_signals(dae, values);
    for (size_t k = 0; k < dae->switches.count; k++)
        corners[k] = dae->switches.items[k]->operation->corner((double[]){operand_of(dae->switches.items[k], signals)});
}

bool dae_has_slipped(Dae *dae, const double *values) {
    const double *signals = dae->switches.count > 0 ? dae_signals(dae, values) : values;
    for (size_t k = 0; k < dae->switches.count; k++) {
        const Equation *equation = dae->switches.items[k];
        double slope = 0;
        const double value =
            equation->operation->apply(equation->operation, (double[]){operand_of(equation, signals)}, &slope);
        if (value != rint(image_value(equation->terms[0], dae->held, 1))) /* every switch has whole values */
            return true;
    }
    return false;
}

void dae_slopes(const Dae *dae, const double *values, double *slopes) {
    memset(slopes, 0, dae->size * sizeof(double));
    for (const Equation *e = dae->network->equations.items; e < dae->network->equations.items + dae->size; e++)
        if (e->kind == EQUATION_STATE || e->kind == EQUATION_TIME)
            slopes[e->terms[0].signal] =
                (e->kind == EQUATION_TIME ? 1 : image_value(e->terms[1], values, 1)) / e->terms[0].coefficient;
}
