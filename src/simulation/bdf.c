/* IDA takes the steps, with true Newton iterations: left to itself it keeps an old Jacobian for many steps, and the
 * signals that are no states then carry Newton's error into the step's control. It finds each jump of a switch as a
 * root. The run starts afresh across those, and across the inputs' breaks. */
#include "simulation/bdf.h"

#include "base/text.h"
#include "simulation/dae.h"
#include "simulation/track.h"
#include "simulation/vectors.h"

#include <float.h>
#include <ida/ida.h>
#include <math.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>

/* The first step is this share of the run; and jumps this close together, so many times, are chatter. */
static const double FIRST_STEP = 1e-9, CHATTER = 1e-6;
enum { CHATTER_LIMIT = 100 };

/* The first step may have to be cut this many times, since the time scale is unknown. */
enum { RETRY_LIMIT = 60 };

/* Newton leaves this share of the error that IDA would allow it, or the step is cut after so many iterations. */
static const double NEWTON_SHARE = 0.1;
enum { NEWTON_LIMIT = 7 };

/* A state counts as at least this share of the largest, unless states are held apart. Only so few unknowns are: the
 * slight states of more are the fringe of a wave. */
static const double STATE_SHARE = 1e-6;
enum { FEW_UNKNOWNS = 100 };

/* Of so many unknowns, few reach any output with much of their error. So runs that check one another are held this much
 * more loosely, at the risk of needing one more. The first, which does not know the states' sizes yet, counts each as
 * the second share of the largest, or it would follow the far fringe of every wave. */
enum { MANY_UNKNOWNS = 500 };
static const double LARGE_SLACK = 20, FIRST_STATE_SHARE = 0.1;

/* An output this large has overflowed; and times this close, relatively, are one. */
static const double OVERFLOW_SIZE = 1e280, SAME_TIME = 1e-12;

struct Integrator {
    SUNContext context;
    void *ida;
    N_Vector values, slopes;
    SUNLinearSolver linear_solver;
    SUNNonlinearSolver newton;

    const Experiment *experiment;
    const Term *images;
    Accuracy accuracy;
    Instant *instant;
    Dae *dae;
    Sizes sizes;
    Track track;
    double *outputs;
    double now, stop, last_event;
    double last_length; /* of Newton's step */
    size_t next_break, chatter, evaluations, iterations;
};

static void release(void *memory) {
    Integrator *integrator = memory;
    IDAFree(&integrator->ida);
    SUNLinSolFreeEmpty(integrator->linear_solver);
    SUNNonlinSolFree(integrator->newton);
    N_VDestroy(integrator->values);
    N_VDestroy(integrator->slopes);
    if (integrator->context != NULL)
        SUNContext_Free(&integrator->context);
}

static void require(const Integrator *integrator, bool done) {
    if (!done)
        scope_fail(integrator->track.scope, BILIN_NO_MEMORY, "out of memory");
}

/* A positive result has IDA try a shorter step. */
static int residuals(double t, N_Vector values, N_Vector slopes, N_Vector out, void *data) {
    Integrator *integrator = data;
    integrator->evaluations++;
    return !dae_residuals(integrator->dae, t, t >= integrator->stop * (1 - SAME_TIME), NV_DATA_S(values),
                          NV_DATA_S(slopes), NV_DATA_S(out));
}

static int solve_linear(SUNLinearSolver solver, SUNMatrix unused, N_Vector solution, N_Vector right, double tolerance) {
    (void)unused, (void)tolerance;
    Integrator *integrator = solver->content;
    double rate = 0;
    IDAGetCurrentCj(integrator->ida, &rate);
    integrator->iterations++;
    N_VScale(1, right, solution);
    return dae_solve(integrator->dae, rate, NV_DATA_S(solution)) ? SUNLS_SUCCESS : SUNLS_LUFACT_FAIL;
}

