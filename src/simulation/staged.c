#include "simulation/staged.h"

#include "kernels/linear_system.h"

#include <math.h>
#include <string.h>

enum { STATES = 2, WIDTH = MOST_STAGES + STATES };

/* Takes (input stages, states) to (output stages, next states). What a method or a section does not use is 0. */
typedef struct Link {
    double map[WIDTH][WIDTH];
    double states[STATES];
} Link;

struct Staged {
    size_t count;
    Link *links;
};

Section section_inverse(const Section *section) {
    return (Section){1 / section->gain,
                     section->pole_count,
                     section->zero_count,
                     {section->poles[0], section->poles[1]},
                     {section->zeros[0], section->zeros[1]}};
}

static LinearSystem *factor_small(Scope *scope, int size, const double *by_rows) {
    Entry *entries = NEW(scope, Entry, (size_t)(size * size));
    for (int k = 0; k < size * size; k++)
        entries[k] = (Entry){k / size, k % size};
    LinearSystem *system = linear_system_new(scope, (size_t)size, entries, (size_t)size * (size_t)size);
    if (!linear_system_factor(system, by_rows))
        scope_fail(scope, BILIN_BAD_INPUT, "a block has a pole that has no image at this step; change --dt");
    return system;
}

/* The stages X of the state follow from inverse (X - x)/h = A X + B U. */
static void fill_link(Scope *scope, const Stage *stage, const Tableau *tableau, double step, Link *link) {
    const int stages = tableau->stages, size = STATES * stages;
    double matrix[STATES * MOST_STAGES * STATES * MOST_STAGES];
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++)
            matrix[row * size + column] =
                (row % STATES == column % STATES ? tableau->inverse[row / STATES][column / STATES] : 0) -
                (row / STATES == column / STATES ? step * stage->A[row % STATES][column % STATES] : 0);
    LinearSystem *system = factor_small(scope, size, matrix);
    for (int from = 0; from < WIDTH; from++) {
        double change[STATES * MOST_STAGES]; /* X - x */
        for (int row = 0; row < size; row++)
            change[row] = step * (from >= MOST_STAGES ? stage->A[row % STATES][from - MOST_STAGES]
                                                      : (row / STATES == from) * stage->B[row % STATES]);
        linear_system_solve(system, change);
        for (int row = 0; row < size; row++) {
            const double state = change[row] + (from == MOST_STAGES + row % STATES);
            link->map[row / STATES][from] += stage->C[row % STATES] * state;
            link->map[MOST_STAGES + row % STATES][from] = state; /* the last stage stays */
        }
        if (from < stages)
            link->map[from][from] += stage->D;
    }
}

/* Exchanges the roles of input and output. */
static void invert_link(Scope *scope, int stages, Link *link) {
    const Link old = *link;
    double matrix[MOST_STAGES * MOST_STAGES];
    for (int k = 0; k < stages * stages; k++)
        matrix[k] = old.map[k / stages][k % stages];
    LinearSystem *system = factor_small(scope, stages, matrix);
    for (int from = 0; from < WIDTH; from++) {
        double input[MOST_STAGES] = {0};
        for (int row = 0; row < stages; row++)
            input[row] = from >= MOST_STAGES ? -old.map[row][from] : row == from;
        linear_system_solve(system, input);
        for (int row = 0; row < WIDTH; row++) {
            link->map[row][from] = row < MOST_STAGES ? input[row] : from >= MOST_STAGES ? old.map[row][from] : 0;
            for (int k = 0; row >= MOST_STAGES && k < stages; k++)
                link->map[row][from] += old.map[row][k] * input[k];
        }
    }
}

Staged *staged_new(Scope *scope, Rational rational, const Tableau *tableau, double step) {
    const Cascade cascade = cascade_of(scope, rational);
    Staged *staged = NEW(scope, Staged, 1);
    *staged = (Staged){cascade.count, NEW(scope, Link, cascade.count)};
    const Mark mark = scope_mark(scope);
    for (size_t i = 0; i < cascade.count; i++) {
        const bool proper = cascade.sections[i].zero_count <= cascade.sections[i].pole_count;
        const Section section = proper ? cascade.sections[i] : section_inverse(&cascade.sections[i]);
        const Stage stage = section_stage(&section);
        fill_link(scope, &stage, tableau, step, &staged->links[i]);
        if (!proper)
            invert_link(scope, tableau->stages, &staged->links[i]);
    }
    scope_release(scope, mark);
    return staged;
}

void staged_run(Staged *staged, double values[MOST_STAGES], bool commit) {
    for (Link *link = staged->links; link < staged->links + staged->count; link++) {
        const double from[WIDTH] = {values[0], values[1], values[2], link->states[0], link->states[1]};
        for (int row = 0; row < (commit ? WIDTH : MOST_STAGES); row++) {
            const double *map = link->map[row];
            const double sum =
                (map[0] * from[0] + map[1] * from[1]) + (map[2] * from[2] + map[3] * from[3]) + map[4] * from[4];
            *(row < MOST_STAGES ? &values[row] : &link->states[row - MOST_STAGES]) = fabs(sum) < 1e-250 ? 0 : sum;
        }
    }
}
