#include "simulation/dae.h"

#include "model/pack.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* With nothing known of a signal's size, it is taken as at least this. */
static const double LEAST_SIZE = 1e-9;

/* The noise of rounding, beside the largest of the signals that steer the step. */
static const double NOISE = 1e-14;

/* While the states are still near 0, the rounding of the other signals may dwarf them. So an algebraic signal counts as
 * at least this share of the largest of all. */
static const double ALGEBRAIC_SHARE = 1e-3;

/* An output that is no state may magnify the states' errors, as a diode's current does; and an algebraic signal of
 * index 2 converges an iteration late. They are held this much more loosely. */
static const double OUTPUT_SLACK = 20, INDEX_TWO_SLACK = 1e3;

static void assign_roles(Scope *scope, Dae *dae, const Term *images) {
    const Experiment *experiment = dae->experiment;
    const Equation *equations = dae->network->equations.items, *end = equations + dae->all.count;
    bool *watched = NEW(scope, bool, dae->all.count);
    dae->outputs = NEW(scope, Term, experiment->output_count);
    for (size_t o = 0; o < experiment->output_count; o++) {
        dae->outputs[o] = images[experiment->outputs[o].signal];
        if (dae->outputs[o].signal != NO_SIGNAL)
            watched[dae->outputs[o].signal] = true;
    }
    for (const Equation *e = equations; e < end; e++)
        if (e->kind == EQUATION_OPERATION && e->operation->jumps)
            PUSH(scope, dae->switches, e);
    /* A method's slope is not continuous from step to step, as the search for a switch's corner needs. */
    dae->unknowns = choose_unknowns(scope, dae->network, watched, dae->switches.count == 0);
    dae->size = dae->unknowns.partition.kept_count;
    dae->roles = NEW(scope, Role, dae->size);
    for (size_t i = 0; i < dae->size; i++) {
        const int signal = dae->unknowns.partition.kept[i].column;
        dae->numbers[signal] = i;
        dae->roles[i] = watched[signal] && !dae->index_two ? ROLE_OUTPUT : ROLE_ALGEBRAIC;
    }
    for (Term *output = dae->outputs; output < dae->outputs + experiment->output_count; output++)
        output->signal = output->signal != NO_SIGNAL ? dae->numbers[output->signal] : NO_SIGNAL;
    for (const Equation *e = equations; e < end; e++)
        if (e->kind == EQUATION_STATE || e->kind == EQUATION_INPUT)
            dae->roles[dae->numbers[e->terms[0].signal]] = ROLE_STATE;
}

/* With `factors`, each row leaves out its column, and gets there the factor that turns its sum into that signal. */
static Sums pack_sums(Scope *scope, const Network *network, const Entry *rows, size_t count, double *factors) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += network->equations.items[rows[i].row].count;
    const Sums sums = {NEW(scope, int, count + 1), NEW(scope, int, total), NEW(scope, double, total),
                       NEW(scope, double, count)};
    for (size_t i = 0, k = 0; i < count; sums.starts[++i] = (int)k) {
        const Equation *e = &network->equations.items[rows[i].row];
        sums.constants[i] = e->constant;
        for (const Term *term = e->terms; e->kind == EQUATION_LINEAR && term < e->terms + e->count; term++) {
            if (factors != NULL && term->signal == (size_t)rows[i].column) {
                factors[i] = -1 / term->coefficient;
            } else {
                sums.signals[k] = (int)term->signal;
                sums.coefficients[k++] = term->coefficient;
            }
        }
    }
    return sums;
}

static inline double sum_of(const Sums *sums, size_t row, const double *signals) {
    double sum = sums->constants[row];
    for (int k = sums->starts[row]; k < sums->starts[row + 1]; k++)
        sum += sums->coefficients[k] * signals[sums->signals[k]];
    return sum;
}

static void pack_rows(Scope *scope, Dae *dae) {
    const Unknowns *unknowns = &dae->unknowns;
    const Equation *equations = dae->network->equations.items;
    const size_t read = unknowns->slope_count;
    dae->factors = NEW(scope, double, read + unknowns->sum_count);
    dae->read_from = NEW(scope, int, read);
    for (size_t i = 0; i < read; i++) {
        const Term *terms = equations[unknowns->partition.defined[i].row].terms;
        dae->read_from[i] = (int)dae->numbers[terms[0].signal];
        dae->factors[i] = terms[0].coefficient / terms[1].coefficient;
    }
    dae->defined =
        pack_sums(scope, dae->network, unknowns->partition.defined + read, unknowns->sum_count, dae->factors + read);
    dae->residual = pack_sums(scope, dae->network, unknowns->partition.kept, dae->size, NULL);
    for (size_t i = 0; i < dae->size; i++)
        if (equations[unknowns->partition.kept[i].row].kind != EQUATION_LINEAR)
            PUSH(scope, dae->others, i);
}

