#include "fitting/program.h"

#include <float.h>
#include <math.h>

/* The most samples that all the delay lines may hold: 128 MB of doubles. */
static const double LINE_LIMIT = 1 << 24;

static const double ROUNDING = 8 * DBL_EPSILON;

/* A section's work for its output, and for its two states; and what compensation adds to that. */
static const Cost OUTPUT_COST = {3, 2, 0}, UPDATE_COST = {6, 6, 2}, CARRY_COST = {0, 6, 2};

double held_number(Scope *scope, double value, bool single) {
    if (!(fabs(value) <= (single ? FLT_MAX : DBL_MAX)))
        scope_fail(scope, BILIN_FAILED, "a coefficient of %g is out of the range of %s precision; scale the model",
                   value, single ? "single" : "double");
    return (single ? (float)value : value) + 0.0;
}

/* Whether the poles of I + A are inside the unit circle by more than a double's rounding: Jury's three tests. */
static bool is_stable(const Stage *stage) {
    const double trace = stage->A[0][0] + stage->A[1][1];
    const double determinant = stage->A[0][0] * stage->A[1][1] - stage->A[0][1] * stage->A[1][0];
    if (stage->order < 2)
        return stage->order == 0 || (trace < 0 && 2 + trace > 0);
    return determinant > 0 && -trace * (1 - ROUNDING) > determinant && 4 + 2 * trace + determinant > 4 * ROUNDING;
}

static Stage held_stage(Scope *scope, Stage stage, bool single) {
    for (size_t k = 0; k < 2; k++) {
        stage.A[k][0] = held_number(scope, stage.A[k][0], single);
        stage.A[k][1] = held_number(scope, stage.A[k][1], single);
        stage.B[k] = held_number(scope, stage.B[k], single);
        stage.C[k] = held_number(scope, stage.C[k], single);
    }
    stage.D = held_number(scope, stage.D, single);
    return stage;
}

static void lay_out(Scope *scope, Program *program, const Chain *chain, size_t index) {
    const Route route = {chain->delay, program->sections.count, chain->stage_count, chain->bank_count,
                         NEW(scope, Junction, chain->bank_count)};
    program->routes.items[index] = route;
    for (size_t i = 0; i < chain->stage_count; i++) {
        const Stage held = held_stage(scope, chain->stages[i], program->single);
        program->destabilized |= is_stable(&chain->stages[i]) && !is_stable(&held);
        PUSH(scope, program->sections, held);
    }
    for (size_t i = 0; i < chain->bank_count; i++) {
        const Bank *bank = &chain->banks[i];
        route.junctions[i] = (Junction){program->routes.count, bank->count, bank->inverse,
                                        bank->inverse ? held_number(scope, 1 / bank->direct, program->single) : 1};
        for (size_t k = 0; k < bank->count; k++)
            PUSH(scope, program->routes, (Route){0});
        for (size_t k = 0; k < bank->count; k++)
            lay_out(scope, program, &bank->chains[k], route.junctions[i].first + k);
    }
}

Program program_of(Scope *scope, const Chain *chain, bool single) {
    Program program = {.single = single};
    PUSH(scope, program.routes, (Route){0});
    lay_out(scope, &program, chain, 0);
    double samples = 0;
    for (size_t i = 0; i < program.routes.count; i++)
        samples += (double)program.routes.items[i].delay;
    if (samples > LINE_LIMIT)
        scope_fail(scope, BILIN_LIMIT,
                   "delays of %.3g samples are past the limit of %.3g for exported code; use --delay pade:N", samples,
                   LINE_LIMIT);
    return program;
}

static void add_cost(Cost *total, Cost each, size_t count) {
    total->multiplications += each.multiplications * (double)count;
    total->additions += each.additions * (double)count;
    total->numbers += each.numbers * (double)count;
}

static void count_route(const Program *program, size_t index, bool commit, Cost *cost) {
    const Route *route = &program->routes.items[index];
    add_cost(cost, OUTPUT_COST, route->section_count);
    add_cost(cost, UPDATE_COST, commit ? route->section_count : 0);
    add_cost(cost, CARRY_COST, commit && program->single ? route->section_count : 0);
    cost->numbers += commit ? (double)route->delay : 0;
    for (const Junction *junction = route->junctions; junction < route->junctions + route->junction_count; junction++) {
        add_cost(cost, (Cost){junction->loop, (double)(junction->count - 1 + junction->loop), 0}, 1);
        for (size_t k = junction->first; k < junction->first + junction->count; k++) {
            if (junction->loop)
                count_route(program, k, false, cost);
            if (!junction->loop || commit)
                count_route(program, k, commit, cost);
        }
    }
}

