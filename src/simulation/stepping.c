/* A step solves the network at its stages, with every block's memory as an offset. If anything jumps at the step's end
 * (an input, what leaves a delay line, a sampler), the network is then solved across that instant too. */
#include "simulation/stepping.h"

#include "discrete/discretize.h"
#include "discrete/weights.h"
#include "model/atom.h"
#include "model/evaluate.h"
#include "simulation/bundle.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A multistep method, as one stage at the end of the step. */
static const Tableau ONE_STAGE = {1, .nodes = {1}};

/* The most sample rates in one network. */
enum { RATE_LIMIT = 16 };

/* A block, state, sampler or source. */
typedef struct Part {
    const Equation *equation;
    Law *law;
    Element element;    /* a sampler has its chain alone, and holds `start` */
    Strand *strand;     /* takes the steps in the element's place, unless NULL */
    size_t rate;        /* a sampler's */
    const Drive *drive; /* an input's, and its values at the stages if the method has several */
    const double *stages;
} Part;

/* The network across an instant at which one set of rates samples. */
typedef struct Crossing {
    unsigned rates;
    Instant *instant;
} Crossing;

typedef struct Stepper {
    const Experiment *experiment;
    Algebra algebra;
    Reduced reduced;
    Scheme scheme;
    Law *laws;
    LIST(Part) parts;
    LIST(Part *) singles; /* those that are not in the bundle */
    Bundle bundle;
    size_t rate_count, strides[RATE_LIMIT];
    LIST(Crossing) crossings;
    Solver *solver;
    double *before;      /* each signal's value at the end of the step, before any jump */
    const double *after; /* and after */
    bool timed_jumps;    /* a function of t may jump at any step */
    bool improper;
    double share;            /* of an input's jump that its sample takes, in a plain scheme */
    size_t index;            /* of the point of the grid that the step ends at */
    double *stages, *starts; /* the outputs', each in turn */
} Stepper;

static void start_sampler(Stepper *stepper, Part *part) {
    Scope *scope = stepper->algebra.scope;
    const double period = part->equation->period, step = stepper->scheme.sampling.step;
    double remainder = 0;
    const double stride = whole_steps(period, step, &remainder);
    if (remainder != 0)
        scope_fail(scope, BILIN_BAD_INPUT, "the step, %g s, must divide the sample time of %s, %g s", step,
                   part->equation->origin, period);
    while (part->rate < stepper->rate_count && (double)stepper->strides[part->rate] != fmin(stride, 1e18))
        part->rate++;
    if (part->rate == RATE_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "the model is past the limit of %d sample rates", RATE_LIMIT);
    stepper->strides[part->rate] = (size_t)fmin(stride, 1e18);
    stepper->rate_count += part->rate == stepper->rate_count;
    const Scheme own = {{period, .delay = BILIN_DELAY_SHIFT},
                        &ONE_STAGE,
                        stepper->scheme.steps / stepper->strides[part->rate] + 1,
                        .plain = true};
    element_start(&stepper->algebra, part->equation, &own, &part->element, part->law);
    part->law->gain = NULL;
}

static void choose_scheme(Stepper *stepper, const bilin_sampling *sampling, size_t steps) {
    Scope *scope = stepper->algebra.scope;
    const Method *method = method_of(scope, sampling->method);
    const Network *network = stepper->reduced.network;
    bool clock = false, jumps = false, sampled = false;
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++) {
        stepper->improper |= e->kind == EQUATION_BLOCK && form_growth(e->form) > 0;
        clock |= e->kind == EQUATION_TIME;
        sampled |= e->kind == EQUATION_SAMPLED;
        jumps |= e->kind == EQUATION_OPERATION && e->operation->jumps;
    }
    const bool staged = method->family == FAMILY_RUNGE_KUTTA, discrete = stepper->experiment->request->discrete;
    const bool plain =
        !staged && (discrete || method->rational_only || stepper->improper || stepper->experiment->impulse);
    if (sampled && plain && stepper->improper && !discrete)
        scope_fail(scope, BILIN_BAD_INPUT, "a sampler beside an ideal derivative needs --method radau5, or no --dt");
    stepper->timed_jumps = clock && jumps;
    stepper->share = plain && !discrete ? 1 - method->lag : 1;
    stepper->scheme = (Scheme){*sampling,
                               staged ? &method->tableau : &ONE_STAGE,
                               steps,
                               plain                                      ? 0
                               : sampling->method == BILIN_BACKWARD_EULER ? 1
                                                                          : method->lag,
                               plain ? 0 : method->memory,
                               plain};
}

