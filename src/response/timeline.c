#include "response/timeline.h"

#include "discrete/weights.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A chosen grid has at least the first number of points, and more, up to the second, to give each feature the third. */
static const double LEAST_POINTS = 500, MOST_POINTS = 8000, POINTS_A_FEATURE = 8;

/* A feature that would need more points than the first number shows as a jump on any grid, which needs the second. */
static const double HOPELESS_POINTS = 4e5, JUMP_POINTS = 2000;

/* An expression is searched, 16 times further each time, up to this many times as far as the model's own horizon for
 * the events that it is there to show. */
static const double LOOK_AHEAD = 4096;

/* A picture of more turns of the input than this is a solid block. */
enum { MOST_TURNS = 200 };

typedef struct Entry {
    double t;
    size_t place;
} Entry;

static int compare_entries(const void *a, const void *b) {
    const double x = ((const Entry *)a)->t, y = ((const Entry *)b)->t;
    return (x > y) - (x < y);
}

static Timeline listed_times(Scope *scope, const bilin_response_request *request, double start) {
    Entry *entries = NEW(scope, Entry, request->at_count);
    for (size_t i = 0; i < request->at_count; i++) {
        if (!isfinite(request->at[i]) || request->at[i] < start)
            scope_fail(scope, BILIN_BAD_INPUT, "the time %g (--at) is before the start, at %g", request->at[i], start);
        entries[i] = (Entry){request->at[i] - start, i};
    }
    qsort(entries, request->at_count, sizeof *entries, compare_entries);
    const Timeline timeline = {request->at_count, NEW(scope, double, request->at_count),
                               NEW(scope, size_t, request->at_count)};
    for (size_t i = 0; i < timeline.count; i++) {
        timeline.times[i] = entries[i].t;
        timeline.places[i] = entries[i].place;
    }
    return timeline;
}

/* Multiples of the spacing up to the horizon, after `own` times that are given; with `closed`, the horizon itself. */
static Timeline grid(Scope *scope, const double *own, size_t own_count, double spacing, double horizon, bool closed) {
    const double from = own_count > 0 ? floor(own[own_count - 1] / spacing + 1e-6) + 1 : 0;
    const double steps = fmax(0, floor(horizon / spacing * (1 + 1e-12) + 1e-9) + 1 - from);
    check_steps(scope, steps - 1);
    Timeline timeline = {0, NEW(scope, double, own_count + (size_t)steps + 1), NULL};
    while (timeline.count < own_count && own[timeline.count] <= horizon * (1 + 1e-12)) {
        timeline.times[timeline.count] = own[timeline.count];
        timeline.count++;
    }
    for (size_t n = 0; n < (size_t)steps; n++)
        timeline.times[timeline.count++] = (from + (double)n) * spacing;
    if (closed && timeline.times[timeline.count - 1] < horizon * (1 - 1e-9))
        timeline.times[timeline.count++] = horizon;
    return timeline;
}

static double expression_horizon(const Drive *drive, double own) {
    double horizon = own, fourth = 0;
    size_t seen = 0;
    for (int n = 0; ldexp(1, n) <= LOOK_AHEAD && seen < 4; n += 4) {
        const size_t turns = drive_turns(drive, ldexp(own, n), &fourth);
        horizon = turns > seen ? fourth + own : horizon;
        seen = turns > seen ? turns : seen;
    }
    for (int n = 0; n < DBL_MANT_DIG && drive_turns(drive, horizon, &fourth) > MOST_TURNS; n++)
        horizon /= 2;
    return round_horizon(horizon);
}

bool timeline_needs_survey(const bilin_response_request *request) {
    const bool table = request->stimulus == BILIN_INPUT && request->input.expression == NULL;
    return request->at_count == 0 && !table && (request->horizon == 0 || request->sampling.step == 0);
}

Timeline timeline_of(Scope *scope, const bilin_response_request *request, const Drive *drive, const Survey *survey) {
    const double start = drive != NULL ? drive->start : 0, step = request->sampling.step;
    if (request->at_count > 0)
        return listed_times(scope, request, start);
    if (request->horizon != 0 && !(request->horizon > start && isfinite(request->horizon)))
        scope_fail(scope, BILIN_BAD_INPUT, "the horizon (--time) must be after the start, at %g", start);
    const bool table = drive != NULL && drive->waveform == NULL;
    const double horizon = request->horizon != 0 ? request->horizon - start
                           : table               ? drive->times[drive->count - 1]
                           : drive != NULL       ? expression_horizon(drive, survey->horizon)
                                                 : fmax(survey->horizon, 10 * step);
    if (step > 0)
        return grid(scope, NULL, 0, step, horizon, false);

    if (horizon == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "the table spans no time; give the last time with --time");
    double detail = table ? INFINITY : survey->detail, unused = 0;
    if (drive != NULL && !table)
        detail = fmin(detail, horizon / (double)drive_turns(drive, horizon, &unused));
    const double needed = POINTS_A_FEATURE * horizon / detail;
    const double points = needed > HOPELESS_POINTS ? JUMP_POINTS : fmax(LEAST_POINTS, fmin(MOST_POINTS, needed));
    const double spacing = round_spacing(horizon / points);
    return table ? grid(scope, drive->times, drive->count, spacing, horizon, true)
                 : grid(scope, NULL, 0, spacing, horizon, true);
}
