#include "simulation/track.h"

#include <string.h>

enum { NODES = MOST_STAGES + 1 };

static const Tableau *radau(const Track *track) {
    return &method_of(track->scope, BILIN_RADAU5)->tableau;
}

void track_begin(Track *track, const double *outputs) {
    if (track->times.count == 0) {
        PUSH(track->scope, track->times, 0);
        track->last = NEW(track->scope, double, track->outputs);
    }
    track->fresh = track->times.count - 1;
    memcpy(track->last, outputs, track->outputs * sizeof(double));
}

/* The inner nodes are read from the method's own polynomial, which runs through its last order + 1 points. IDAGetDky
 * would give the same, but for every signal. */
void track_add(Track *track, double t, const double *outputs, int order) {
    const size_t count = track->outputs, piece = NODES * count;
    for (size_t k = 0; k < piece; k++)
        PUSH(track->scope, track->pieces,
             k < count            ? track->last[k]
             : k >= piece - count ? outputs[k + count - piece]
                                  : 0);
    PUSH(track->scope, track->times, t);
    memcpy(track->last, outputs, count * sizeof(double));
    const size_t end = track->times.count - 1, since = end - track->fresh,
                 first = end - ((size_t)order < since ? (size_t)order : since);
    const double *times = track->times.items;
    double *own = track->pieces.items + (end - 1) * piece;
    for (size_t node = 1; node + 1 < NODES; node++) {
        const double before = (1 - radau(track)->nodes[node - 1]) * (t - times[end - 1]);
        for (size_t i = first; i <= end; i++) {
            double above = 1, below = 1;
            for (size_t j = first; j <= end; j++) {
                above *= j != i ? (t - times[j] - before) / (t - times[first]) : 1;
                below *= j != i ? (times[i] - times[j]) / (t - times[first]) : 1;
            }
            const double *point = i < end ? track->pieces.items + i * piece : outputs;
            for (size_t o = 0; o < count; o++)
                own[node * count + o] += above / below * point[o];
        }
    }
}

const Run *track_runs(const Track *track) {
    const size_t steps = track->times.count - 1;
    Run *runs = NEW(track->scope, Run, track->outputs);
    for (size_t o = 0; o < track->outputs; o++) {
        double *rows = NEW(track->scope, double, NODES *steps);
        for (size_t n = 0; n < steps; n++)
            for (size_t k = 0; k < NODES; k++)
                rows[k * steps + n] = track->pieces.items[(n * NODES + k) * track->outputs + o];
        runs[o] = (Run){radau(track), 0, steps, rows + steps, rows, .times = track->times.items};
    }
    return runs;
}
