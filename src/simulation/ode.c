#include "simulation/ode.h"

#include <math.h>
#include <string.h>

/* Times this close to a break, relatively, are on it. */
static const double ON_BREAK = 1e-12;

/* Where a function changes its piece: where x[0] + second x[1] + third x[2] + shift is 0. For a staircase, the value
 * of the present stair is taken from that. */
typedef struct Border {
    const char *name;
    double second, third, shift;
    bool stairs;
} Border;

static const Border BORDERS[] = {{"abs", 0, 0, 0, false},  {"sign", 0, 0, 0, false},      {"step", 0, 0, 0, false},
                                 {"min", -1, 0, 0, false}, {"max", -1, 0, 0, false},      {"sat", -1, 0, 0, false},
                                 {"sat", 0, -1, 0, false}, {"deadzone", -1, 0, 0, false}, {"deadzone", 1, 0, 0, false},
                                 {"floor", 0, 0, 0, true}, {"floor", 0, 0, -1, true},     {"ceil", 0, 0, 0, true},
                                 {"ceil", 0, 0, 1, true},  {"round", 0, 0, 0.5, true},    {"round", 0, 0, -0.5, true}};
enum { MOST_BORDERS = 2 };

/* The constant plus the terms, each of which has a signal. */
typedef struct Sum {
    double constant;
    size_t count;
    Term *terms;
} Sum;

typedef enum Action { ACTION_SUM, ACTION_FUNCTION, ACTION_LOOP, ACTION_INPUT, ACTION_TIME } Action;

struct Instruction {
    Action action;
    size_t target;
    double factor;            /* of a function or a source */
    Sum sum;                  /* for a piecewise function, its present piece */
    const Equation *equation; /* of a function */
    const Drive *drive;
    Loop *loop;
};

struct Edge {
    const Border *border;
    size_t instruction;
    Sum sum;
    double side; /* the sum's sign when the piece was chosen */
};

static inline double sum_value(const Sum *sum, const double *values) {
    double total = sum->constant;
    for (size_t k = 0; k < sum->count; k++)
        total += sum->terms[k].coefficient * values[sum->terms[k].signal];
    return total;
}

/* Makes a sum of a function's operands. */
static void weigh_operands(Sum *sum, const Equation *equation, const double *weights, double factor, double constant) {
    *sum = (Sum){factor * constant, 0, sum->terms};
    for (size_t k = 1; k < equation->count; k++) {
        const Term term = {equation->terms[k].signal, factor * weights[k - 1] * equation->terms[k].coefficient};
        if (term.signal == NO_SIGNAL)
            sum->constant += term.coefficient;
        else if (term.coefficient != 0)
            sum->terms[sum->count++] = term;
    }
}

static inline double apply_function(const Equation *equation, const double *values, double *slopes) {
    double operands[MOST_OPERANDS];
    for (size_t k = 1; k < equation->count; k++) {
        const Term *term = &equation->terms[k];
        operands[k - 1] = term->coefficient * (term->signal == NO_SIGNAL ? 1 : values[term->signal]);
    }
    return equation->operation->apply(equation->operation, operands, slopes);
}

static Sum solve_for(Scope *scope, const Equation *equation, size_t signal) {
    Sum sum = {.terms = NEW(scope, Term, equation->count)};
    double own = 0;
    for (size_t k = 0; k < equation->count; k++)
        own += equation->terms[k].signal == signal ? equation->terms[k].coefficient : 0;
    for (const Term *term = equation->terms; term < equation->terms + equation->count; term++)
        if (term->signal != signal)
            sum.terms[sum.count++] = (Term){term->signal, -term->coefficient / own};
    sum.constant = -equation->constant / own;
    return sum;
}

/* Returns whether the function can be solved outright, with all its corners known. A table's are not. */
static bool compile_function(Ode *ode, const Equation *equation, Instruction *instruction) {
    Scope *scope = ode->experiment->algebra->scope;
    instruction->equation = equation;
    instruction->action = ACTION_FUNCTION;
    for (const Border *border = BORDERS; border < BORDERS + COUNT_OF(BORDERS); border++)
        if (strcmp(border->name, equation->operation->name) == 0) {
            ode->edges[ode->edge_count++] =
                (Edge){border, ode->program.count, {.terms = NEW(scope, Term, MOST_OPERANDS)}, 0};
            instruction->action = ACTION_SUM;
            instruction->sum.terms = NEW(scope, Term, MOST_OPERANDS);
        }
    for (size_t k = 1; k < equation->count; k++)
        if (equation->terms[k].signal == instruction->target)
            return false;
    return instruction->action == ACTION_SUM ||
           (equation->operation->corner == NULL && equation->operation->data == NULL);
}

