#include "response/drive.h"

#include <float.h>
#include <math.h>

/* An expression is searched for breaks at this many times, and between any two whose pieces differ. */
enum { SEARCH_POINTS = 8192, BREAK_LIMIT = 200000 };

/* A row is first sought this many either side of its likely place. */
static const size_t NEAR_ROWS = 4;

/* Times this close, relatively, are one. */
static const double SAME_TIME = 64 * DBL_EPSILON;

typedef LIST(double) Times;

static void take_table(Drive *drive, const bilin_input *input, double step) {
    Scope *scope = drive->scope;
    if (input->count == 0 || input->values == NULL)
        scope_fail(scope, BILIN_BAD_INPUT, "the input has no samples");
    if (input->times == NULL && !(step > 0))
        scope_fail(scope, BILIN_BAD_INPUT, "the table has no column of times, so it needs a step (--dt)");
    double *times = NEW(scope, double, input->count);
    drive->start = input->times != NULL ? input->times[0] : 0;
    for (size_t i = 0; i < input->count; i++) {
        times[i] = input->times != NULL ? input->times[i] - drive->start : (double)i * step;
        if (!isfinite(times[i]) || !isfinite(input->values[i]) || (i > 0 && times[i] < times[i - 1]))
            scope_fail(scope, BILIN_BAD_INPUT,
                       "sample %zu of the input is not finite, or is earlier than the one before", i + 1);
    }
    drive->count = drive->break_count = input->count;
    drive->times = drive->breaks = times;
    drive->values = input->values;
}

Drive *drive_new(Scope *scope, const bilin_input *input, double step) {
    Drive *drive = NEW(scope, Drive, 1);
    drive->scope = scope;
    if (input->expression != NULL)
        drive->waveform = waveform_parse(scope, input->expression);
    else
        take_table(drive, input, step);
    return drive;
}

