#include "simulation/pulse.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* An expression is looked at so many times. A bell shows over ten times its width, so far narrower ones are seen. */
enum { POINTS = 2048 };

/* A pulse bends this many times more sharply than the input has, on average, since its last sharpest bend. For a sine
 * wave that figure is pi/2. */
static const double SUDDEN = 4;

/* A bend under this share of the input's value is rounding. */
static const double NOISE = 1e-13;

typedef LIST(double) Times;

/* A bend is the size of a second difference. One across a break counts as none, since steps stop there anyway. */
static void find_pulses(const Drive *drive, double end, Times *times) {
    double values[3] = {0}, bends[3] = {0}, total = 0;
    uint64_t pieces[3] = {0};
    for (int n = 0, since = 0; n <= POINTS + 1; n++, since++) {
        for (int k = 0; k < 2; k++) {
            values[k] = values[k + 1];
            bends[k] = bends[k + 1];
            pieces[k] = pieces[k + 1];
        }
        values[2] = waveform_value(drive->waveform, end * n / POINTS, &pieces[2]);
        const double bend = fabs(values[0] - 2 * values[1] + values[2]);
        const bool smooth = n >= 2 && pieces[0] == pieces[1] && pieces[1] == pieces[2];
        bends[2] = smooth && bend > NOISE * fabs(values[1]) ? bend : 0;
        total += bends[1];
        if (bends[1] > bends[0] && (bends[1] >= bends[2] || n > POINTS)) {
            if (bends[1] * since > SUDDEN * total)
                PUSH(drive->scope, *times, end * (n - 2) / POINTS);
            total = 0;
            since = 0;
        }
    }
}

void add_pulses(const Experiment *experiment, Accuracy *accuracy) {
    Scope *scope = experiment->algebra->scope;
    Times times = {0};
    for (size_t i = 0; i < experiment->original->inputs.count; i++)
        if (experiment->drives[i] != NULL && experiment->drives[i]->waveform != NULL)
            find_pulses(experiment->drives[i], accuracy->scale, &times);
    if (times.count == 0)
        return;
    for (size_t k = 0; k < accuracy->break_count; k++)
        PUSH(scope, times, accuracy->breaks[k]);
    gsl_sort(times.items, 1, times.count);
    accuracy->breaks = times.items;
    accuracy->break_count = times.count;
}
