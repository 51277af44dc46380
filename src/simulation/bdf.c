/* The unknowns are all the network's signals. Its states, and its outputs unless the index is 2, steer the step. The
 * operations are computed outright in each residual, so that Newton sees a diode as the exponential that it is and not
 * as one more loosely met equation; IDA's own values for them only carry the Jacobian's chain rule. A
 * function with jumps is held between them; IDA finds each as a root, and the run starts afresh across it. */
#include "simulation/bdf.h"

#include "base/text.h"
#include "network/explicit.h"

#include <float.h>
#include <ida/ida.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>

/* With nothing known of a signal's size, it is taken as at least this. */
static const double LEAST_SIZE = 1e-9;

/* Beside the largest of the signals that steer the step: the least size of a state, and the noise of rounding. */
static const double STATE_SHARE = 1e-6, NOISE = 1e-14;

/* An output that is no state may magnify the states' errors, as a diode's current does, and is held this much looser.
 */
static const double OUTPUT_SLACK = 20;

/* After a jump the first step is this share of the run; and jumps this close together, so many times, are chatter. */
static const double FIRST_STEP = 1e-9, CHATTER = 1e-6;
enum { CHATTER_LIMIT = 100 };

/* The first step may have to be cut this many times, since the time scale is unknown. */
enum { RETRY_LIMIT = 60 };

/* Newton leaves this share of the error that IDA would allow it, or the step is cut after so many iterations. */
static const double NEWTON_SHARE = 0.1;
enum { NEWTON_LIMIT = 7 };

static const double OVERFLOW_SIZE = 1e280;

typedef enum Role { ROLE_ALGEBRAIC, ROLE_OUTPUT, ROLE_STATE, ROLE_COMPUTED } Role;

struct Integrator {
    SUNContext context;
    void *ida;
    N_Vector values, slopes, work;
    SUNLinearSolver linear_solver;
    SUNNonlinearSolver newton;

    const Experiment *experiment;
    Reduced reduced;
    Accuracy accuracy;
    Instant *instant;
    Law *laws;
    Rows rows;
    Group all;
    Assignment *chain;
    size_t chain_count;
    bool *computed;  /* the equations in the chain */
    double *signals; /* IDA's values, with those of the chain computed */
    size_t *places, entry_count;
    LinearSystem *system;
    bool linear;
    double rate;        /* the derivative's weight in the factored Jacobian */
    double last_length; /* of Newton's step */
    double *entries, *factored, *peaks, *frozen;

    Role *roles;
    LIST(const Equation *) switches;
    double now, stop, last_event;
    size_t next_break, chatter;
    size_t fresh; /* the number among the times of the last fresh start */
    LIST(double) times;
    LIST(double) pieces; /* for each step and output, its start and its stages */
    bilin_work spent;    /* before the last fresh start */
};

static void release(void *memory) {
    Integrator *integrator = memory;
    IDAFree(&integrator->ida);
    SUNLinSolFreeEmpty(integrator->linear_solver);
    SUNNonlinSolFree(integrator->newton);
    N_VDestroy(integrator->values);
    N_VDestroy(integrator->slopes);
    N_VDestroy(integrator->work);
    if (integrator->context != NULL)
        SUNContext_Free(&integrator->context);
}

static void require(const Integrator *integrator, bool done) {
    if (!done)
        scope_fail(integrator->experiment->algebra->scope, BILIN_NO_MEMORY, "out of memory");
}

static const double *complete(Integrator *integrator, N_Vector values) {
    if (integrator->chain_count == 0)
        return NV_DATA_S(values);
    memcpy(integrator->signals, NV_DATA_S(values), integrator->all.count * sizeof(double));
    rows_assign(&integrator->rows, integrator->chain, integrator->chain_count, integrator->signals);
    return integrator->signals;
}

