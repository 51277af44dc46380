/* Stability over a grid of parameters. Each point builds the model afresh, in a scope of its own. */
#include "analysis/stability.h"
#include "api/subject.h"
#include "base/argument.h"
#include "linear/system.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { POINT_LIMIT = 4000000, LOCUS_LIMIT = 10000000 };

/* An end of a stable range is found to this, relative to its size or, near 0, to the grid's spacing. */
static const double END_ACCURACY = 1e-9;

/* An end this close to 0, beside the grid's spacing, is 0 but for the rounding of the roots. */
static const double ZERO_END = 1e-13;

/* Between two unstable points with unlike counts, a stable window is looked for through this many halvings. */
enum { WINDOW_DEPTH = 8, END_LIMIT = 16 };

typedef struct Sweeper {
    const Script *script;
    const bilin_model *fixed; /* the model, if the step alone is varied */
    const Algebra *parent;
    bilin_sampling sampling;
    const bilin_sweep_request *request;
    bilin_status failure; /* of the earliest point that failed, where `failed_at` is */
    size_t failed_at, failures;
    char message[BILIN_MESSAGE_SIZE];
} Sweeper;

/* Where stability is gained or lost between two points of the grid, in order. */
typedef struct Ends {
    size_t count;
    double at[END_LIMIT];
    bool out_of_memory;
} Ends;

static bool is_step(const bilin_axis *axis) {
    return strcmp(axis->name, "dt") == 0;
}

/* Returns the step of the plane that the point was judged in. */
static double judge_point(Scope *scope, const Sweeper *sweeper, bilin_sweep_point *point, bilin_complex *roots) {
    bilin_sampling sampling = sweeper->sampling;
    double values[2] = {0};
    for (size_t i = 0, count = 0; i < sweeper->request->axis_count; i++)
        *(is_step(&sweeper->request->axes[i]) ? &sampling.step : &values[count++]) = point->values[i];
    Algebra algebra = algebra_start(scope, sweeper->parent);
    const bilin_model model =
        sweeper->fixed != NULL ? *sweeper->fixed : model_of_script(&algebra, sweeper->script, values);
    if (sampling.step != 0 || (model.network != NULL && network_is_sampled(model.network)))
        algebra.merge_limit = roots != NULL ? ORDER_LIMIT : QUICK_ORDER;
    Subject subject;
    const Judgement judgement = judge_model(&algebra, &model, &sampling, false, &subject);
    if (subject.form == NULL)
        scope_fail(scope, BILIN_FAILED, "%s", judgement.reason);
    point->verdict = judgement.verdict;
    point->unstable_roots = judgement.unstable_roots;
    if (roots == NULL)
        return subject.step;
    const Poles poles = subject_poles(&subject, sweeper->request->locus_roots);
    for (size_t i = 0; i < poles.count; i++)
        roots[i] = (bilin_complex){creal(poles.items[i]), cimag(poles.items[i])};
    point->roots = roots;
    point->root_count = poles.count;
    return subject.step;
}

static bilin_status try_point(const Sweeper *sweeper, bilin_sweep_point *point, bilin_complex *roots,
                              bilin_report *report) {
    Scope scope;
    point->verdict = BILIN_UNDECIDED;
    point->unstable_roots = BILIN_COUNT_UNKNOWN;
    if (SCOPE_ENTER(&scope, report) == 0)
        judge_point(&scope, sweeper, point, roots);
    return scope_close(&scope);
}

static double grid_value(const bilin_axis *axis, size_t index) {
    if (index == 0 || index + 1 == axis->count)
        return index == 0 ? axis->low : axis->high;
    const long double share = (long double)index / (long double)(axis->count - 1);
    const long double value = axis->logarithmic ? axis->low * powl((long double)axis->high / axis->low, share)
                                                : axis->low * (1 - share) + axis->high * share;
    return !axis->logarithmic && fabsl(value) < 1e-15L * fabs(axis->low) ? 0 : (double)value;
}