static void start_element(Stepper *stepper, Part *part) {
    Scope *scope = stepper->algebra.scope;
    const Mark mark = scope_mark(scope);
    Algebra algebra = algebra_start(scope, &stepper->algebra);
    element_start(&algebra, part->equation, &stepper->scheme, &part->element, part->law);
    part->strand = bundle_take(&stepper->bundle, &part->element, part->equation->terms[1], part->law);
    if (part->strand != NULL)
        scope_release(scope, mark);
}

static void start_parts(Stepper *stepper) {
    Scope *scope = stepper->algebra.scope;
    const Network *network = stepper->reduced.network;
    const Scheme *scheme = &stepper->scheme;
    stepper->laws = laws_new(scope, network);
    stepper->parts.capacity = network->equations.count;
    stepper->parts.items = NEW(scope, Part, stepper->parts.capacity);
    for (size_t i = 0; i < network->equations.count; i++)
        if (network->equations.items[i].kind != EQUATION_LINEAR &&
            network->equations.items[i].kind != EQUATION_OPERATION)
            PUSH(scope, stepper->parts, (Part){&network->equations.items[i], .law = &stepper->laws[i]});
    stepper->bundle = bundle_new(scope, scheme, stepper->parts.count);
    for (Part *part = stepper->parts.items; part < stepper->parts.items + stepper->parts.count; part++) {
        if (part->equation->kind == EQUATION_SAMPLED)
            start_sampler(stepper, part);
        else if (is_dynamic(part->equation))
            start_element(stepper, part);
        else if (part->equation->kind == EQUATION_INPUT)
            part->drive = stepper->experiment->drives[part->equation->input];
        if (part->strand == NULL)
            PUSH(scope, stepper->singles, part);
        if (part->drive != NULL && scheme->tableau->stages > 1)
            part->stages = drive_stages(part->drive, scheme->tableau, scheme->sampling.step, scheme->steps);
    }
    stepper->solver = solver_new(scope, network, stepper->laws, (size_t)scheme->tableau->stages,
                                 stepper->experiment->request->solver);
    if (!solver_is_sound(stepper->solver, false, NULL))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the loop through %s has no solution at a step of %g s: its gain within one step is exactly 1%s",
                   stepper->solver->trouble != NULL ? group_names(scope, network, stepper->solver->trouble) : "a delay",
                   scheme->sampling.step,
                   stepper->solver->trouble != NULL ? "; change --dt" : ", or it would need the delay's future input");
}

/* An input at a stage of the step that ends at the present index. An impulse is the method's derivative of a step. */
static double input_at(const Stepper *stepper, const Part *part, size_t stage) {
    const Scheme *scheme = &stepper->scheme;
    if (part->drive == NULL)
        return 0;
    if (!stepper->experiment->impulse)
        return part->stages != NULL ? part->stages[stage * scheme->steps + stepper->index - 1]
                                    : drive_value(part->drive, (double)stepper->index * scheme->sampling.step, true);
    const double *row = scheme->tableau->inverse[stage];
    return stepper->index == 1 ? (row[0] + row[1] + row[2]) / scheme->sampling.step : 0;
}

