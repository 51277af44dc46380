#include "response/ladder.h"

#include "model/atom.h"

#include <math.h>

/* A rung starts with this many steps; with an input, whose features are unknown, with more. */
static const double FIRST_STEPS = 64, FIRST_DRIVEN_STEPS = 512;

/* A rung jumps to the step that has every delay on its grid, if that makes no more steps than this. */
static const double CHEAP_STEPS = 1 << 14;

/* Delays, and the input's breaks, go on one grid if the longest is at most this many times their common measure. */
static const double MEASURE_LIMIT = 1e5;

enum { PROBES = 48, OVERLAP_PROBES = 16, MARK_LIMIT = 32, RUNG_LIMIT = 60 };

/* The contour's rounding, relative to the peak, with 2 and with 4 samples a step. */
static const double COARSE_NOISE = 1e-9, FINE_NOISE = 2e-11;

/* The error is kept small beside the reported values too, unless they are less than this share of the peak. */
static const double SMALLEST_SHARE = 1e-2;

/* A resonance is damped away if it turns by more than this in a step, and matters unless it decays by more than that.
 */
static const double LOST_TURN = 2, QUICK_DECAY = 10;

/* A time within this share of a step after its start tells nothing of a fast rise there, so that share is checked. */
static const double EARLY_SHARE = 0.08;

/* An improper model magnifies rounding as the step shrinks. Refining stops where rounding has made the difference this
 * many times its least. */
static const double ROUNDING_RISE = 30;

/* Across a kink, halving the step divides the error by about this on average, but by anything at one halving. */
static const double CORNER_GAIN = 4;

/* Short steps divide this, which puts the delays, and if it can the input's breaks, on the grid. */
static double grid_unit(const Runner *runner, double end, double *shortest) {
    const double *delays = runner->delays;
    const size_t count = runner->delay_count;
    const double measure = common_measure(delays, count, MEASURE_LIMIT);
    double unit = measure > 0 ? measure : count > 0 ? delays[0] : 0, marks[MARK_LIMIT + 1];
    size_t size = 0;
    bool placed = unit == 0;
    for (size_t i = 0; i < runner->break_count && size < MARK_LIMIT; i++) {
        const double t = runner->breaks[i];
        if (!placed && unit < t)
            marks[size++] = unit;
        placed |= unit < t;
        if (t > 0 && t <= end)
            marks[size++] = t;
    }
    if (!placed)
        marks[size++] = unit;
    const double shared = common_measure(marks, size, CHEAP_STEPS);
    unit = shared > 0 ? shared : unit;
    *shortest = count > 0 ? delays[0] : size > 0 ? marks[0] : 0;
    return unit > 0 ? unit : end;
}

static double first_step(const Trajectory *trajectory, const Runner *runner, double end, double unit, double shortest) {
    double step = end / (runner->driven ? FIRST_DRIVEN_STEPS : FIRST_STEPS);
    if (trajectory->rungs.count > 0)
        step = fmin(step, 4 * RUNG_RATIO * trajectory->rungs.items[trajectory->rungs.count - 1].run.step);
    if (runner->growth > 0)
        step = fmin(step, 1 / runner->growth);
    if (runner->longest_step > 0)
        step = fmin(step, runner->longest_step);
    if (shortest > 0 && shortest < end)
        step = fmin(step, fmax(runner->ringing_step, end / CHEAP_STEPS));
    if (step < 4 * shortest && shortest < end && end / unit <= CHEAP_STEPS)
        step = fmin(step, unit);
    return ldexp(unit, ilogb(step / unit * (1 + 1e-9)));
}

/* About half the step. A kink that comes before a step's first stage makes the same error on every grid that has that
 * step's start, so where there are kinks the next grid shares as few points as it can. */
static double next_step(const Runner *runner, double step, double unit) {
    return runner->cornered && step <= unit ? unit / (2 * rint(unit / step) + 1) : step / 2;
}