static size_t count_points(Scope *scope, const bilin_sweep_request *request) {
    if (request->axis_count < 1 || request->axis_count > 2)
        scope_fail(scope, BILIN_BAD_INPUT, "a sweep varies one parameter or two");
    double total = 1;
    for (const bilin_axis *axis = request->axes; axis < request->axes + request->axis_count; axis++) {
        check_not_null(scope, axis->name, "name of an axis");
        if (!(axis->low < axis->high && isfinite(axis->high - axis->low)) || axis->count < 2)
            scope_fail(scope, BILIN_BAD_INPUT, "%s needs LOW < HIGH and at least 2 points", axis->name);
        if ((axis->logarithmic || is_step(axis)) && axis->low <= 0)
            scope_fail(scope, BILIN_BAD_INPUT, "%s must start above 0", axis->name);
        if (axis > request->axes && strcmp(axis->name, request->axes[0].name) == 0)
            scope_fail(scope, BILIN_BAD_INPUT, "%s is varied twice", axis->name);
        total *= (double)axis->count;
    }
    if (request->shard_count > 0 && (request->shard < 1 || request->shard > request->shard_count))
        scope_fail(scope, BILIN_BAD_INPUT, "a shard's number runs from 1 to %zu", request->shard_count);
    const double own = total / (double)(request->shard_count > 0 ? request->shard_count : 1);
    if (own > POINT_LIMIT || total > 1e15 || own * (double)request->locus_roots > LOCUS_LIMIT)
        scope_fail(scope, BILIN_LIMIT,
                   "%.10g points are past the limit of %d points, or %d roots, a run; spread them with --shard", own,
                   POINT_LIMIT, LOCUS_LIMIT);
    return (size_t)total;
}

static void judge_grid(Sweeper *sweeper, bilin_sweep_point *points, bilin_complex *roots, size_t count) {
    const bilin_sweep_request *request = sweeper->request;
    size_t done = 0;
#pragma omp parallel for schedule(dynamic, count / 256 + 1)
    for (size_t n = 0; n < count; n++) {
        bilin_report report;
        report.notify = NULL;
        const bilin_status status =
            try_point(sweeper, &points[n], roots != NULL ? roots + n * request->locus_roots : NULL, &report);
        if (status != BILIN_OK) {
#pragma omp critical(bilin_sweep_failure)
            if (sweeper->failures++ == 0 || n < sweeper->failed_at || status == BILIN_NO_MEMORY) {
                sweeper->failure = sweeper->failure == BILIN_NO_MEMORY ? BILIN_NO_MEMORY : status;
                sweeper->failed_at = n;
                memcpy(sweeper->message, report.error, strlen(report.error) + 1);
            }
        }
        size_t so_far = 0;
#pragma omp atomic capture
        so_far = ++done;
        if (request->progress != NULL && omp_get_thread_num() == 0)
            request->progress(request->user, so_far, count);
    }
    if (request->progress != NULL)
        request->progress(request->user, count, count);
}

static void find_ends(const Sweeper *sweeper, bilin_sweep_point low, bilin_sweep_point high, int depth, Ends *ends) {
    const bool changes = (low.verdict == BILIN_STABLE) != (high.verdict == BILIN_STABLE);
    const bool window = depth < WINDOW_DEPTH && low.unstable_roots != high.unstable_roots &&
                        ends->count + 2 < END_LIMIT && (low.unstable_roots <= 2 || high.unstable_roots <= 2);
    if (!changes && !window)
        return;
    const double a = low.values[0], b = high.values[0];
    if (b - a <= END_ACCURACY * fmax(fabs(a), fabs(b)) || ldexp(1, -depth) < END_ACCURACY * END_ACCURACY) {
        const double end = low.verdict == BILIN_MARGINAL ? a : high.verdict == BILIN_MARGINAL ? b : (a + b) / 2;
        if (changes && ends->count < END_LIMIT)
            ends->at[ends->count++] = a <= 0 && b >= 0 ? 0 : end;
        return;
    }
    bilin_sweep_point middle = {.values = {a < 0 && b > 0 ? 0 : (a + b) / 2}};
    ends->out_of_memory |= try_point(sweeper, &middle, NULL, NULL) == BILIN_NO_MEMORY;
    if (ends->out_of_memory)
        return;
    find_ends(sweeper, low, middle, depth + 1, ends);
    find_ends(sweeper, middle, high, depth + 1, ends);
}

static void find_ranges(Scope *scope, const Sweeper *sweeper, bilin_sweep *sweep) {
    const bilin_sweep_point *points = sweep->points;
    const size_t gaps = sweep->point_count - 1;
    Ends *ends = NEW(scope, Ends, gaps);
#pragma omp parallel for schedule(dynamic)
    for (size_t n = 0; n < gaps; n++)
        find_ends(sweeper, points[n], points[n + 1], 0, &ends[n]);
    for (size_t n = 0; n < gaps; n++)
        if (ends[n].out_of_memory)
            scope_fail(scope, BILIN_NO_MEMORY, "out of memory");
    LIST(double) list = {0};
    if (points[0].verdict == BILIN_STABLE)
        PUSH(scope, list, points[0].values[0]);
    for (size_t n = 0; n < gaps; n++)
        for (size_t k = 0; k < ends[n].count; k++) {
            const double low = points[n].values[0], high = points[n + 1].values[0];
            const bool zero = low <= 0 && high >= 0 && fabs(ends[n].at[k]) <= ZERO_END * (high - low);
            PUSH(scope, list, zero ? 0 : ends[n].at[k]);
        }
    if (list.count % 2 == 1)
        PUSH(scope, list, points[gaps].values[0]);
    sweep->range_count = list.count / 2;
    sweep->stable_ranges = result_copy(scope, list.items, list.count, sizeof(double));
}