/* Signal number i has the place i + 1 in the one group of them all. */
static const size_t *places_of(const Dae *dae) {
    return dae->all.signals + 1;
}

static void start_jacobian(Scope *scope, Dae *dae) {
    dae->entry_count = rows_jacobian(&dae->rows, &dae->all, places_of(dae), NULL, NULL);
    Entry *entries = NEW(scope, Entry, dae->entry_count);
    dae->entries = NEW(scope, double, dae->entry_count);
    dae->factored = dae->linear ? NULL : NEW(scope, double, dae->entry_count);
    rows_jacobian(&dae->rows, &dae->all, places_of(dae), entries, dae->linear ? dae->entries : NULL);
    for (size_t k = 0; k < dae->entry_count; k++) {
        const Equation *equation = &dae->network->equations.items[entries[k].row];
        if (equation->kind == EQUATION_STATE && (k == 0 || entries[k - 1].row != entries[k].row))
            PUSH(scope, dae->rated, (Rated){k, equation->terms[0].coefficient});
    }
    dae->system = condensed_new(scope, dae->unknowns.partition, entries, dae->entry_count);
}

Dae *dae_new(const Experiment *experiment, Reduced reduced, bool index_two) {
    static const double ONE = 1;
    Scope *scope = experiment->algebra->scope;
    const Network *network = reduced.network;
    const size_t count = network->signals.count;
    size_t *numbers = NEW(scope, size_t, count + 1);
    for (size_t i = 0; i <= count; i++)
        numbers[i] = i;
    Dae *dae = NEW(scope, Dae, 1);
    *dae = (Dae){experiment,
                 network,
                 .index_two = index_two,
                 .held = NEW(scope, double, count),
                 .numbers = NEW(scope, size_t, count),
                 .laws = laws_new(scope, network),
                 .all = {count, numbers, numbers},
                 .signals = NEW(scope, double, count)};
    for (size_t i = 0; i < count; i++)
        dae->laws[i].gain = network->equations.items[i].kind == EQUATION_STATE ? &ONE : NULL;
    dae->rows = rows_new(scope, network, dae->laws, 1);
    dae->rows.frozen = dae->held;
    dae->linear = group_is_linear(network, &dae->all);
    assign_roles(scope, dae, reduced.images);
    pack_rows(scope, dae);
    start_jacobian(scope, dae);
    return dae;
}

void dae_start(Dae *dae, const double *signals, double *values, double *slopes) {
    memcpy(dae->held, signals, dae->all.count * sizeof(double));
    for (size_t i = 0; i < dae->size; i++) {
        values[i] = signals[dae->unknowns.partition.kept[i].column];
        slopes[i] = 0;
    }
    for (const Equation *e = dae->network->equations.items; e < dae->network->equations.items + dae->all.count; e++)
        if (e->kind == EQUATION_STATE || e->kind == EQUATION_TIME)
            slopes[dae->numbers[e->terms[0].signal]] =
                (e->kind == EQUATION_TIME ? 1 : image_value(e->terms[1], signals, 1)) / e->terms[0].coefficient;
}

const double *dae_signals(Dae *dae, const double *values, const double *slopes) {
    const Unknowns *unknowns = &dae->unknowns;
    const Entry *defined = unknowns->partition.defined;
    const size_t read = unknowns->slope_count;
    double *signals = dae->signals;
    for (size_t i = 0; i < dae->size; i++)
        signals[unknowns->partition.kept[i].column] = values[i];
    for (size_t i = 0; i < read; i++)
        signals[defined[i].column] = dae->factors[i] * slopes[dae->read_from[i]];
    for (size_t i = 0; i < unknowns->sum_count; i++)
        signals[defined[read + i].column] = dae->factors[read + i] * sum_of(&dae->defined, i, signals);
    rows_assign(&dae->rows, unknowns->chain, unknowns->chain_count, signals);
    return signals;
}