size_t count_until(const double *times, size_t count, double t) {
    size_t low = 0;
    while (low < count) {
        const size_t middle = (low + count) / 2;
        if (times[middle] <= t)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* A table's rows are near where even spacing would put them, more often than not. */
static size_t rows_until(const Drive *drive, double t) {
    const double guess = t / drive->times[drive->count - 1] * (double)drive->count;
    if (guess > (double)NEAR_ROWS && guess + (double)NEAR_ROWS < (double)drive->count) {
        const double *near = drive->times + (size_t)guess - NEAR_ROWS;
        if (near[0] <= t && t < near[2 * NEAR_ROWS])
            return (size_t)(near - drive->times) + count_until(near, 2 * NEAR_ROWS, t);
    }
    return count_until(drive->times, drive->count, t);
}

double drive_value(const Drive *drive, double t, bool before) {
    const double beside = t + (before ? -SAME_TIME : SAME_TIME) * (t + fabs(drive->start));
    if (drive->waveform == NULL) {
        const size_t next = rows_until(drive, beside);
        if (next == 0 || next == drive->count)
            return drive->values[next == 0 ? 0 : next - 1];
        const double share = (t - drive->times[next - 1]) / (drive->times[next] - drive->times[next - 1]);
        return drive->values[next - 1] + fmax(0, fmin(1, share)) * (drive->values[next] - drive->values[next - 1]);
    }
    uint64_t piece = 0, side = 0;
    const double value = waveform_value(drive->waveform, t, &piece);
    const double limit = waveform_value(drive->waveform, fmax(beside, 1e-150), &side);
    if (isfinite(value) && piece == side)
        return value;
    if (!isfinite(limit) || (isinf(value) && t == 0))
        scope_fail(drive->scope, BILIN_BAD_INPUT, "the input is not a finite number at t = %g", t);
    return limit;
}

static uint64_t piece_at(const Drive *drive, double t) {
    uint64_t piece = 0;
    waveform_value(drive->waveform, t, &piece);
    return piece;
}

static void find_between(const Drive *drive, double low, double high, Times *breaks) {
    for (const uint64_t last = piece_at(drive, high); breaks->count < BREAK_LIMIT;) {
        const uint64_t first = piece_at(drive, low);
        if (first == last)
            return;
        double after = high;
        while (after - low > DBL_EPSILON * after && after > 1e-100 * high)
            *(piece_at(drive, (low + after) / 2) == first ? &low : &after) = (low + after) / 2;
        if (low > 0 && (breaks->count == 0 || after > breaks->items[breaks->count - 1] * (1 + SAME_TIME)))
            PUSH(drive->scope, *breaks, after);
        low = fmin(high, after * (1 + SAME_TIME));
    }
}

void drive_find_breaks(Drive *drive, double horizon) {
    if (drive->waveform == NULL || waveform_is_smooth(drive->waveform))
        return;
    Times breaks = {0};
    for (int n = 0; n <= SEARCH_POINTS; n++)
        find_between(drive, horizon * n / SEARCH_POINTS, horizon * (n + 1) / SEARCH_POINTS, &breaks);
    drive->breaks = breaks.items;
    drive->break_count = breaks.count;
}

size_t drive_turns(const Drive *drive, double horizon, double *fourth) {
    uint64_t piece = 0, next_piece = 0;
    double value = waveform_value(drive->waveform, 1e-9 * horizon, &piece), change = 0;
    size_t turns = 0;
    *fourth = 0;
    for (int n = 1; n <= SEARCH_POINTS; n++) {
        const double t = horizon * (n - 0.5 + 0.4 * sin(n)) / SEARCH_POINTS; /* uneven, so that no period hides */
        const double next = waveform_value(drive->waveform, t, &next_piece);
        if ((piece != next_piece || (next - value) * change < 0) && ++turns <= 4)
            *fourth = t;
        change = fabs(next - value) > 1e-12 * fabs(value) ? next - value : change;
        value = next;
        piece = next_piece;
    }
    return turns;
}

Drive drive_table(const Drive *drive, double horizon, double longest, size_t parts) {
    Times times = {0}, values = {0};
    double from = 0;
    for (size_t k = 0; k <= drive->break_count && from <= horizon; k++) {
        const double to = k < drive->break_count ? drive->breaks[k] : horizon;
        const size_t count = parts * (size_t)(1 + fmax(0, to - from) / longest);
        for (size_t n = 0; n <= count; n++) {
            const double t = n < count ? from + (to - from) * (double)n / (double)count : to;
            PUSH(drive->scope, times, t);
            PUSH(drive->scope, values, drive_value(drive, t, n == count && k < drive->break_count));
        }
        from = to;
    }
    return (Drive){drive->scope, NULL, times.count, times.items, values.items, 0, times.count, times.items};
}

/* Adds the integrals of the input times 1, x and (3x^2 - 1)/2 over part of a step, with x from -1 to 1 across it. */
static void add_moments(const Drive *drive, double start, double step, double from, double to, double moments[3]) {
    static const double NODES[3] = {-0.7745966692414834, 0, 0.7745966692414834},
                        WEIGHTS[3] = {5.0 / 9, 8.0 / 9, 5.0 / 9};
    for (int k = 0; k < 3 && to > from; k++) {
        const double t = (from + to) / 2 + NODES[k] * (to - from) / 2, x = 2 * (t - start) / step - 1;
        const double part = WEIGHTS[k] * (to - from) / step * drive_value(drive, t, false);
        moments[0] += part;
        moments[1] += part * x;
        moments[2] += part * (3 * x * x - 1) / 2;
    }
}

double *drive_stages(const Drive *drive, const Tableau *tableau, double step, size_t steps) {
    double *stages = NEW(drive->scope, double, (size_t)tableau->stages *steps);
    size_t next = 0;
    for (size_t n = 0; n < steps; n++) {
        const double start = (double)n * step, end = (double)(n + 1) * step, slack = 1e-9 * step + SAME_TIME * end;
        double from = start, moments[3] = {0};
        for (; next < drive->break_count && drive->breaks[next] < end - slack; next++)
            if (drive->breaks[next] > start + slack) {
                add_moments(drive, start, step, from, drive->breaks[next], moments);
                from = drive->breaks[next];
            }
        if (from > start)
            add_moments(drive, start, step, from, end, moments);
        for (int k = 0; k < tableau->stages; k++) {
            const double node = tableau->nodes[k], x = 2 * node - 1;
            stages[(size_t)k * steps + n] = from > start
                                                ? (moments[0] + 3 * moments[1] * x +
                                                   (tableau->stages > 2 ? 2.5 * moments[2] * (3 * x * x - 1) : 0)) /
                                                      2
                                                : drive_value(drive, ((double)n + node) * step, node == 1);
        }
    }
    return stages;
}