static int residuals(double t, N_Vector values, N_Vector slopes, N_Vector out, void *data) {
    Integrator *integrator = data;
    const Network *network = integrator->reduced.network;
    const double *y = complete(integrator, values), *rates = NV_DATA_S(slopes);
    double *residual = NV_DATA_S(out), total = 0;
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        if (equation->kind == EQUATION_STATE || integrator->computed[i]) {
            residual[i] = integrator->computed[i]
                              ? 0
                              : image_value(equation->terms[0], rates, 1) - image_value(equation->terms[1], y, 1);
            total += residual[i];
            continue;
        }
        if (equation->kind == EQUATION_TIME)
            integrator->laws[i].offset[0] = t + experiment_start(integrator->experiment);
        if (equation->kind == EQUATION_INPUT && integrator->experiment->drives[equation->input] != NULL)
            integrator->laws[i].offset[0] =
                drive_value(integrator->experiment->drives[equation->input], t, t >= integrator->stop * (1 - 1e-13));
        row_residual(&integrator->rows, i, y, &residual[i]);
        total += residual[i];
    }
    return isfinite(total) ? 0 : 1; /* IDA then tries a shorter step */
}

/* Solves with the Jacobian at the point where the residuals were just evaluated. IDA would keep an old one for many
 * steps, and the signals that are no states would then carry Newton's error into the step's control. */
static int solve_linear(SUNLinearSolver solver, SUNMatrix unused, N_Vector solution, N_Vector right, double tolerance) {
    (void)unused, (void)tolerance;
    Integrator *integrator = solver->content;
    const Network *network = integrator->reduced.network;
    double rate = 0;
    IDAGetCurrentCj(integrator->ida, &rate);
    if (rate != integrator->rate || !integrator->linear) {
        rows_jacobian(&integrator->rows, &integrator->all, integrator->places, NULL, integrator->entries);
        for (size_t i = 0, k = 0; i < network->equations.count; i++) {
            const Equation *equation = &network->equations.items[i];
            if (equation->kind == EQUATION_STATE)
                integrator->entries[k] *= rate;
            for (size_t term = 0; term < equation->count; term++)
                k += equation->terms[term].signal != NO_SIGNAL;
        }
        if (rate != integrator->rate ||
            memcmp(integrator->entries, integrator->factored, integrator->entry_count * sizeof(double)) != 0) {
            memcpy(integrator->factored, integrator->entries, integrator->entry_count * sizeof(double));
            integrator->spent.factorizations++;
            integrator->rate = linear_system_factor(integrator->system, integrator->entries) ? rate : 0;
        }
    }
    if (integrator->rate == 0)
        return SUNLS_LUFACT_FAIL;
    N_VScale(1, right, solution);
    linear_system_solve(integrator->system, NV_DATA_S(solution));
    return SUNLS_SUCCESS;
}