bool dae_residuals(Dae *dae, double t, bool before, const double *values, const double *slopes, double *residuals) {
    const double *signals = dae_signals(dae, values, slopes);
    double total = 0;
    for (size_t i = 0; i < dae->size; i++) {
        residuals[i] = sum_of(&dae->residual, i, signals);
        total += residuals[i];
    }
    for (const size_t *other = dae->others.items; other < dae->others.items + dae->others.count; other++) {
        const size_t i = (size_t)dae->unknowns.partition.kept[*other].row;
        const Equation *equation = &dae->network->equations.items[i];
        if (equation->kind == EQUATION_TIME)
            dae->laws[i].offset[0] = t + experiment_start(dae->experiment);
        if (equation->kind == EQUATION_INPUT && dae->experiment->drives[equation->input] != NULL)
            dae->laws[i].offset[0] = drive_value(dae->experiment->drives[equation->input], t, before);
        if (equation->kind == EQUATION_STATE)
            residuals[*other] = equation->terms[0].coefficient * slopes[dae->numbers[equation->terms[0].signal]] -
                                equation->terms[1].coefficient * signals[equation->terms[1].signal];
        else
            row_residual(&dae->rows, i, signals, &residuals[*other]);
        total += residuals[*other];
    }
    return isfinite(total);
}

static void factor(Dae *dae, double rate) {
    if (!dae->linear)
        rows_jacobian(&dae->rows, &dae->all, places_of(dae), NULL, dae->entries);
    for (const Rated *rated = dae->rated.items; rated < dae->rated.items + dae->rated.count; rated++)
        dae->entries[rated->entry] = rated->coefficient * rate;
    if (!dae->linear) {
        if (rate == dae->rate && memcmp(dae->entries, dae->factored, dae->entry_count * sizeof(double)) == 0)
            return;
        memcpy(dae->factored, dae->entries, dae->entry_count * sizeof(double));
    }
    dae->factorizations++;
    dae->rate = condensed_factor(dae->system, dae->entries) ? rate : 0;
}

bool dae_solve(Dae *dae, double rate, double *vector) {
    if (rate != dae->rate || !dae->linear)
        factor(dae, rate);
    if (dae->rate != 0)
        condensed_solve(dae->system, vector);
    return dae->rate != 0;
}

Sizes sizes_new(const Dae *dae, const double *known, double share, bool wary) {
    Scope *scope = dae->experiment->algebra->scope;
    const Sizes sizes = {NEW(scope, double, dae->size), NEW(scope, double, dae->size), share};
    for (size_t i = 0; i < dae->size; i++)
        sizes.least[i] = known != NULL && known[i] > 0 && (!wary || known[i] < LEAST_SIZE) ? known[i] : LEAST_SIZE;
    return sizes;
}

VECTORIZED void dae_weigh(const Dae *dae, const double *values, double tolerance, Sizes sizes, double *weights) {
    const Role *roles = dae->roles;
    const size_t size = dae->size;
    double largest = DBL_MIN / NOISE, of_all = 0;
#pragma omp simd reduction(max : largest, of_all)
    for (size_t i = 0; i < size; i++) {
        const double now = fabs(values[i]), peak = now > sizes.peaks[i] ? now : sizes.peaks[i],
                     counted = peak > sizes.least[i] ? peak : sizes.least[i],
                     steering = roles[i] != ROLE_ALGEBRAIC ? counted : 0;
        sizes.peaks[i] = peak;
        weights[i] = counted;
        largest = steering > largest ? steering : largest;
        of_all = counted > of_all ? counted : of_all;
    }
    const double slack = dae->index_two ? INDEX_TWO_SLACK : 1,
                 least = fmax(largest, ALGEBRAIC_SHARE * of_all) / (dae->index_two ? tolerance : 1),
                 least_state = sizes.share * largest, noise = NOISE * largest,
                 state_noise = sizes.share > 0 ? noise : NOISE * NOISE * noise + DBL_MIN;
#pragma omp simd
    for (size_t i = 0; i < size; i++) {
        const double factor = roles[i] == ROLE_STATE    ? 1
                              : roles[i] == ROLE_OUTPUT ? OUTPUT_SLACK
                                                        : slack,
                     added = roles[i] == ROLE_STATE    ? least_state
                             : roles[i] == ROLE_OUTPUT ? 0
                                                       : least;
        weights[i] = 1 / (tolerance * (weights[i] * factor + added) + (roles[i] == ROLE_STATE ? state_noise : noise));
    }
}

static double operand_of(const Equation *equation, const double *signals) {
    return equation->terms[1].signal == NO_SIGNAL ? equation->terms[1].coefficient
                                                  : image_value(equation->terms[1], signals, 1);
}

void dae_corners(Dae *dae, const double *values, const double *slopes, double *corners) {
    const double *signals = dae_signals(dae, values, slopes);
    for (size_t k = 0; k < dae->switches.count; k++)
        corners[k] = dae->switches.items[k]->operation->corner((double[]){operand_of(dae->switches.items[k], signals)});
}

bool dae_has_slipped(Dae *dae, const double *values, const double *slopes) {
    const double *signals = dae->switches.count > 0 ? dae_signals(dae, values, slopes) : NULL;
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