static SUNLinearSolver_Type embedded(SUNLinearSolver solver) {
    (void)solver;
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int converged(SUNNonlinearSolver newton, N_Vector correction, N_Vector step, double tolerance, N_Vector weights,
                     void *data) {
    (void)correction;
    Integrator *integrator = data;
    if (integrator->dae->linear)
        return SUN_NLS_SUCCESS;
    int iteration = 0;
    SUNNonlinSolGetCurIter(newton, &iteration);
    const double length = N_VWrmsNorm(step, weights), shrinking = iteration > 0 ? length / integrator->last_length : 1;
    integrator->last_length = length;
    if (length * fmin(shrinking, 1) <= NEWTON_SHARE * tolerance)
        return SUN_NLS_SUCCESS;
    return iteration > 1 && !(shrinking < 1) ? SUN_NLS_CONV_RECVR : SUN_NLS_CONTINUE;
}

static int weigh(N_Vector values, N_Vector weights, void *data) {
    const Integrator *integrator = data;
    dae_weigh(integrator->dae, NV_DATA_S(values), integrator->accuracy.tolerance, integrator->sizes,
              NV_DATA_S(weights));
    return 0;
}

static int corners(double t, N_Vector values, N_Vector slopes, double *out, void *data) {
    (void)t;
    dae_corners(((const Integrator *)data)->dae, NV_DATA_S(values), NV_DATA_S(slopes), out);
    return 0;
}

/* Returns whether the outputs are within range. */
static bool read_outputs(Integrator *integrator) {
    bool fine = true;
    for (size_t o = 0; o < integrator->track.outputs; o++) {
        integrator->outputs[o] = image_value(integrator->dae->outputs[o], NV_DATA_S(integrator->values), 1);
        fine &= fabs(integrator->outputs[o]) < OVERFLOW_SIZE;
    }
    return fine;
}

/* Takes the values after an instant as the start. */
static void take_instant(Integrator *integrator) {
    dae_start(integrator->dae, integrator->instant->solver->workshop.values, NV_DATA_S(integrator->values),
              NV_DATA_S(integrator->slopes));
    integrator->now += 2 * integrator->instant->length;
    read_outputs(integrator);
    track_begin(&integrator->track, integrator->outputs);
}

static void create_ida(Integrator *it) {
    require(it, SUNContext_Create(NULL, &it->context) == 0);
    it->values = vector_new(it->dae->size, it->context);
    it->slopes = vector_new(it->dae->size, it->context);
    it->linear_solver = SUNLinSolNewEmpty(it->context);
    it->ida = IDACreate(it->context);
    require(it, it->values != NULL && it->slopes != NULL && it->linear_solver != NULL && it->ida != NULL);
    IDASetErrFile(it->ida, NULL);
    it->linear_solver->content = it;
    it->linear_solver->ops->gettype = embedded;
    it->linear_solver->ops->solve = solve_linear;
    it->newton = SUNNonlinSol_Newton(it->values, it->context);
    for (size_t i = 0; i < it->dae->size; i++)
        NV_DATA_S(it->values)[i] = it->dae->roles[i] >= ROLE_OUTPUT;
    require(it, it->newton != NULL && IDASetId(it->ida, it->values) == IDA_SUCCESS);
}

static void start_ida(Integrator *it) {
    require(it, IDAInit(it->ida, residuals, it->now, it->values, it->slopes) == IDA_SUCCESS &&
                    IDASetUserData(it->ida, it) == IDA_SUCCESS && IDAWFtolerances(it->ida, weigh) == IDA_SUCCESS &&
                    IDASetLinearSolver(it->ida, it->linear_solver, NULL) == IDA_SUCCESS &&
                    IDASetNonlinearSolver(it->ida, it->newton) == IDA_SUCCESS &&
                    IDARootInit(it->ida, (int)it->dae->switches.count, corners) == IDA_SUCCESS);
    SUNNonlinSolSetConvTestFn(it->newton, converged, it);
    IDASetMaxNonlinIters(it->ida, NEWTON_LIMIT);
    IDASetSuppressAlg(it->ida, SUNTRUE);
    IDASetMaxErrTestFails(it->ida, RETRY_LIMIT);
    IDASetMaxConvFails(it->ida, RETRY_LIMIT);
    IDASetInitStep(it->ida, FIRST_STEP * it->accuracy.scale);
}

Integrator *integrator_new(const Experiment *experiment, Reduced reduced, Accuracy accuracy) {
    Scope *scope = experiment->algebra->scope;
    Instant *instant = instant_start(scope, experiment->original, reduced, NULL, experiment_sources(experiment),
                                     accuracy.scale, BILIN_NEWTON);
    Integrator *integrator = scope_guard(scope, sizeof *integrator, release);
    *integrator = (Integrator){.experiment = experiment,
                               .images = reduced.images,
                               .accuracy = accuracy,
                               .instant = instant,
                               .dae = dae_new(experiment, reduced, instant->length > 0),
                               .track = {scope, .outputs = experiment->output_count},
                               .outputs = NEW(scope, double, experiment->output_count)};
    const bool loose = integrator->dae->size > MANY_UNKNOWNS && !accuracy.alone;
    integrator->accuracy.tolerance *= loose ? LARGE_SLACK : 1;
    const double share = loose && accuracy.peaks == NULL ? FIRST_STATE_SHARE : STATE_SHARE;
    integrator->sizes = sizes_new(integrator->dae, accuracy.peaks, accuracy.apart ? 0 : share, accuracy.alone);
    create_ida(integrator);
    take_instant(integrator);
    start_ida(integrator);
    return integrator;
}

const double *integrator_peaks(const Integrator *integrator) {
    return integrator->sizes.peaks;
}

bool integrator_slights_states(const Integrator *integrator) {
    const Dae *dae = integrator->dae;
    double least = INFINITY, largest = 0;
    for (size_t i = 0; i < dae->size; i++) {
        const double peak = integrator->sizes.peaks[i];
        least = dae->roles[i] == ROLE_STATE && peak > 0 ? fmin(least, peak) : least;
        largest = dae->roles[i] != ROLE_ALGEBRAIC ? fmax(largest, peak) : largest;
    }
    return dae->size <= FEW_UNKNOWNS && !dae->index_two && least < STATE_SHARE * largest;
}

static const double *signals_now(const Integrator *integrator) {
    return dae_signals(integrator->dae, NV_DATA_S(integrator->values), NV_DATA_S(integrator->slopes));
}

static const char *stuck(const Integrator *integrator, const char *cause) {
    Scope *scope = integrator->track.scope;
    return text_format(scope, "the equations of %s could not be followed past t = %g: %s",
                       group_names(scope, integrator->dae->network, &integrator->dae->all),
                       integrator->now + experiment_start(integrator->experiment), cause);
}

/* Starts afresh across a jump. Returns why it could not, or NULL. */
static const char *restart(Integrator *integrator) {
    const double now = integrator->now;
    integrator->chatter = now - integrator->last_event < CHATTER * now ? integrator->chatter + 1 : 0;
    integrator->last_event = now;
    if (integrator->chatter > CHATTER_LIMIT)
        return stuck(integrator, "a switch chatters");
    if (!instant_cross(integrator->instant, signals_now(integrator), experiment_sources(integrator->experiment), now))
        return failure_text(integrator->experiment, integrator->instant->solver, now);
    take_instant(integrator);
    require(integrator,
            IDAReInit(integrator->ida, integrator->now, integrator->values, integrator->slopes) == IDA_SUCCESS);
    IDASetInitStep(integrator->ida, FIRST_STEP * fmin(100 * now, fmax(now, integrator->accuracy.scale)));
    return NULL;
}

/* Takes one step. Returns why it could not, or NULL. */
static const char *take_step(Integrator *integrator, double end) {
    const Accuracy *accuracy = &integrator->accuracy;
    const double from = integrator->now;
    while (integrator->next_break < accuracy->break_count &&
           accuracy->breaks[integrator->next_break] <= from * (1 + SAME_TIME))
        integrator->next_break++;
    const bool breaking =
        integrator->next_break < accuracy->break_count && accuracy->breaks[integrator->next_break] <= end;
    integrator->stop = breaking ? accuracy->breaks[integrator->next_break] : INFINITY;
    IDASetStopTime(integrator->ida, fmin(integrator->stop, end));
    const int status =
        IDASolve(integrator->ida, end, &integrator->now, integrator->values, integrator->slopes, IDA_ONE_STEP);
    require(integrator, status != IDA_MEM_FAIL);
    if (status < 0 || (status == IDA_SUCCESS && !(integrator->now > from * (1 + 4 * DBL_EPSILON))))
        return stuck(integrator, "they lose their solution there, or it grows without bound");
    if (!read_outputs(integrator))
        return failure_text(integrator->experiment, NULL, integrator->now);
    int order = 1;
    IDAGetLastOrder(integrator->ida, &order);
    if (integrator->now > from)
        track_add(&integrator->track, integrator->now, integrator->outputs, order);
    const bool jumps = status == IDA_ROOT_RETURN || integrator->now >= integrator->stop ||
                       dae_has_slipped(integrator->dae, NV_DATA_S(integrator->values), NV_DATA_S(integrator->slopes));
    return jumps ? restart(integrator) : NULL;
}

Recording integrator_advance(Integrator *integrator, double end, size_t most) {
    const char *why = NULL;
    while (why == NULL && integrator->now < end && integrator->track.times.count <= most)
        why = take_step(integrator, end);
    const size_t steps = integrator->track.times.count - 1;
    const bilin_work work = {steps, integrator->evaluations, integrator->dae->factorizations,
                             (double)integrator->iterations / fmax(1, (double)steps)};
    return (Recording){track_runs(&integrator->track),
                       why != NULL || integrator->now < end ? integrator->now : INFINITY,
                       why,
                       integrator->dae->network,
                       signals_now(integrator),
                       integrator->images,
                       work};
}