Cost program_cost(const Program *program) {
    Cost cost = {0};
    count_route(program, 0, true, &cost);
    return cost;
}

static double complex route_response(const Program *program, size_t index, double angle) {
    const Route *route = &program->routes.items[index];
    const double complex change = CMPLX(-2 * pow(sin(angle / 2), 2), sin(angle)); /* z - 1 */
    double complex value = cexp(CMPLX(0, -angle * (double)route->delay));
    for (size_t i = 0; i < route->section_count; i++) {
        const Stage *stage = &program->sections.items[route->first_section + i];
        const double complex first = change - stage->A[0][0], second = change - stage->A[1][1];
        value *= stage->D + (stage->C[0] * (second * stage->B[0] + stage->A[0][1] * stage->B[1]) +
                             stage->C[1] * (first * stage->B[1] + stage->A[1][0] * stage->B[0])) /
                                (first * second - stage->A[0][1] * stage->A[1][0]);
    }
    for (const Junction *junction = route->junctions; junction < route->junctions + route->junction_count; junction++) {
        double complex sum = 0;
        for (size_t k = 0; k < junction->count; k++)
            sum += route_response(program, junction->first + k, angle);
        value = junction->loop ? value / sum : value * sum;
    }
    return value;
}

double complex program_response(const Program *program, double angle) {
    return route_response(program, 0, angle);
}

typedef struct Cell {
    float A[2][2], B[2], C[2], D, x[2], carry[2];
} Cell;

typedef struct Line {
    float *samples;
    size_t position;
} Line;

struct Machine {
    const Program *program;
    Cell *cells;
    Line *lines; /* by route */
};

Machine *machine_new(Scope *scope, const Program *program) {
    Machine *machine = NEW(scope, Machine, 1);
    *machine = (Machine){program, NEW(scope, Cell, program->sections.count), NEW(scope, Line, program->routes.count)};
    for (size_t i = 0; i < program->routes.count; i++)
        machine->lines[i].samples = NEW(scope, float, program->routes.items[i].delay);
    for (size_t i = 0; i < program->sections.count; i++) {
        const Stage *stage = &program->sections.items[i];
        machine->cells[i] =
            (Cell){{{(float)stage->A[0][0], (float)stage->A[0][1]}, {(float)stage->A[1][0], (float)stage->A[1][1]}},
                   {(float)stage->B[0], (float)stage->B[1]},
                   {(float)stage->C[0], (float)stage->C[1]},
                   .D = (float)stage->D};
    }
    return machine;
}

static float run_cell(Cell *cell, float input, bool commit) {
    const float x[2] = {cell->x[0], cell->x[1]};
    for (size_t k = 0; commit && k < 2; k++) {
        const float change = cell->A[k][0] * x[0] + cell->A[k][1] * x[1] + cell->B[k] * input + cell->carry[k];
        cell->x[k] = x[k] + change;
        cell->carry[k] = change - (cell->x[k] - x[k]);
    }
    return cell->C[0] * x[0] + cell->C[1] * x[1] + cell->D * input;
}

static float run_route(Machine *machine, size_t index, float input, bool commit) {
    const Route *route = &machine->program->routes.items[index];
    Line *line = &machine->lines[index];
    float signal = route->delay > 0 ? line->samples[line->position] : input;
    if (route->delay > 0 && commit) {
        line->samples[line->position] = input;
        line->position = line->position + 1 < route->delay ? line->position + 1 : 0;
    }
    for (size_t i = 0; i < route->section_count; i++)
        signal = run_cell(&machine->cells[route->first_section + i], signal, commit);
    for (const Junction *junction = route->junctions; junction < route->junctions + route->junction_count; junction++) {
        float sum = 0;
        for (size_t k = 0; k < junction->count; k++)
            sum += run_route(machine, junction->first + k, junction->loop ? 0 : signal, commit && !junction->loop);
        signal = junction->loop ? (signal - sum) * (float)junction->gain : sum;
        for (size_t k = 0; junction->loop && commit && k < junction->count; k++)
            run_route(machine, junction->first + k, signal, true);
    }
    return signal;
}

float machine_step(Machine *machine, float input) {
    return run_route(machine, 0, input, true);
}
