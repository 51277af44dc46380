#include "fitting/trial.h"

#include "analysis/plane.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <math.h>
#include <stdint.h>

/* A run lasts this many of the slowest time constants, within these bounds. The upper one is of multiplications, and
 * takes a few tenths of a second. Noise runs for a share of the step's time. */
static const double TIME_CONSTANTS = 12, FEWEST_STEPS = 20000, MOST_WORK = 2e8;
enum { NOISE_SHARE = 8 };

/* An unstable model is followed until its output has grown by this factor past the input and its first sample. */
static const double RUNAWAY = 1e15;

/* Responses are compared at frequencies this ratio apart, from this far below the lowest corner to nearly Nyquist's.
 * No corner, which may be a pole on the axis, is then among them. */
static const double FREQUENCY_RATIO = 1.05, BELOW_CORNERS = 11, LAST_ANGLE = 3;

/* An integrator made of a loop or a sum of delays leaks once it is rounded, so that its gain is wrong at some low
 * frequency. Such a model is compared from this angle, a period of six million samples. */
static const double LEAST_LOOP_ANGLE = 1e-6;

/* A rounded model, of either kind. */
typedef struct Candidate {
    void *(*start)(Scope *scope, const void *model);
    float (*step)(void *state, float input);
    double complex (*response)(const void *model, double angle);
    const void *model;
    double work; /* multiplications in a step */
} Candidate;

static double slowest_rate(Scope *scope, const Form *discrete, double step) {
    const Reach reach = form_reach(scope, discrete);
    double slowest = form_corners(scope, discrete).low * step;
    for (size_t i = 0; i < reach.form_count; i++) {
        const Rational *rational = &reach.forms[i]->rational;
        for (const Root *root = rational->roots; root < rational->roots + rational->count; root++)
            if (root->power < 0 && creal(root->at) < 0)
                slowest = fmin(slowest, -log(cabs(plane_point(root->at, step))));
    }
    return slowest;
}

/* Evenly spread over -1 to 1, and the same at every run. */
static float next_noise(uint32_t *seed) {
    *seed = *seed * 1664525U + 1013904223U;
    return (float)(*seed >> 8U) / (float)(1U << 23U) - 1;
}

static double run_both(Scope *scope, const Candidate *candidate, Chain *exact, size_t steps, bool noise) {
    void *state = candidate->start(scope, candidate->model);
    chain_reset(exact);
    uint32_t seed = 1;
    double peak = 0, worst = 0, limit = RUNAWAY;
    for (size_t n = 0; n < steps && peak < limit; n++) {
        const float input = noise ? next_noise(&seed) : 1;
        const double wanted = chain_step(exact, input), error = fabs(candidate->step(state, input) - wanted);
        if (!isfinite(error))
            return INFINITY;
        limit = n == 0 ? RUNAWAY * fmax(1, fabs(wanted)) : limit;
        peak = fabs(wanted) > peak ? fabs(wanted) : peak;
        worst = error > worst ? error : worst;
    }
    return peak > 0 ? worst / peak : 0;
}

static double compare_responses(Scope *scope, const Candidate *candidate, const Program *exact, const Form *discrete,
                                double step) {
    LIST(double) angles = {0};
    const double lowest = fmin(1, form_corners(scope, discrete).low * step) / BELOW_CORNERS;
    for (double angle = discrete->count > 0 ? fmax(lowest, LEAST_LOOP_ANGLE) : lowest; angle < LAST_ANGLE;
         angle *= FREQUENCY_RATIO)
        PUSH(scope, angles, angle);
    const Rational *rational = &discrete->rational;
    for (const Root *root = rational->roots; root < rational->roots + rational->count; root++)
        if (root->power < 0 && creal(root->at) < 0 && cimag(root->at) > 0)
            PUSH(scope, angles, carg(plane_point(root->at, step)));
    double peak = 0, worst = 0;
    for (size_t i = 0; i < angles.count; i++) {
        const double complex wanted = program_response(exact, angles.items[i]);
        if (!isfinite(cabs(wanted)))
            continue;
        peak = fmax(peak, cabs(wanted));
        worst = fmax(worst, cabs(candidate->response(candidate->model, angles.items[i]) - wanted));
    }
    return peak > 0 ? worst / peak : 0;
}