static SUNLinearSolver_Type embedded(SUNLinearSolver solver) {
    (void)solver;
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int converged(SUNNonlinearSolver newton, N_Vector correction, N_Vector step, double tolerance, N_Vector weights,
                     void *data) {
    (void)correction;
    Integrator *integrator = data;
    if (integrator->linear)
        return SUN_NLS_SUCCESS;
    int iteration = 0;
    SUNNonlinSolGetCurIter(newton, &iteration);
    const double length = N_VWrmsNorm(step, weights), shrinking = iteration > 0 ? length / integrator->last_length : 1;
    integrator->last_length = length;
    if (length * fmin(shrinking, 1) <= NEWTON_SHARE * tolerance)
        return SUN_NLS_SUCCESS;
    return iteration > 1 && !(shrinking < 1) ? SUN_NLS_CONV_RECVR : SUN_NLS_CONTINUE;
}

static bool steers(Role role) {
    return role == ROLE_OUTPUT || role == ROLE_STATE;
}

static int weigh(N_Vector values, N_Vector out, void *data) {
    Integrator *integrator = data;
    const size_t count = integrator->reduced.network->signals.count;
    const double *y = NV_DATA_S(values), *known = integrator->accuracy.peaks;
    double *weights = NV_DATA_S(out), largest = DBL_MIN / NOISE;
    for (size_t i = 0; i < count; i++) {
        integrator->peaks[i] = fabs(y[i]) > integrator->peaks[i] ? fabs(y[i]) : integrator->peaks[i];
        const double least = known != NULL && known[i] > 0 ? known[i] : LEAST_SIZE;
        weights[i] = integrator->peaks[i] > least ? integrator->peaks[i] : least;
        largest = steers(integrator->roles[i]) && weights[i] > largest ? weights[i] : largest;
    }
    const double floors[] = {[ROLE_ALGEBRAIC] =
                                 integrator->instant->length > 0 ? largest / integrator->accuracy.tolerance : largest,
                             [ROLE_OUTPUT] = 0,
                             [ROLE_STATE] = STATE_SHARE * largest,
                             [ROLE_COMPUTED] = OVERFLOW_SIZE};
    const double loosening = integrator->instant->length > 0 ? 1e3 : 1; /* a signal of index 2 converges a step late */
    for (size_t i = 0; i < count; i++) {
        const double size = weights[i] * (integrator->roles[i] == ROLE_ALGEBRAIC ? loosening
                                          : integrator->roles[i] == ROLE_OUTPUT  ? OUTPUT_SLACK
                                                                                 : 1) +
                            floors[integrator->roles[i]];
        weights[i] = 1 / (integrator->accuracy.tolerance * size + NOISE * largest);
    }
    return 0;
}

static double operand_of(const Equation *equation, const double *values) {
    return equation->terms[1].signal == NO_SIGNAL ? equation->terms[1].coefficient
                                                  : image_value(equation->terms[1], values, 1);
}

static int corners(double t, N_Vector values, N_Vector slopes, double *out, void *data) {
    (void)t, (void)slopes;
    Integrator *integrator = data;
    const double *y = complete(integrator, values);
    for (size_t k = 0; k < integrator->switches.count; k++)
        out[k] =
            integrator->switches.items[k]->operation->corner((double[]){operand_of(integrator->switches.items[k], y)});
    return 0;
}

/* Whether a held function has come off its value without a root, as sign(x) does when x leaves 0. */
static bool has_slipped(Integrator *integrator) {
    const double *y = integrator->switches.count > 0 ? complete(integrator, integrator->values) : NULL;
    for (size_t k = 0; k < integrator->switches.count; k++) {
        const Equation *equation = integrator->switches.items[k];
        double slope = 0;
        const double value =
            equation->operation->apply(equation->operation, (double[]){operand_of(equation, y)}, &slope);
        if (fabs(value - image_value(equation->terms[0], integrator->frozen, 1)) > 0.25)
            return true;
    }
    return false;
}

/* Takes the values after an instant as the start. */
static void take_instant(Integrator *integrator) {
    const Network *network = integrator->reduced.network;
    const double *after = integrator->instant->solver->workshop.values;
    memcpy(NV_DATA_S(integrator->values), after, network->signals.count * sizeof(double));
    memcpy(integrator->frozen, after, network->signals.count * sizeof(double));
    N_VConst(0, integrator->slopes);
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++)
        if (e->kind == EQUATION_STATE || e->kind == EQUATION_TIME)
            NV_DATA_S(integrator->slopes)
    [e->terms[0].signal] =
        (e->kind == EQUATION_TIME ? 1 : image_value(e->terms[1], after, 1)) / e->terms[0].coefficient;
    integrator->now += 2 * integrator->instant->length;
}