double probe_time(int n, double from, double to) {
    return from + (to - from) * fmod(0.6180339887498949 * (n + 1), 1);
}

typedef struct Check {
    double difference, peak;
} Check;

static void compare(Check *check, double value, double other) {
    check->difference = isfinite(value - other) ? fmax(check->difference, fabs(value - other)) : INFINITY;
    check->peak = isfinite(value) ? fmax(check->peak, fabs(value)) : check->peak;
}

static double telling_time(const Run *run, double t) {
    const double start = (double)run_step_at(run, t) * run->step;
    return run->times == NULL && t - start > 1e-11 * t ? fmax(t, start + EARLY_SHARE * run->step) : t;
}

/* The ringing from a time on that a step damps away, and twice that step too, so that no comparison shows it. */
static double lost_ringing(const Runner *runner, double step, double from) {
    const bool struck_again = runner->delay_count > 0 || runner->break_count > 0;
    double lost = 0;
    for (const Resonance *mode = runner->resonances; mode < runner->resonances + runner->resonance_count; mode++)
        if (mode->frequency * step > LOST_TURN && mode->decay * step < QUICK_DECAY)
            lost += mode->amplitude * (struck_again ? 1 : exp(-fmax(0, mode->decay) * from));
    return lost;
}

static Check check_run(const Trajectory *trajectory, const Goal *goal, const Run *fine, const Run *coarse, double end) {
    const bool lowest = trajectory->rungs.count == 0;
    const double from = lowest ? end / RUNG_RATIO : trajectory->rungs.items[trajectory->rungs.count - 1].end;
    Check check = {0}, overlap = {0};
    for (int n = 0; n < PROBES; n++)
        compare(&check, run_value(fine, probe_time(n, from, end)), run_value(coarse, probe_time(n, from, end)));
    for (size_t i = 0; i < goal->count && goal->times[i] <= end; i++)
        if (goal->times[i] > (lowest ? 0 : from)) {
            const double t = telling_time(fine, goal->times[i]);
            compare(&check, run_value(fine, t), run_value(coarse, t));
        }
    for (int n = 0; n < OVERLAP_PROBES && !lowest; n++) {
        const double t = probe_time(n, from / 2, from);
        compare(&overlap, run_value(fine, t), trajectory_value(trajectory, t));
    }
    check.difference = fmax(check.difference, overlap.difference - trajectory->error);
    return check;
}

static void add_rung(Trajectory *trajectory, Scope *scope, Rung rung, Check check, bool met) {
    trajectory->capped |= !met;
    trajectory->peak = fmax(trajectory->peak, check.peak);
    trajectory->error = fmax(trajectory->error, check.difference);
    PUSH(scope, trajectory->rungs, rung);
}

/* However little the effort, a ladder whose times are reported may step from sample to sample, and halve that. */
static double most_steps(const Runner *runner, const Goal *goal, double end) {
    const double sampling = goal->count > 0 && runner->longest_step > 0 ? 4 * end / runner->longest_step : 0;
    return fmax(fmax(goal->effort * runner->most_steps, 2 * FIRST_STEPS), fmin(sampling, runner->most_steps));
}

