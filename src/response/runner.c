#include "response/runner.h"

#include "model/atom.h"
#include "model/evaluate.h"
#include "response/ladder.h"

#include <float.h>
#include <math.h>

/* The longest run has this many steps for a small model, and fewer for a large one: a few seconds' work. */
static const double MOST_STEPS = 1 << 21, WORK_LIMIT = 1e8;

/* Following a branch makes each value about this many times dearer. */
static const double FOLLOWING_COST = 100;

/* A sum of modes this accurate, relative to the peak, is not bettered by any run. */
static const double MODES_SUFFICE = 2e-11;

enum { PROBES = 48 };

/* A mode rings if it decays by less than this in a radian. */
static const double LIGHT_DAMPING = 0.25;

/* So many of an input's breaks are asked how hard they strike a resonance. */
enum { STRIKES = 256 };

typedef LIST(Resonance) Resonances;

/* A resonance that each echo rings anew is damped away by too long a step, in both of the runs that are compared. */
static double ringing_step(const Problem *problem) {
    const Reach reach = form_reach(problem->algebra->scope, problem->form);
    double fastest = 0;
    for (size_t i = 0; i < reach.form_count; i++)
        for (size_t k = 0; k < reach.forms[i]->rational.count; k++) {
            const double complex at = reach.forms[i]->rational.roots[k].at;
            fastest = cimag(at) > fabs(creal(at)) ? fmax(fastest, cabs(at)) : fastest;
        }
    return 4 / fastest;
}

/* The size of the step that rings a resonance as hard as the input's sharpest jump or kink does. */
static double strike(const Drive *drive, double frequency) {
    const double span = 1 / frequency, start = drive_value(drive, 0, false);
    double hardest = fabs(start) + (drive->waveform == NULL || isfinite(waveform_value(drive->waveform, span, NULL))
                                        ? fabs(drive_value(drive, span, false) - start)
                                        : 0);
    for (size_t k = 0; k < drive->break_count; k += drive->break_count / STRIKES + 1) {
        const double t = drive->breaks[k];
        if (t > span && t + span < drive->breaks[drive->break_count - 1] * (1 + 1e-3))
            hardest = fmax(hardest, fabs(drive_value(drive, t + span, false) - 2 * drive_value(drive, t, false) +
                                         drive_value(drive, t - span, false)));
    }
    return hardest;
}

/* The form's own poles, and the roots inside its atoms, near which a loop of low gain has poles. A little to the right
 * of a pole, the form is the residue over the distance. */
static Resonances find_resonances(const Problem *problem, Reach reach) {
    Scope *scope = problem->algebra->scope;
    Evaluator *evaluator = evaluator_new(scope, problem->form);
    const double offset = form_corners(scope, problem->form).low / 100;
    Resonances found = {0};
    for (size_t i = 0; i < reach.form_count; i++) {
        const Rational rational = reach.forms[i]->rational;
        for (const Root *root = rational.roots; root < rational.roots + rational.count; root++) {
            const double frequency = cimag(root->at), decay = -creal(root->at);
            if (!(fabs(decay) < LIGHT_DAMPING * frequency) || (root->power > 0 && reach.forms[i] == problem->form))
                continue;
            const double gain = cabs(evaluator_value(evaluator, CMPLX(fmax(0, -decay) + offset, frequency)));
            const double size = gain * (fmax(0, decay) + offset) / frequency;
            PUSH(
                scope, found,
                (Resonance){frequency, decay, size * (problem->drive != NULL ? strike(problem->drive, frequency) : 1)});
        }
    }
    return found;
}

static Run run_problem(const Runner *runner, RunPlan plan) {
    return run_method(runner->data, plan);
}

Runner problem_runner(const Problem *problem) {
    Scope *scope = problem->algebra->scope;
    const Reach reach = form_reach(scope, problem->form);
    double size = 0, *delays = NULL;
    for (size_t i = 0; i < reach.form_count; i++)
        size += (double)(1 + reach.forms[i]->rational.count + 2 * reach.forms[i]->count);
    size *= evaluator_follows_branches(evaluator_new(scope, problem->form)) ? FOLLOWING_COST : 1;
    const size_t delay_count = form_delays(scope, problem->form, &delays);
    const Drive *drive = problem->drive;
    const double input = drive != NULL ? drive_value(drive, 0, false) : 1;
    const Resonances resonances = find_resonances(problem, reach);
    return (Runner){scope,
                    problem,
                    run_problem,
                    delay_count,
                    delays,
                    drive != NULL ? drive->break_count : 0,
                    drive != NULL ? drive->breaks : NULL,
                    drive != NULL,
                    problem->growth,
                    ringing_step(problem),
                    form_corners(scope, problem->form).high,
                    fmin(MOST_STEPS, WORK_LIMIT / size),
                    input == 0 ? 0 : input * problem_first_value(problem),
                    .resonance_count = resonances.count,
                    .resonances = resonances.items};
}

static Trajectory by_modes(const Problem *problem, const double *times, size_t count) {
    Scope *scope = problem->algebra->scope;
    const Fractions fractions = rational_fractions(scope, problem->form->rational);
    Trajectory trajectory = {.modes = scope_copy(scope, &fractions, 1, sizeof fractions),
                             .first = modes_step(&fractions, 0, NULL)};
    const double end = fmax(0, times[count - 1]);
    for (size_t i = 0; i < count + PROBES; i++) {
        const double t = i < count ? fmax(0, times[i]) : probe_time((int)(i - count), 0, end);
        const double value = modes_step(&fractions, t, &trajectory.error);
        if (!isfinite(value) && problem->growth > 0)
            fail_overflow(scope, fmin(t, log(DBL_MAX) / problem->growth));
        trajectory.peak = fmax(trajectory.peak, fabs(value));
    }
    return trajectory;
}

Trajectory trajectory_for(const Problem *problem, const double *times, size_t count, double tolerance, double effort) {
    Scope *scope = problem->algebra->scope;
    const double end = times[count - 1];
    Trajectory exact = {.error = INFINITY};
    if (problem->drive == NULL && form_is_rational(problem->form)) {
        exact = by_modes(problem, times, count);
        if (exact.error <= fmax(tolerance / 10, MODES_SUFFICE) * exact.peak)
            return exact;
    }
    if (problem->growth * end > log(DBL_MAX))
        fail_overflow(scope, log(DBL_MAX) / problem->growth);
    const Runner runner = problem_runner(problem);
    const Trajectory trajectory = ladder_for(&runner, times, count, tolerance, effort);
    return exact.error < trajectory.error ? exact : trajectory;
}