static void describe_system(Scope *scope, Integrator *integrator) {
    static const double ONE = 1;
    const Network *network = integrator->reduced.network;
    const size_t count = network->signals.count;
    size_t *numbers = NEW(scope, size_t, count + 1);
    integrator->laws = laws_new(scope, network);
    integrator->roles = NEW(scope, Role, count);
    for (size_t i = 0; i <= count; i++)
        numbers[i] = i;
    for (size_t o = 0; o < integrator->experiment->output_count && integrator->instant->length == 0; o++) {
        const size_t signal = integrator->reduced.images[integrator->experiment->outputs[o].signal].signal;
        if (signal != NO_SIGNAL)
            integrator->roles[signal] = ROLE_OUTPUT;
    }
    for (size_t i = 0; i < count; i++) {
        const Equation *equation = &network->equations.items[i];
        integrator->laws[i].gain = equation->kind == EQUATION_STATE ? &ONE : NULL;
        if (equation->kind == EQUATION_STATE || equation->kind == EQUATION_INPUT)
            integrator->roles[equation->terms[0].signal] = ROLE_STATE;
        if (equation->kind == EQUATION_OPERATION && equation->operation->jumps)
            PUSH(scope, integrator->switches, equation);
    }
    integrator->peaks = NEW(scope, double, count);
    integrator->rows = rows_new(scope, network, integrator->laws, 1);
    integrator->rows.frozen = integrator->frozen = NEW(scope, double, count);
    integrator->all = (Group){count, numbers, numbers};
    integrator->places = numbers + 1;
    const size_t entry_count = rows_jacobian(&integrator->rows, &integrator->all, integrator->places, NULL, NULL);
    Entry *entries = NEW(scope, Entry, entry_count);
    rows_jacobian(&integrator->rows, &integrator->all, integrator->places, entries, NULL);
    integrator->entry_count = entry_count;
    integrator->entries = NEW(scope, double, 2 * entry_count);
    integrator->factored = integrator->entries + entry_count;
    integrator->system = linear_system_new(scope, count, entries, entry_count);
    integrator->linear = group_is_linear(network, &integrator->all);
}

static void choose_chain(Scope *scope, Integrator *integrator) {
    const Network *network = integrator->reduced.network;
    bool *kept = NEW(scope, bool, network->signals.count);
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++)
        if (e->kind != EQUATION_LINEAR && e->kind != EQUATION_OPERATION)
            kept[e->terms[0].signal] = true;
    for (size_t o = 0; o < integrator->experiment->output_count; o++) {
        const size_t signal = integrator->reduced.images[integrator->experiment->outputs[o].signal].signal;
        if (signal != NO_SIGNAL)
            kept[signal] = true;
    }
    integrator->chain_count = explicit_chain(scope, network, kept, &integrator->chain);
    integrator->signals = NEW(scope, double, network->signals.count);
    integrator->computed = NEW(scope, bool, network->equations.count);
    for (const Assignment *link = integrator->chain; link < integrator->chain + integrator->chain_count; link++) {
        integrator->computed[link->equation] = true;
        integrator->roles[network->equations.items[link->equation].terms[0].signal] = ROLE_COMPUTED;
    }
}

static void start_ida(Integrator *it) {
    const sunindextype count = (sunindextype)it->reduced.network->signals.count;
    require(it, SUNContext_Create(NULL, &it->context) == 0);
    it->values = N_VNew_Serial(count, it->context);
    it->slopes = N_VNew_Serial(count, it->context);
    it->work = N_VNew_Serial(count, it->context);
    it->linear_solver = SUNLinSolNewEmpty(it->context);
    it->ida = IDACreate(it->context);
    require(it, it->values != NULL && it->slopes != NULL && it->work != NULL && it->linear_solver != NULL &&
                    it->ida != NULL);
    N_VEnableFusedOps_Serial(it->values, SUNTRUE);
    it->newton = SUNNonlinSol_Newton(it->values, it->context);
    it->linear_solver->content = it;
    it->linear_solver->ops->gettype = embedded;
    it->linear_solver->ops->solve = solve_linear;
    take_instant(it);
    for (sunindextype i = 0; i < count; i++)
        NV_DATA_S(it->work)[i] = steers(it->roles[i]);
    IDASetErrFile(it->ida, NULL);
    require(it, it->newton != NULL && IDAInit(it->ida, residuals, it->now, it->values, it->slopes) == IDA_SUCCESS &&
                    IDASetUserData(it->ida, it) == IDA_SUCCESS && IDAWFtolerances(it->ida, weigh) == IDA_SUCCESS &&
                    IDASetLinearSolver(it->ida, it->linear_solver, NULL) == IDA_SUCCESS &&
                    IDASetNonlinearSolver(it->ida, it->newton) == IDA_SUCCESS &&
                    IDASetId(it->ida, it->work) == IDA_SUCCESS &&
                    IDARootInit(it->ida, (int)it->switches.count, corners) == IDA_SUCCESS);
    SUNNonlinSolSetConvTestFn(it->newton, converged, it);
    IDASetMaxNonlinIters(it->ida, NEWTON_LIMIT);
    IDASetSuppressAlg(it->ida, SUNTRUE);
    IDASetMaxErrTestFails(it->ida, RETRY_LIMIT);
    IDASetMaxConvFails(it->ida, RETRY_LIMIT);
    IDASetInitStep(it->ida, FIRST_STEP * it->accuracy.scale);
}

