/* Each step is smooth: it ends at the inputs' next break, or is cut back to the first corner in it. */
#include "simulation/march.h"

#include "simulation/corner.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Shares of the run: the first step, and the longest in a route of one part. */
static const double FIRST_STEP = 1e-7, LONGEST_STEP = 1.0 / 32;

/* A step is this share of what its error would allow, and within these factors of the last. */
static const double SAFETY = 0.85, MOST_GROWTH = 5, MOST_SHRINKING = 0.2;

/* No state counts as smaller than this share of the largest. It is tiny because their units may differ; a state that is
 * only rounding makes the run too slow, and so leaves it to BDF. */
static const double STATE_SHARE = 1e-24;

/* A step follows each edge to this share of its margin, or of the second share of its peak, so that none is crossed
 * unseen while nothing else depends on it. */
static const double EDGE_TOLERANCE = 1e-5, EDGE_SHARE = 1e-4;

/* The method is stable until the step times the fastest rate is about 6, and accuracy alone keeps that under 2. After
 * so many steps beyond this bound, BDF is cheaper unless only the second number of steps is left. */
static const double STIFF = 3;
enum { STIFF_STEPS = 12, FEW_STEPS = 200 };

/* Corners this close together, relatively, so many times in a row, are chatter. */
static const double CHATTER = 1e-6;
enum { CHATTER_LIMIT = 30 };

/* The pace is checked after each so many tries; and so many failed ones in a row end the run. */
enum { PACE_TRIES = 2048, RETRY_LIMIT = 40 };

/* A value this large is about to overflow; and times this close, relatively, are one. */
static const double HUGE_SIZE = 1e150, SAME_TIME = 1e-12;

/* A run with this one node is straight between its times. */
static const Tableau STRAIGHT = {.stages = 1, .nodes = {1}};

typedef struct Marcher {
    const Route *route;
    Stride stride;
    double length;           /* of the next step */
    double stop, longest;    /* the next break or the end, and the longest step until then */
    double *peaks, *weights; /* of the states; the edges' peaks follow theirs */
    Trajectory *outputs;
    double *samples; /* each output's in turn */
    size_t sampled, next_break, steps, tries, retries, stiff_steps, chatter;
    double paced; /* the time at the last check of the pace */
} Marcher;

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

/* Reads the outputs at the last evaluation, into the samples unless they are NULL. Returns whether they are in range.
 */
static bool read_outputs(Marcher *marcher, double *samples) {
    const Ode *ode = marcher->stride.ode;
    for (size_t o = 0; o < ode->experiment->output_count; o++) {
        const double value = ode_output(ode, o);
        if (!(fabs(value) < HUGE_SIZE))
            return false;
        marcher->outputs[o].peak = larger(marcher->outputs[o].peak, fabs(value));
        if (samples != NULL)
            samples[o * marcher->route->count] = value;
    }
    return true;
}

/* Starts afresh at a corner or a break. */
static void start_piece(Marcher *marcher) {
    const Accuracy *accuracy = &marcher->route->accuracy;
    Stride *stride = &marcher->stride;
    if (stride->t >= marcher->stop * (1 - SAME_TIME) && stride->t < accuracy->scale) {
        stride->t = marcher->stop;
        while (marcher->next_break < accuracy->break_count &&
               accuracy->breaks[marcher->next_break] <= stride->t * (1 + SAME_TIME))
            marcher->next_break++;
        marcher->stop =
            fmin(accuracy->scale,
                 marcher->next_break < accuracy->break_count ? accuracy->breaks[marcher->next_break] : INFINITY);
        marcher->longest =
            fmin(marcher->stop - stride->t, LONGEST_STEP * accuracy->scale) / (double)marcher->route->parts;
    }
    ode_choose_pieces(stride->ode, stride->t, stride->before, marcher->stop);
    ode_evaluate(stride->ode, stride->t, stride->before, stride->rows);
}

/* How many times too large the step's error is. */
static double excess_of(Marcher *marcher) {
    const Stride *stride = &marcher->stride;
    const Accuracy *accuracy = &marcher->route->accuracy;
    const size_t size = stride->ode->size;
    const double *end = stride->rows + PRINCE_END * stride->width;
    double largest = DBL_MIN / DBL_EPSILON / STATE_SHARE, excess = 0, total = 0;
    for (size_t i = 0; i < size; i++) {
        marcher->weights[i] = larger(marcher->peaks[i], fabs(stride->after[i]));
        largest = larger(largest, marcher->weights[i]);
    }
    for (size_t i = 0; i < stride->width; i++) {
        const double error = stride_error(stride, i);
        total += error + end[i];
        if (i < size) {
            marcher->weights[i] = 1 / (accuracy->tolerance * (marcher->weights[i] + STATE_SHARE * largest));
            excess = larger(excess, stride->length * error * marcher->weights[i]);
        } else if (error > 0 && stride->length > FIRST_STEP * accuracy->scale) {
            const double margin = fabs(stride->rows[i]) + fabs(end[i]) + EDGE_SHARE * marcher->peaks[i];
            excess = larger(excess, error / (EDGE_TOLERANCE * margin));
        }
    }
    return isfinite(total) && largest < HUGE_SIZE ? excess : INFINITY;
}