static Trial try_candidate(Scope *scope, const Candidate *candidate, Chain *exact, const Form *discrete, double step) {
    const Program program = program_of(scope, exact, false);
    const Cost cost = program_cost(&program);
    const double settling = TIME_CONSTANTS * (cost.numbers + 1 / slowest_rate(scope, discrete, step));
    const double affordable = MOST_WORK / (cost.multiplications + candidate->work);
    const size_t steps = (size_t)(cost.numbers + fmin(fmax(settling, FEWEST_STEPS), affordable));
    const double in_time = fmax(run_both(scope, candidate, exact, steps, false),
                                run_both(scope, candidate, exact, (size_t)cost.numbers + steps / NOISE_SHARE, true));
    return (Trial){fmax(in_time, compare_responses(scope, candidate, &program, discrete, step)), steps, false};
}

static void *start_machine(Scope *scope, const void *model) {
    return machine_new(scope, model);
}

static float step_machine(void *state, float input) {
    return machine_step(state, input);
}

static double complex machine_response(const void *model, double angle) {
    return program_response(model, angle);
}

Trial try_program(Scope *scope, const Program *rounded, Chain *exact, const Form *discrete, double step) {
    const Candidate candidate = {start_machine, step_machine, machine_response, rounded,
                                 program_cost(rounded).multiplications};
    Trial trial = try_candidate(scope, &candidate, exact, discrete, step);
    trial.unstable = rounded->destabilized;
    return trial;
}

Biquads biquads_of(Scope *scope, const bilin_coefficients *sections) {
    const Biquads biquads = {sections->ratio_count, NEW(scope, Biquad, sections->ratio_count)};
    for (size_t i = 0; i < biquads.count; i++) {
        const bilin_ratio *ratio = &sections->ratios[i];
        for (size_t k = 0; k < 3; k++)
            biquads.items[i].b[k] = (float)held_number(scope, ratio->b[k], true);
        for (size_t k = 0; k < 2; k++)
            biquads.items[i].a[k] = (float)held_number(scope, -ratio->a[k + 1], true);
    }
    return biquads;
}

/* The transposed direct form II, as CMSIS-DSP runs it. */
typedef struct Running {
    Biquads biquads;
    float (*states)[2];
} Running;

static void *start_biquads(Scope *scope, const void *model) {
    Running *running = NEW(scope, Running, 1);
    running->biquads = *(const Biquads *)model;
    running->states = scope_allocate(scope, running->biquads.count, sizeof *running->states);
    return running;
}

static float step_biquads(void *state, float input) {
    const Running *running = state;
    for (size_t i = 0; i < running->biquads.count; i++) {
        const Biquad *biquad = &running->biquads.items[i];
        float *d = running->states[i];
        const float output = biquad->b[0] * input + d[0];
        d[0] = biquad->b[1] * input + biquad->a[0] * output + d[1];
        d[1] = biquad->b[2] * input + biquad->a[1] * output;
        input = output;
    }
    return input;
}

static double complex biquads_response(const void *model, double angle) {
    const Biquads *biquads = model;
    const long double complex q = cexpl(CMPLXL(0, -angle));
    long double complex value = 1;
    for (const Biquad *biquad = biquads->items; biquad < biquads->items + biquads->count; biquad++)
        value *= (biquad->b[0] + q * (biquad->b[1] + q * biquad->b[2])) / (1 - q * (biquad->a[0] + q * biquad->a[1]));
    return (double complex)value;
}

Trial try_biquads(Scope *scope, Biquads rounded, Chain *exact, const Form *discrete, double step) {
    const Candidate candidate = {start_biquads, step_biquads, biquads_response, &rounded, 5 * (double)rounded.count};
    Trial trial = try_candidate(scope, &candidate, exact, discrete, step);
    bool stable = discrete->count == 0 && rational_degree(discrete->rational) <= 0;
    for (size_t k = 0; k < discrete->rational.count; k++)
        stable &= discrete->rational.roots[k].power > 0 || creal(discrete->rational.roots[k].at) < 0;
    for (const Biquad *biquad = rounded.items; stable && biquad < rounded.items + rounded.count; biquad++)
        trial.unstable |= biquad->a[1] <= -1 || fabs((double)biquad->a[0]) + biquad->a[1] >= 1;
    return trial;
}