Integrator *integrator_new(const Experiment *experiment, Reduced reduced, Accuracy accuracy) {
    Scope *scope = experiment->algebra->scope;
    Integrator *integrator = scope_guard(scope, sizeof *integrator, release);
    integrator->experiment = experiment;
    integrator->reduced = reduced;
    integrator->accuracy = accuracy;
    integrator->instant = instant_start(scope, experiment->original, reduced, NULL, experiment_sources(experiment),
                                        accuracy.scale, BILIN_NEWTON);
    describe_system(scope, integrator);
    choose_chain(scope, integrator);
    start_ida(integrator);
    PUSH(scope, integrator->times, 0);
    return integrator;
}

const double *integrator_peaks(const Integrator *integrator) {
    return integrator->peaks;
}

static void keep_outputs(Integrator *integrator) {
    for (size_t o = 0; o < integrator->experiment->output_count; o++)
        PUSH(integrator->experiment->algebra->scope, integrator->pieces,
             image_value(integrator->reduced.images[integrator->experiment->outputs[o].signal],
                         NV_DATA_S(integrator->values), 1));
}

/* Keeps the outputs over the last step at Radau's nodes, through which a cubic is as accurate as the step. They are
 * read from the method's own polynomial through the last points, where IDAGetDky would interpolate every signal.
 * Returns whether they are within range. */
static bool keep_piece(Integrator *integrator) {
    Scope *scope = integrator->experiment->algebra->scope;
    const Tableau *tableau = &method_of(scope, BILIN_RADAU5)->tableau;
    const size_t outputs = integrator->experiment->output_count, piece = (MOST_STAGES + 1) * outputs;
    for (size_t k = 0; k < (MOST_STAGES - 1) * outputs; k++)
        PUSH(scope, integrator->pieces, 0);
    keep_outputs(integrator);
    PUSH(scope, integrator->times, integrator->now);
    int order = 1;
    IDAGetLastOrder(integrator->ida, &order);
    const size_t since = integrator->times.count - integrator->fresh,
                 points = (size_t)order < since ? (size_t)order + 1 : since;
    const double *times = integrator->times.items + integrator->times.count - 1; /* backwards from here */
    double *last = integrator->pieces.items + integrator->pieces.count - piece;
    for (size_t k = 0; k + 1 < MOST_STAGES; k++) {
        const double before = (1 - tableau->nodes[k]) * (*times - times[-1]);
        for (size_t i = 0; i < points; i++) {
            double weight = 1;
            for (size_t j = 0; j < points; j++)
                weight *= j != i ? (*times - *(times - j) - before) / (*(times - i) - *(times - j)) : 1;
            for (size_t o = 0; o < outputs; o++)
                last[(k + 1) * outputs + o] +=
                    weight * (i == 0 ? last[MOST_STAGES * outputs + o] : (last - (i - 1) * piece)[o]);
        }
    }
    bool fine = true;
    for (size_t o = 0; o < outputs; o++)
        fine &= fabs(last[MOST_STAGES * outputs + o]) < OVERFLOW_SIZE;
    return fine;
}

static bilin_work work_so_far(const Integrator *integrator) {
    long evaluations = 0, iterations = 0;
    IDAGetNumResEvals(integrator->ida, &evaluations);

    IDAGetNumNonlinSolvIters(integrator->ida, &iterations);
    return (bilin_work){integrator->times.count - 1, integrator->spent.evaluations + (size_t)evaluations,
                        integrator->spent.factorizations, integrator->spent.iterations + (double)iterations};
}

