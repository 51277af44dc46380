/* A run may end inside a leap. The next run takes that leap again from its start, so that leaps fall on the same
 * samples, and are rounded alike, however a signal is cut. */
#include "kernels/leap.h"

#include <math.h>
#include <string.h>

struct Leaper {
    const LaneKernel *kernel;
    const LaneStage *stage;
    LeapMatrix matrix;
    double start[2]; /* the states after the last whole leap */
    size_t held_count;
    double held[LEAP_LENGTH]; /* the inputs since then */
    double left[2];           /* the states after those; any others mean that the stage has since been stepped */
};

/* The response to one state or input. Changes are summed apart from the states, which keeps their digits. */
static void find_column(const LaneStage *stage, size_t index, double column[LEAP_SIZE]) {
    long double changes[2] = {0, 0};
    for (size_t k = 2; k < LEAP_SIZE; k++) {
        const long double x0 = (index == 0) + changes[0], x1 = (index == 1) + changes[1];
        const long double u = index == k ? stage->gain : 0;
        column[k] = (double)(stage->c0 * x0 + stage->c1 * x1 + stage->direct * u);
        changes[0] += x1;
        changes[1] += stage->a0 * x0 + stage->a1 * x1 + u;
    }
    column[0] = (double)changes[0];
    column[1] = (double)changes[1];
}

Leaper *leaper_of(Scope *scope, const LaneStage *stage, const LaneKernel *kernel) {
    Leaper leaper = {.kernel = kernel, .stage = stage};
    for (size_t index = 0; index < LEAP_SIZE; index++) {
        find_column(stage, index, leaper.matrix.columns[index]);
        for (size_t k = 0; k < LEAP_SIZE; k++)
            if (!isfinite(leaper.matrix.columns[index][k]))
                return NULL;
    }
    return scope_copy(scope, &leaper, 1, sizeof leaper);
}

void leaper_reset(Leaper *leaper) {
    *leaper = (Leaper){.kernel = leaper->kernel, .stage = leaper->stage, .matrix = leaper->matrix};
}

/* Adds samples to the unfinished leap, up to its end. Returns how many it took. */
static size_t run_held(Leaper *leaper, const double *input, size_t count, double *output) {
    const size_t before = leaper->held_count, taken = count < LEAP_LENGTH - before ? count : LEAP_LENGTH - before;
    for (size_t k = before; k < LEAP_LENGTH; k++)
        leaper->held[k] = k - before < taken ? input[k - before] : 0;
    leaper->held_count = (before + taken) % LEAP_LENGTH;
    double unkept[2] = {leaper->start[0], leaper->start[1]}, results[LEAP_LENGTH];
    leaper->kernel->leap(&leaper->matrix, before + taken == LEAP_LENGTH ? leaper->start : unkept, leaper->held, 1,
                         results);
    memcpy(output, results + before, taken * sizeof *output);
    return taken;
}

void leaper_run(Leaper *leaper, double states[2], const double *input, size_t count, double *output) {
    if (states[0] != leaper->left[0] || states[1] != leaper->left[1]) {
        memcpy(leaper->start, states, sizeof leaper->start);
        leaper->held_count = 0;
    }
    size_t done = run_held(leaper, input, count, output);
    const size_t leaps = (count - done) / LEAP_LENGTH;
    leaper->kernel->leap(&leaper->matrix, leaper->start, input + done, leaps, output + done);
    done += leaps * LEAP_LENGTH;
    run_held(leaper, input + done, count - done, output + done);
    for (int k = 0; k < 2; k++)
        leaper->left[k] = leaper->start[k] = unless_vanished(leaper->start[k]);
    for (size_t k = 0; k < leaper->held_count; k++)
        leaper->kernel->step(leaper->stage, 1, &leaper->left, leaper->held[k], true);
    memcpy(states, leaper->left, sizeof leaper->left);
}