static bool is_stiff(Marcher *marcher) {
    const Stride *stride = &marcher->stride;
    if (stride_stiffness(stride, marcher->weights) > STIFF * STIFF)
        marcher->stiff_steps++;
    else if (marcher->stiff_steps > 0)
        marcher->stiff_steps--;
    return marcher->stiff_steps >= STIFF_STEPS &&
           marcher->route->accuracy.scale - stride->t > FEW_STEPS * stride->length;
}

static bool is_too_slow(Marcher *marcher) {
    if (++marcher->tries % PACE_TRIES != 0)
        return false;
    const double t = marcher->stride.t, left = PACE_TRIES * (marcher->route->accuracy.scale - t) / (t - marcher->paced);
    marcher->paced = t;
    return !((double)marcher->tries + left <= (double)marcher->route->most);
}

/* A time at the end of the step is left to the next, which has the value after a jump. */
static bool take_samples(Marcher *marcher, double reached) {
    const Route *route = marcher->route;
    Stride *stride = &marcher->stride;
    const double until = reached < route->accuracy.scale ? reached - SAME_TIME * (reached + stride->length) : INFINITY;
    for (; marcher->sampled < route->count && route->times[marcher->sampled] < until; marcher->sampled++) {
        stride_look(stride, larger(0, (route->times[marcher->sampled] - stride->t) / stride->length));
        if (!read_outputs(marcher, marcher->samples + marcher->sampled))
            return false;
    }
    return true;
}

/* Moves to the step's end, or to its first corner. Returns whether the run can go on. */
static bool accept_step(Marcher *marcher, bool last) {
    Stride *stride = &marcher->stride;
    const size_t size = stride->ode->size;
    const double corner = corner_find(stride),
                 reached = last && corner >= 1 ? marcher->stop : stride->t + fmin(corner, 1) * stride->length;
    if (!take_samples(marcher, reached))
        return false;
    if (corner < 1)
        stride_look(stride, corner);
    marcher->chatter =
        corner <= 1 && reached - stride->t < CHATTER * (reached + stride->length) ? marcher->chatter + 1 : 0;
    marcher->steps++;
    stride->t = reached;
    memcpy(stride->before, corner < 1 ? stride->states : stride->after, size * sizeof(double));
    if (corner <= 1 || last)
        start_piece(marcher);
    else
        memcpy(stride->rows, stride->rows + PRINCE_END * stride->width, stride->width * sizeof(double));
    for (size_t i = 0; i < stride->width; i++)
        marcher->peaks[i] = larger(marcher->peaks[i], fabs(i < size ? stride->before[i] : stride->rows[i]));
    return marcher->chatter <= CHATTER_LIMIT && read_outputs(marcher, NULL);
}

/* Returns whether the run can go on. */
static bool try_step(Marcher *marcher) {
    Stride *stride = &marcher->stride;
    const double wanted = fmin(marcher->length, marcher->longest), left = marcher->stop - stride->t;
    const bool last = left <= wanted * 1.01 + 2 * SAME_TIME * marcher->stop;
    stride_try(stride, last ? left : wanted);
    const double excess = excess_of(marcher), factor = fmin(larger(SAFETY / sqrt(sqrt(sqrt(excess))), MOST_SHRINKING),
                                                            marcher->retries > 0 ? 1 : MOST_GROWTH);
    marcher->length = last && excess <= 1 ? larger(marcher->length, factor * left) : factor * stride->length;
    marcher->retries = excess <= 1 ? 0 : marcher->retries + 1;
    if (is_too_slow(marcher))
        return false;
    if (excess > 1)
        return marcher->retries < RETRY_LIMIT && marcher->length > SAME_TIME * stride->t;
    return !is_stiff(marcher) && accept_step(marcher, last);
}

Trajectory *march(Ode *ode, const Route *route, bilin_work *work) {
    Scope *scope = ode->experiment->algebra->scope;
    const size_t outputs = ode->experiment->output_count, evaluations = ode->evaluations;
    Marcher marcher = {route,
                       stride_new(scope, ode),
                       FIRST_STEP * route->accuracy.scale,
                       .peaks = NEW(scope, double, ode->size + ode->edge_count),
                       .weights = NEW(scope, double, ode->size),
                       .outputs = NEW(scope, Trajectory, outputs),
                       .samples = NEW(scope, double, outputs * route->count)};
    for (size_t i = 0; i < ode->size; i++)
        marcher.peaks[i] = fabs(ode->start[i]);
    start_piece(&marcher);
    while (marcher.stride.t < route->accuracy.scale)
        if (!try_step(&marcher))
            return NULL;
    for (size_t o = 0; o < outputs; o++) {
        const double *samples = marcher.samples + o * route->count;
        marcher.outputs[o].first = samples[0];
        PUSH(scope, marcher.outputs[o].rungs,
             (Rung){route->accuracy.scale,
                    {&STRAIGHT, 0, route->count - 1, samples + 1, samples, .times = route->times}});
    }
    *work = (bilin_work){.steps = marcher.steps, .evaluations = ode->evaluations - evaluations};
    return marcher.outputs;
}