static const char *stuck(const Integrator *integrator, const char *cause) {
    return text_format(
        integrator->experiment->algebra->scope, "the equations of %s could not be followed past t = %g: %s",
        group_names(integrator->experiment->algebra->scope, integrator->reduced.network, &integrator->all),
        integrator->now + experiment_start(integrator->experiment), cause);
}

/* Starts afresh across a jump. Returns why it could not, or NULL. */
static const char *restart(Integrator *integrator) {
    integrator->chatter =
        integrator->now - integrator->last_event < CHATTER * integrator->now ? integrator->chatter + 1 : 0;
    integrator->last_event = integrator->now;
    if (integrator->chatter > CHATTER_LIMIT)
        return stuck(integrator, "a switch chatters");
    if (!instant_cross(integrator->instant, complete(integrator, integrator->values),
                       experiment_sources(integrator->experiment), integrator->now))
        return failure_text(integrator->experiment, integrator->instant->solver, integrator->now);
    integrator->spent = work_so_far(integrator);
    integrator->fresh = integrator->times.count - 1;
    take_instant(integrator);
    require(integrator,
            IDAReInit(integrator->ida, integrator->now, integrator->values, integrator->slopes) == IDA_SUCCESS);
    IDASetInitStep(integrator->ida,
                   FIRST_STEP * fmin(integrator->now * 100, fmax(integrator->now, integrator->accuracy.scale)));
    return NULL;
}

/* Takes one step. Returns why it could not, or NULL. */
static const char *take_step(Integrator *integrator, double end) {
    const Accuracy *accuracy = &integrator->accuracy;
    const double from = integrator->now;
    while (integrator->next_break < accuracy->break_count &&
           accuracy->breaks[integrator->next_break] <= from * (1 + 1e-12))
        integrator->next_break++;
    const bool breaking =
        integrator->next_break < accuracy->break_count && accuracy->breaks[integrator->next_break] <= end;
    integrator->stop = breaking ? accuracy->breaks[integrator->next_break] : INFINITY;
    IDASetStopTime(integrator->ida, fmin(integrator->stop, end));
    const size_t kept = integrator->pieces.count;
    keep_outputs(integrator);
    const int status =
        IDASolve(integrator->ida, end, &integrator->now, integrator->values, integrator->slopes, IDA_ONE_STEP);
    require(integrator, status != IDA_MEM_FAIL);
    if (status < 0 || (status == IDA_SUCCESS && !(integrator->now > from * (1 + 4 * DBL_EPSILON)))) {
        integrator->pieces.count = kept;
        return stuck(integrator, "they lose their solution there, or it grows without bound");
    }
    if (!(integrator->now > from))
        integrator->pieces.count = kept;
    else if (!keep_piece(integrator))
        return failure_text(integrator->experiment, NULL, integrator->now);
    return status == IDA_ROOT_RETURN || integrator->now >= integrator->stop || has_slipped(integrator)
               ? restart(integrator)
               : NULL;
}

Recording integrator_advance(Integrator *integrator, double end, size_t most) {
    Scope *scope = integrator->experiment->algebra->scope;
    const char *why = NULL;
    while (why == NULL && integrator->now < end && integrator->times.count <= most)
        why = take_step(integrator, end);
    const size_t outputs = integrator->experiment->output_count, steps = integrator->times.count - 1;
    Run *runs = NEW(scope, Run, outputs);
    for (size_t o = 0; o < outputs; o++) {
        double *rows = NEW(scope, double, (MOST_STAGES + 1) * steps);
        for (size_t n = 0; n < steps; n++)
            for (size_t k = 0; k <= MOST_STAGES; k++)
                rows[k * steps + n] = integrator->pieces.items[(n * (MOST_STAGES + 1) + k) * outputs + o];
        runs[o] = (Run){&method_of(scope, BILIN_RADAU5)->tableau, 0, steps, rows + steps, rows,
                        .times = integrator->times.items};
    }
    bilin_work work = work_so_far(integrator);
    work.iterations /= fmax(1, (double)steps);
    return (Recording){runs,
                       why != NULL || integrator->now < end ? integrator->now : INFINITY,
                       why,
                       integrator->reduced.network,
                       complete(integrator, integrator->values),
                       integrator->reduced.images,
                       work};
}