static bool compile_group(Ode *ode, Workshop *workshop, const Group *group) {
    const Network *network = workshop->rows.network;
    const Equation *equation = &network->equations.items[group->equations[0]];
    Instruction instruction = {ACTION_SUM, group->signals[0], .factor = 1 / equation->terms[0].coefficient};
    if (group->count > 1) {
        instruction.action = ACTION_LOOP;
        instruction.loop = group_is_linear(network, group) ? loop_new(workshop, group) : NULL;
        if (instruction.loop == NULL)
            return false;
    } else if (equation->kind == EQUATION_LINEAR) {
        instruction.sum = solve_for(workshop->scope, equation, instruction.target);
    } else if (equation->kind == EQUATION_STATE) {
        ode->states[ode->size] = instruction.target;
        ode->rates[ode->size++] =
            (Term){equation->terms[1].signal, instruction.factor * equation->terms[1].coefficient};
        return true;
    } else if (equation->kind == EQUATION_INPUT) {
        instruction.drive = ode->experiment->drives[equation->input];
        instruction.action = instruction.drive != NULL ? ACTION_INPUT : ACTION_SUM;
    } else if (equation->kind == EQUATION_TIME) {
        instruction.action = ACTION_TIME;
    } else if (equation->kind != EQUATION_OPERATION || !compile_function(ode, equation, &instruction)) {
        return false;
    }
    PUSH(workshop->scope, ode->program, instruction);
    return true;
}

Ode *ode_new(const Experiment *experiment, Reduced reduced, double scale) {
    Scope *scope = experiment->algebra->scope;
    const Instant *instant =
        instant_start(scope, experiment->original, reduced, NULL, experiment_sources(experiment), scale, BILIN_NEWTON);
    if (instant->length > 0)
        return NULL;
    Solver *solver = instant->solver;
    const size_t count = reduced.network->signals.count;
    Ode *ode = NEW(scope, Ode, 1);
    *ode = (Ode){experiment,
                 .values = solver->workshop.values,
                 .images = reduced.images,
                 .states = NEW(scope, size_t, count),
                 .rates = NEW(scope, Term, count),
                 .edges = NEW(scope, Edge, MOST_BORDERS * count)};
    for (size_t g = 0; g < solver->ordering.count; g++)
        if (!compile_group(ode, &solver->workshop, &solver->ordering.groups[g]))
            return NULL;
    double *start = NEW(scope, double, ode->size);
    for (size_t i = 0; i < ode->size; i++)
        start[i] = ode->values[ode->states[i]];
    ode->start = start;
    return ode;
}

static inline double input_value(const Ode *ode, const Drive *drive, double t) {
    if (t <= ode->from * (1 + ON_BREAK))
        return drive_value(drive, fmax(t, ode->from), false);
    if (t >= ode->to * (1 - ON_BREAK))
        return drive_value(drive, fmin(t, ode->to), true);
    return drive->waveform != NULL ? waveform_value(drive->waveform, t, NULL) : drive_value(drive, t, false);
}

static inline __attribute__((always_inline)) void execute(const Ode *ode, const Instruction *instruction, double t) {
    double *values = ode->values, slopes[MOST_OPERANDS];
    if (instruction->action == ACTION_SUM)
        values[instruction->target] = sum_value(&instruction->sum, values);
    else if (instruction->action == ACTION_FUNCTION)
        values[instruction->target] = instruction->factor * apply_function(instruction->equation, values, slopes);
    else if (instruction->action == ACTION_INPUT && t != ode->now)
        values[instruction->target] = instruction->factor * input_value(ode, instruction->drive, t);
    else if (instruction->action == ACTION_TIME)
        values[instruction->target] = instruction->factor * (t + experiment_start(ode->experiment));
    else if (instruction->action == ACTION_LOOP)
        loop_solve(instruction->loop, NULL);
}

static inline void set_states(const Ode *ode, const double *states) {
    for (size_t i = 0; i < ode->size; i++)
        ode->values[ode->states[i]] = states[i];
}

/* A function with jumps is constant between them, and one with kinks is a sum of its operands. */
static void choose_piece(const Ode *ode, Edge *edge) {
    Instruction *instruction = &ode->program.items[edge->instruction];
    const Equation *equation = instruction->equation;
    const Border *border = edge->border;
    double slopes[MOST_OPERANDS] = {0};
    const double value = apply_function(equation, ode->values, slopes);
    weigh_operands(&instruction->sum, equation, slopes, instruction->factor, equation->operation->jumps ? value : 0);
    weigh_operands(&edge->sum, equation, (double[]){1, border->second, border->third}, 1,
                   border->shift - (border->stairs ? value : 0));
    const double place = sum_value(&edge->sum, ode->values);
    edge->side = (place > 0) - (place < 0);
}

void ode_choose_pieces(Ode *ode, double t, const double *states, double until) {
    ode->from = t;
    ode->to = until;
    ode->now = NAN;
    set_states(ode, states);
    Edge *edge = ode->edges;
    for (size_t i = 0; i < ode->program.count; i++) {
        for (; edge < ode->edges + ode->edge_count && edge->instruction == i; edge++)
            choose_piece(ode, edge);
        execute(ode, &ode->program.items[i], t);
    }
    ode->now = t;
}

void ode_evaluate(Ode *ode, double t, const double *states, double *row) {
    ode->evaluations++;
    set_states(ode, states);
    for (size_t i = 0; i < ode->program.count; i++)
        execute(ode, &ode->program.items[i], t);
    ode->now = t;
    for (size_t i = 0; i < ode->size; i++)
        row[i] = ode->rates[i].coefficient * ode->values[ode->rates[i].signal];
    for (size_t k = 0; k < ode->edge_count; k++) {
        const double place = sum_value(&ode->edges[k].sum, ode->values), side = ode->edges[k].side;
        row[ode->size + k] = side != 0 ? side * place : -fabs(place);
    }
}

double ode_output(const Ode *ode, size_t output) {
    return image_value(ode->images[ode->experiment->outputs[output].signal], ode->values, 1);
}