void ladder_climb(Trajectory *trajectory, const Runner *runner, const Goal *goal, double end) {
    const double most = most_steps(runner, goal, end);
    const double from = trajectory->rungs.count > 0 ? trajectory->rungs.items[trajectory->rungs.count - 1].end : 0;
    const bool improper = !isfinite(runner->first), precise = goal->tolerance < 30 * COARSE_NOISE || improper;
    const double noise = precise ? FINE_NOISE : COARSE_NOISE;
    double shortest = 0;
    const double unit = grid_unit(runner, end, &shortest);
    RunPlan plan = {&method_of(runner->scope, BILIN_RADAU5)->tableau,
                    first_step(trajectory, runner, end, unit, shortest), 0, true, precise ? 4 : 2};
    while (end / plan.step > most / 2)
        plan.step *= 2;
    Run coarse = {0}, best = {0};
    double before = NAN; /* the last difference, where one alone may be small by chance */
    for (Check least = {INFINITY, 0};; plan.step = next_step(runner, plan.step, unit)) {
        plan.steps = (size_t)(end / plan.step) + 2;
        const Run fine = runner->run(runner, plan);
        if (coarse.steps > 0) {
            Check check = check_run(trajectory, goal, &fine, &coarse, end);
            const bool last = 2 * (double)plan.steps > most, confirmed = !runner->cornered || !isnan(before) || last;
            const double foretold = isfinite(before) ? before / CORNER_GAIN : 0;
            before = runner->cornered ? check.difference : NAN;
            check.difference = fmax(check.difference, foretold) + lost_ringing(runner, plan.step, from);
            const double scale =
                goal->fixed_scale ? goal->scale : fmax(goal->scale, fmax(trajectory->peak, check.peak));
            /* Once a rung has fallen short, the others need be no better than it. */
            const double wanted = fmax(goal->tolerance / 2 * scale, trajectory->capped ? trajectory->error : 0);
            const bool met = confirmed && check.difference <= fmax(wanted, noise * check.peak);
            check.difference += noise * check.peak;
            if (met || !(improper || fine.noisy) || !(least.difference < check.difference)) {
                least = check;
                best = fine;
            }
            if (met || last || check.difference > (fine.noisy ? 1 : ROUNDING_RISE) * least.difference) {
                add_rung(trajectory, runner->scope, (Rung){end, best}, least, met);
                return;
            }
        }
        coarse = fine;
        plan.oversample = fine.noisy ? 4 : plan.oversample;
    }
}

void ladder_build(Trajectory *trajectory, const Runner *runner, const Goal *goal, double earliest, double end) {
    const double shortest = fmin(RUNG_RATIO * earliest, 8 / runner->fastest);
    const int below = (int)fmax(0, fmin(RUNG_LIMIT, ceil(log(end / shortest) / log(RUNG_RATIO))));
    trajectory->first = runner->first;
    for (int rung = below; rung >= 0 && end > 0; rung--)
        ladder_climb(trajectory, runner, goal, end / pow(RUNG_RATIO, rung));
}

/* The size that errors are held against, as far as a trajectory knows it. */
static double scale_of(const Trajectory *trajectory, const double *times, size_t count) {
    double reported = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = trajectory_value(trajectory, times[i]);
        reported = isfinite(value) ? fmax(reported, fabs(value)) : reported;
    }
    return fmax(reported, isfinite(trajectory->first) ? SMALLEST_SHARE * trajectory->peak : 0);
}

Trajectory ladder_for(const Runner *runner, const double *times, size_t count, double tolerance, double effort) {
    const double end = times[count - 1];
    size_t first = 0;
    while (first + 1 < count && times[first] <= 0)
        first++;
    /* A rough ladder tells the size of the response, which the rungs near 0 cannot know. */
    Goal goal = {1, 0, false, times, count, fmin(effort, 1e-3)};
    Trajectory trajectory = {0};
    ladder_build(&trajectory, runner, &goal, times[first], end);
    for (int pass = 0; pass < 3; pass++) {
        const double scale = scale_of(&trajectory, times, count);
        const bool trusted = pass > 0 || !runner->cornered; /* a rough ladder has too few runs to judge a kink */
        if ((trusted && trajectory.error <= tolerance * scale) ||
            (pass > 0 && (trajectory.capped || scale > goal.scale / 2)))
            break;
        goal = (Goal){tolerance, scale, true, times, count, effort};
        trajectory = (Trajectory){0};
        ladder_build(&trajectory, runner, &goal, times[first], end);
    }
    trajectory.capped &= !(trajectory.error <= tolerance * scale_of(&trajectory, times, count));
    trajectory.peak = isfinite(trajectory.first) ? fmax(trajectory.peak, fabs(trajectory.first))
                                                 : scale_of(&trajectory, times, count);
    return trajectory;
}