static double input_after(const void *data, size_t input, double t) {
    const Stepper *stepper = data;
    const Drive *drive = stepper->experiment->drives[input];
    if (drive == NULL || stepper->experiment->impulse)
        return drive != NULL && stepper->index == 0 && stepper->scheme.plain ? 1 / stepper->scheme.sampling.step : 0;
    const double after = drive_value(drive, t, false);
    return stepper->share == 1
               ? after
               : after - (1 - stepper->share) * (after - (stepper->index > 0 ? drive_value(drive, t, true) : 0));
}

static bool solve_step(Stepper *stepper) {
    const Tableau *tableau = stepper->scheme.tableau;
    const size_t stages = (size_t)tableau->stages, count = stepper->reduced.network->signals.count;
    for (size_t i = 0; i < stepper->singles.count; i++) {
        Part *part = stepper->singles.items[i];
        const EquationKind kind = part->equation->kind;
        if (kind == EQUATION_BLOCK || kind == EQUATION_STATE) {
            element_prepare(&part->element, part->law);
            continue;
        }
        for (size_t k = 0; k < stages; k++) { /* a stage is on the inside of a jump at either end of the step */
            const double inside = (tableau->nodes[k] == 0 ? 4 : -4) * DBL_EPSILON;
            const double t =
                ((double)stepper->index - 1 + tableau->nodes[k]) * stepper->scheme.sampling.step * (1 + inside);
            part->law->offset[k] = kind == EQUATION_INPUT  ? input_at(stepper, part, k)
                                   : kind == EQUATION_TIME ? t + experiment_start(stepper->experiment)
                                                           : stepper->after[part->equation->terms[0].signal] *
                                                                 part->equation->terms[0].coefficient;
        }
    }
    if (!solver_solve(stepper->solver, tableau->nodes))
        return false;
    for (size_t i = 0; i < count && stages > 1; i++)
        stepper->before[i] = stepper->solver->workshop.values[(i + 1) * stages - 1];
    return true;
}

static unsigned sampling_rates(const Stepper *stepper) {
    unsigned rates = 0;
    for (size_t k = 0; k < stepper->rate_count; k++)
        rates |= (stepper->index % stepper->strides[k] == 0 ? 1U : 0U) << k;
    return rates;
}

static bool anything_jumps(const Stepper *stepper, unsigned rates) {
    const double t = (double)stepper->index * stepper->scheme.sampling.step;
    bool jumps = rates != 0 || stepper->timed_jumps;
    for (size_t i = 0; i < stepper->singles.count && !jumps; i++) {
        const Part *part = stepper->singles.items[i];
        jumps = part->drive != NULL ? part->drive->break_count > (part->drive->count > 0) &&
                                          drive_value(part->drive, t, true) != drive_value(part->drive, t, false)
                                    : part->equation->kind == EQUATION_BLOCK && element_jump(&part->element) != 0;
    }
    return jumps;
}

/* The gain of each part across an instant, or NaN where its own form decides. */
static const double *limits_for(const Stepper *stepper, unsigned rates) {
    const Network *network = stepper->reduced.network;
    double *limits = NEW(stepper->algebra.scope, double, network->equations.count);
    for (const Part *part = stepper->parts.items; part < stepper->parts.items + stepper->parts.count; part++) {
        const bool sampler = part->equation->kind == EQUATION_SAMPLED;
        limits[part->equation - network->equations.items] =
            part->element.delay > 0 || (sampler && (rates >> part->rate) % 2 == 0) ? 0
            : sampler || stepper->scheme.plain                                     ? part->element.limit
                                                                                   : NAN;
    }
    return limits;
}

static Instant *instant_for(Stepper *stepper, unsigned rates) {
    for (size_t k = 0; k < stepper->crossings.count; k++)
        if (stepper->crossings.items[k].rates == rates)
            return stepper->crossings.items[k].instant;
    Instant *instant = instant_new(stepper->algebra.scope, stepper->reduced.network, limits_for(stepper, rates),
                                   stepper->scheme.sampling.step, stepper->experiment->request->solver);
    PUSH(stepper->algebra.scope, stepper->crossings, (Crossing){rates, instant});
    return instant;
}

