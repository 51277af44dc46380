#include "simulation/pulse.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* A function is looked at in so many parts. A bell shows over ten times its width, so far narrower ones are seen. */
enum { PARTS = 2048 };

/* A pulse bends this many times more sharply than the function has, on average, since its last sharpest bend. For a
 * sine wave that figure is pi/2. */
static const double SUDDEN = 4;

/* A bend under this share of the function's value is rounding. */
static const double NOISE = 1e-13;

/* The equations are gone through so many times in search of those that depend on t alone. */
enum { PASSES = 8 };

typedef struct Search {
    Scope *scope;
    double spacing;
    LIST(double) times;
} Search;

/* What is kept of a function as it is sampled, the latest last. A bend is the size of a second difference. */
typedef struct Trail {
    double values[3], bends[3];
    uint64_t pieces[3];
    double total; /* of the bends since the last sharpest one */
    int since;
} Trail;

/* Looks at a trail whose latest sample has the number n. */
typedef void Finder(Search *search, Trail *trail, int n);

/* A bend across a break counts as none, since steps stop there anyway. */
static void trail_add(Trail *trail, int n, double value, uint64_t piece) {
    for (int k = 0; k < 2; k++) {
        trail->values[k] = trail->values[k + 1];
        trail->bends[k] = trail->bends[k + 1];
        trail->pieces[k] = trail->pieces[k + 1];
    }
    trail->values[2] = value;
    trail->pieces[2] = piece;
    const double bend = fabs(trail->values[0] - 2 * trail->values[1] + value);
    const bool smooth = n >= 2 && trail->pieces[0] == piece && trail->pieces[1] == piece;
    trail->bends[2] = smooth && bend > NOISE * fabs(trail->values[1]) ? bend : 0;
}

static void find_pulse(Search *search, Trail *trail, int n) {
    const double *bends = trail->bends;
    trail->total += bends[1];
    if (bends[1] > bends[0] && (bends[1] >= bends[2] || n > PARTS)) {
        if (bends[1] * trail->since > SUDDEN * trail->total)
            PUSH(search->scope, search->times, search->spacing * (n - 2));
        trail->total = 0;
        trail->since = 0;
    }
    trail->since++;
}

static void find_crest(Search *search, Trail *trail, int n) {
    const double before = trail->values[1] - trail->values[0], after = trail->values[2] - trail->values[1];
    if (trail->bends[2] > 0 && (before > 0) != (after > 0))
        PUSH(search->scope, search->times, search->spacing * (n - 1.5 + before / (before - after)));
}

/* The smooth definitions that need nothing but t, in order. Returns their number. */
static size_t timed_chain(Scope *scope, const Network *network, Assignment **chain) {
    bool *timed = NEW(scope, bool, network->signals.count);
    LIST(Assignment) links = {0};
    for (size_t pass = 0, found = SIZE_MAX; pass < PASSES && found != links.count; pass++) {
        found = links.count;
        for (size_t i = 0; i < network->equations.count; i++) {
            const Equation *e = &network->equations.items[i];
            bool fit = e->kind == EQUATION_TIME || (e->kind == EQUATION_LINEAR && e->directed && e->count > 1) ||
                       (e->kind == EQUATION_OPERATION && e->operation->corner == NULL);
            for (size_t k = 1; fit && k < e->count; k++)
                fit = e->terms[k].signal == NO_SIGNAL || timed[e->terms[k].signal];
            if (fit && !timed[e->terms[0].signal]) {
                timed[e->terms[0].signal] = true;
                PUSH(scope, links, (Assignment){i, 0});
            }
        }
    }
    *chain = links.items;
    return links.count;
}

static void search_network(Search *search, const Network *network, double epoch, Finder *find) {
    Assignment *chain = NULL;
    const size_t count = timed_chain(search->scope, network, &chain);
    if (count < 2)
        return;
    Law *laws = laws_new(search->scope, network);
    const Rows rows = rows_new(search->scope, network, laws, 1);
    double *values = NEW(search->scope, double, network->signals.count);
    Trail *trails = NEW(search->scope, Trail, count);
    for (int n = 0; n <= PARTS + 1; n++)
        for (size_t i = 0; i < count; i++) {
            const Equation *equation = &network->equations.items[chain[i].equation];
            if (equation->kind == EQUATION_TIME)
                laws[chain[i].equation].offset[0] = epoch + search->spacing * n;
            rows_assign(&rows, &chain[i], 1, values);
            if (equation->kind == EQUATION_OPERATION) {
                trail_add(&trails[i], n, values[equation->terms[0].signal], 0);
                find(search, &trails[i], n);
            }
        }
}

static void add_breaks(Search *search, Accuracy *accuracy) {
    if (search->times.count == 0)
        return;
    for (size_t k = 0; k < accuracy->break_count; k++)
        PUSH(search->scope, search->times, accuracy->breaks[k]);
    gsl_sort(search->times.items, 1, search->times.count);
    accuracy->breaks = search->times.items;
    accuracy->break_count = search->times.count;
}

void add_pulses(const Experiment *experiment, const Network *network, Accuracy *accuracy) {
    Search search = {experiment->algebra->scope, .spacing = accuracy->scale / PARTS};
    for (size_t i = 0; i < experiment->original->inputs.count; i++) {
        const Drive *drive = experiment->drives[i];
        Trail trail = {0};
        for (int n = 0; drive != NULL && drive->waveform != NULL && n <= PARTS + 1; n++) {
            uint64_t piece = 0;
            const double value = waveform_value(drive->waveform, search.spacing * n, &piece);
            trail_add(&trail, n, value, piece);
            find_pulse(&search, &trail, n);
        }
    }
    search_network(&search, network, experiment_start(experiment), find_pulse);
    add_breaks(&search, accuracy);
}

void add_crests(const Experiment *experiment, const Network *network, Accuracy *accuracy) {
    Search search = {experiment->algebra->scope, .spacing = accuracy->scale / PARTS};
    bool corners = false;
    for (const Equation *e = network->equations.items; e < network->equations.items + network->equations.count; e++)
        corners |= e->kind == EQUATION_OPERATION && e->operation->corner != NULL;
    if (corners)
        search_network(&search, network, experiment_start(experiment), find_crest);
    add_breaks(&search, accuracy);
}