/* Judges one good point aloud, for the notes on how the model is taken. Returns whether its modes are in z. */
static bool tell_of_model(Scope *scope, const Sweeper *sweeper, const bilin_sweep *sweep) {
    for (size_t n = 0; n < sweep->point_count; n++) {
        bilin_sweep_point point = sweep->points[n];
        if (point.verdict != BILIN_UNDECIDED)
            return judge_point(scope, sweeper, &point, NULL) > 0;
    }
    return false;
}

static Sweeper *prepare(Scope *scope, const Source *source, const bilin_choices *choices,
                        const bilin_sampling *sampling, const bilin_sweep_request *request) {
    Sweeper *sweeper = NEW(scope, Sweeper, 1);
    const char *names[2] = {0};
    size_t count = 0;
    for (size_t i = 0; i < request->axis_count; i++)
        if (!is_step(&request->axes[i]))
            names[count++] = request->axes[i].name;
    sweeper->script = script_prepare(scope, source, choices, names, count);
    sweeper->sampling = sampling != NULL ? *sampling : (bilin_sampling){0};
    sweeper->request = request;
    if (count == 0) {
        Algebra *algebra = NEW(scope, Algebra, 1);
        *algebra = algebra_start(scope, NULL);
        const bilin_model model = model_of_script(algebra, sweeper->script, NULL);
        sweeper->fixed = scope_copy(scope, &model, 1, sizeof model);
        sweeper->parent = algebra;
    }
    return sweeper;
}

static bilin_sweep *run_sweep(Scope *scope, const Source *source, const bilin_choices *choices,
                              const bilin_sampling *sampling, const bilin_sweep_request *request) {
    const size_t total = count_points(scope, request), shards = request->shard_count > 0 ? request->shard_count : 1;
    const size_t shard = request->shard_count > 0 ? request->shard - 1 : 0;
    const size_t first = total / shards * shard + (shard < total % shards ? shard : total % shards);
    const size_t count = total / shards + (shard < total % shards);
    Sweeper *sweeper = prepare(scope, source, choices, sampling, request);
    bilin_sweep *sweep = result_start(scope, sizeof *sweep);
    bilin_sweep_point *points = result_copy(scope, NULL, count, sizeof *points);
    *sweep = (bilin_sweep){.axis_count = request->axis_count,
                           .discrete = sweeper->sampling.step > 0,
                           .point_count = count,
                           .points = points};
    for (size_t i = 0; i < request->axis_count; i++) {
        sweep->axes[i] = request->axes[i];
        sweep->axes[i].name = result_text(scope, request->axes[i].name);
        sweep->discrete |= is_step(&request->axes[i]);
        const size_t stride = i + 1 < request->axis_count ? request->axes[1].count : 1;
        for (size_t n = 0; n < count; n++)
            points[n].values[i] = grid_value(&request->axes[i], (first + n) / stride % request->axes[i].count);
    }
    judge_grid(sweeper, points,
               request->locus_roots > 0 ? result_copy(scope, NULL, count * request->locus_roots, sizeof(bilin_complex))
                                        : NULL,
               count);
    const bool network = script_is_network(sweeper->script), undecided = network && sweeper->failure == BILIN_FAILED;
    if (sweeper->failures > 0 && ((sweeper->failures == count && !undecided) || sweeper->failure == BILIN_NO_MEMORY))
        scope_fail(scope, sweeper->failure, "%s", sweeper->message);
    if (sweeper->failures > 0)
        scope_warn(scope, "%zu points are undecided because the model fails there; the first, at %s = %g: %s",
                   sweeper->failures, request->axes[0].name, points[sweeper->failed_at].values[0], sweeper->message);
    sweep->discrete |= tell_of_model(scope, sweeper, sweep);
    if (request->axis_count == 1 && count > 0)
        find_ranges(scope, sweeper, sweep);
    return sweep;
}

bilin_status bilin_run_sweep(const bilin_source *source, const bilin_choices *choices, const bilin_sampling *sampling,
                             const bilin_sweep_request *request, bilin_sweep **sweep, bilin_report *report) {
    Scope scope;
    *sweep = NULL;
    if (SCOPE_ENTER(&scope, report) == 0) {
        check_not_null(&scope, source, "source");
        check_not_null(&scope, request, "request");
        *sweep = run_sweep(&scope, source->source, choices, sampling, request);
    }
    return scope_close(&scope);
}