static void set_crossing_laws(Stepper *stepper, Instant *instant, unsigned rates) {
    for (Part *part = stepper->parts.items; part < stepper->parts.items + stepper->parts.count; part++) {
        const Equation *equation = part->equation;
        const size_t i = (size_t)(equation - stepper->reduced.network->equations.items);
        if (equation->kind == EQUATION_SAMPLED && (rates >> part->rate) % 2 == 1)
            element_prepare(&part->element, &instant->laws[i]);
        else if (equation->kind == EQUATION_SAMPLED)
            instant->laws[i].offset[0] = image_value(equation->terms[0], stepper->before, 1);
        else if (equation->kind == EQUATION_BLOCK)
            instant->laws[i].offset[0] =
                image_value(equation->terms[0], stepper->before, 1) -
                instant->gains[i] * image_value(equation->terms[1], stepper->before, 1) +
                (isfinite(part->element.limit) ? part->element.limit * element_jump(&part->element) : 0);
    }
}

/* A state that an impulse has moved starts from there. */
static void move_states(Stepper *stepper) {
    for (Part *part = stepper->parts.items; part < stepper->parts.items + stepper->parts.count; part++) {
        const Equation *equation = part->equation;
        if (equation->kind == EQUATION_STATE)
            *(part->strand != NULL ? &part->strand->start : &part->element.start) +=
                image_value(equation->terms[0], stepper->after, 1) -
                (stepper->index > 0 ? image_value(equation->terms[0], stepper->before, 1) : equation->constant);
    }
}

/* Feeds each part the step's inputs. */
static void commit(Stepper *stepper, unsigned rates, bool crossed) {
    const size_t stages = (size_t)stepper->scheme.tableau->stages;
    if (crossed && !stepper->improper && !stepper->scheme.plain)
        move_states(stepper);
    bundle_advance(&stepper->bundle, stepper->index > 0 ? stepper->before : NULL, stepper->after);
    for (size_t i = 0; i < stepper->singles.count; i++) {
        Part *part = stepper->singles.items[i];
        const Equation *equation = part->equation;
        if (!is_dynamic(equation))
            continue;
        const Term input = equation->terms[1];
        const double after = input.coefficient * stepper->after[input.signal];
        double values[MOST_STAGES] = {0};
        for (size_t k = 0; k < stages && stepper->index > 0; k++)
            values[k] = input.coefficient * stepper->solver->workshop.values[input.signal * stages + k];
        if (equation->kind != EQUATION_SAMPLED)
            element_commit(&part->element, values, after);
        else if ((rates >> part->rate) % 2 == 1)
            element_commit(&part->element, &after, after);
    }
}

static bool record(Stepper *stepper) {
    const size_t stages = (size_t)stepper->scheme.tableau->stages, steps = stepper->scheme.steps, n = stepper->index;
    bool finite = true;
    for (size_t o = 0; o < stepper->experiment->output_count; o++) {
        const Term image = stepper->reduced.images[stepper->experiment->outputs[o].signal];
        for (size_t k = 0; k < stages && n > 0; k++)
            stepper->stages[(o * stages + k) * steps + n - 1] =
                image_value(image, stepper->solver->workshop.values + k, stages);
        if (n < steps)
            stepper->starts[o * steps + n] = image_value(image, stepper->after, 1);
        finite &= isfinite(image_value(image, stepper->after, 1));
    }
    return finite;
}

static void cross_start(Stepper *stepper, Sources sources) {
    const Experiment *experiment = stepper->experiment;
    const size_t stages = (size_t)stepper->scheme.tableau->stages, count = stepper->reduced.network->signals.count;
    const unsigned rates = sampling_rates(stepper);
    const Instant *start =
        instant_start(stepper->algebra.scope, stepper->scheme.plain ? NULL : experiment->original, stepper->reduced,
                      limits_for(stepper, rates), sources, stepper->scheme.sampling.step, experiment->request->solver);
    stepper->after = start->solver->workshop.values;
    commit(stepper, rates, true);
    for (size_t k = 0; k < count * stages; k++)
        stepper->solver->workshop.values[k] = start->improper ? 0 : stepper->after[k / stages];
    stepper->before = stages > 1 ? NEW(stepper->algebra.scope, double, count) : stepper->solver->workshop.values;
}

/* Takes the steps. Returns false, with the solver at fault if one is, at the first that fails. */
static bool advance(Stepper *stepper, const Solver **fault) {
    const Sources sources = {input_after, stepper, experiment_start(stepper->experiment)};
    cross_start(stepper, sources);
    for (bool fine = record(stepper); fine; fine = record(stepper)) {
        if (stepper->index++ == stepper->scheme.steps)
            return true;
        *fault = stepper->solver;
        if (!solve_step(stepper))
            return false;
        const unsigned rates = sampling_rates(stepper);
        Instant *instant = anything_jumps(stepper, rates) ? instant_for(stepper, rates) : NULL;
        if (instant != NULL)
            set_crossing_laws(stepper, instant, rates);
        /* A relay may leave the instant without a solution, as it may a step: nothing jumps then, unless a sampler
         * must. */
        const bool crossed = instant != NULL && instant_cross(instant, stepper->before, sources,
                                                              (double)stepper->index * stepper->scheme.sampling.step);
        *fault = instant != NULL && !crossed && rates != 0 ? instant->solver : NULL;
        if (*fault != NULL)
            return false;
        stepper->after = crossed ? instant->solver->workshop.values : stepper->before;
        commit(stepper, rates, crossed);
    }
    return false;
}

Recording run_steps(const Experiment *experiment, Reduced reduced, const bilin_sampling *sampling, size_t steps) {
    Scope *scope = experiment->algebra->scope;
    Stepper stepper = {experiment, algebra_start(scope, experiment->algebra), .reduced = reduced};
    choose_scheme(&stepper, sampling, steps);
    const size_t stages = (size_t)stepper.scheme.tableau->stages, outputs = experiment->output_count,
                 count = reduced.network->signals.count;
    check_steps(scope, (double)steps * (double)outputs / 4);
    stepper.stages = NEW(scope, double, outputs *stages *steps);
    stepper.starts = NEW(scope, double, outputs *steps);
    Run *runs = NEW(scope, Run, outputs);
    double *last = NEW(scope, double, count);
    char *why = NEW(scope, char, BILIN_MESSAGE_SIZE);
    Recording recording = {runs, INFINITY, NULL, reduced.network, last, reduced.images, {0}};

    const Mark mark = scope_mark(scope);
    start_parts(&stepper);
    const Solver *fault = NULL;
    if (!advance(&stepper, &fault)) {
        recording.until = (double)stepper.index * sampling->step;
        recording.why = strncpy(why, failure_text(experiment, fault, recording.until), BILIN_MESSAGE_SIZE - 1);
        for (size_t row = 0; row < outputs * stages; row++)
            for (size_t n = stepper.index > 0 ? stepper.index - 1 : 0; n < steps; n++)
                stepper.stages[row * steps + n] = NAN;
    }
    memcpy(last, stepper.after, count * sizeof *last);
    const Workshop *workshop = &stepper.solver->workshop;
    const size_t taken = stepper.index < steps ? stepper.index : steps;
    recording.work = (bilin_work){taken, workshop->evaluations + (stepper.solver->nonlinear ? 0 : taken),
                                  workshop->factorizations, (double)workshop->iterations / fmax(1, (double)taken)};
    scope_release(scope, mark);
    const bool impulses = stages > 1 && (stepper.improper || experiment->impulse);
    for (size_t o = 0; o < outputs; o++)
        runs[o] = (Run){stepper.scheme.tableau, sampling->step, steps, stepper.stages + o * stages * steps,
                        .starts = impulses ? NULL : stepper.starts + o * steps};
    return recording;
}
