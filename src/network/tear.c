#include "network/tear.h"

#include <string.h>

/* Up to this many signals, the greedy choice tries each of them. Beyond it, it tries a few that are near each other,
 * and looks at no more uses than this to find them. */
enum { THOROUGH_LIMIT = 300, NEARBY = 12, LOOK_LIMIT = 200 };

/* An equation's use of a signal, both by their numbers in the group. */
typedef struct Use {
    size_t equation, term, signal, next; /* 1 + the next use of that signal */
} Use;

typedef struct Tearer {
    const Network *network;
    const Group *group;
    Use *uses;
    size_t *equation_starts, *first_use, *use_counts;
    size_t *waiting; /* how many of each equation's uses are of unknown signals */
    bool *known, *spent;
    size_t *trail, *causes, length; /* the known signals in order, and 1 + the use that gave each, or 0 if torn */
    size_t *chosen, trials;
} Tearer;

bool solvable_for(const Network *network, const Equation *equation, size_t term) {
    return term == 0 || (equation->kind == EQUATION_LINEAR && (network->implicit || !equation->directed));
}

static const Equation *equation_of(const Tearer *tearer, size_t i) {
    return &tearer->network->equations.items[tearer->group->equations[i]];
}

static void learn(Tearer *tearer, size_t signal, size_t cause) {
    tearer->known[signal] = true;
    tearer->causes[tearer->length] = cause;
    tearer->trail[tearer->length++] = signal;
}

/* Tears a signal, and follows up all that it settles. */
static void tear(Tearer *tearer, size_t signal) {
    size_t done = tearer->length;
    for (learn(tearer, signal, 0); done < tearer->length; done++)
        for (size_t u = tearer->first_use[tearer->trail[done]]; u > 0; u = tearer->uses[u - 1].next) {
            const size_t i = tearer->uses[u - 1].equation;
            if (--tearer->waiting[i] != 1 || tearer->spent[i])
                continue;
            for (size_t k = tearer->equation_starts[i]; k < tearer->equation_starts[i + 1]; k++)
                if (!tearer->known[tearer->uses[k].signal] &&
                    solvable_for(tearer->network, equation_of(tearer, i), tearer->uses[k].term)) {
                    tearer->spent[i] = true;
                    learn(tearer, tearer->uses[k].signal, k + 1);
                }
        }
}

static void undo(Tearer *tearer, size_t length) {
    while (tearer->length > length) {
        const size_t signal = tearer->trail[--tearer->length], cause = tearer->causes[tearer->length];
        tearer->known[signal] = false;
        if (cause > 0)
            tearer->spent[tearer->uses[cause - 1].equation] = false;
        for (size_t u = tearer->first_use[signal]; u > 0; u = tearer->uses[u - 1].next)
            tearer->waiting[tearer->uses[u - 1].equation]++;
    }
}

static bool is_named(const Tearer *tearer, size_t signal) {
    return tearer->network->signals.items[tearer->group->signals[signal]].name != NULL;
}

/* Of some unknown signals, the one that settles the most, and a named one before any other. */
static size_t best_of(Tearer *tearer, const size_t *signals, size_t count) {
    const size_t length = tearer->length;
    size_t best = 0, most = 0;
    for (const size_t *signal = signals; signal < signals + count; signal++) {
        tear(tearer, *signal);
        const size_t uses = tearer->use_counts[*signal] < 7 ? tearer->use_counts[*signal] : 7;
        const size_t score = 8 * (tearer->length + tearer->group->count * is_named(tearer, *signal)) + uses;
        undo(tearer, length);
        best = score > most ? *signal : best;
        most = score > most ? score : most;
    }
    return best;
}

/* The unknown signals that are nearest to the first one, through their equations. */
static size_t gather_nearby(const Tearer *tearer, size_t signals[NEARBY]) {
    size_t count = 1, looks = 0;
    for (size_t done = 0; done < count; done++)
        for (size_t u = tearer->first_use[signals[done]]; u > 0 && looks < LOOK_LIMIT; u = tearer->uses[u - 1].next) {
            const size_t *starts = &tearer->equation_starts[tearer->uses[u - 1].equation];
            for (size_t k = starts[0]; k < starts[1] && count < NEARBY && looks++ < LOOK_LIMIT; k++) {
                size_t seen = 0;
                while (seen < count && signals[seen] != tearer->uses[k].signal)
                    seen++;
                if (seen == count && !tearer->known[tearer->uses[k].signal])
                    signals[count++] = tearer->uses[k].signal;
            }
        }
    return count;
}

/* `cursor` runs through the named signals, and then through all, to find one that is unknown. */
static size_t choose_greedily(Tearer *tearer, size_t *cursor) {
    const size_t count = tearer->group->count;
    size_t candidates[THOROUGH_LIMIT], found = 0;
    for (size_t signal = 0; signal < count && count <= THOROUGH_LIMIT; signal++)
        if (!tearer->known[signal])
            candidates[found++] = signal;
    while (*cursor < count ? tearer->known[*cursor] || !is_named(tearer, *cursor) : tearer->known[*cursor - count])
        ++*cursor;
    if (found == 0) {
        candidates[0] = *cursor < count ? *cursor : *cursor - count;
        found = gather_nearby(tearer, candidates);
    }
    return best_of(tearer, candidates, found);
}

/* Tries every way to finish with `left` more named signals, from number `from` on. On success they stay torn. */
static bool search(Tearer *tearer, size_t from, size_t left) {
    const size_t length = tearer->length;
    for (size_t signal = from; signal < tearer->group->count && left > 0 && tearer->trials > 0; signal++) {
        if (tearer->known[signal] || !is_named(tearer, signal))
            continue;
        tearer->trials--;
        tear(tearer, signal);
        if (tearer->length == tearer->group->count || search(tearer, signal + 1, left - 1))
            return true;
        undo(tearer, length);
    }
    return false;
}

static Tearer tearer_new(Scope *scope, const Network *network, const Law *laws, const Group *group, size_t *places) {
    const size_t count = group->count;
    size_t total = 0, *numbers = NEW(scope, size_t, 7 * count + 1);
    for (size_t i = 0; i < count; i++) {
        places[group->signals[i]] = i + 1;
        total += network->equations.items[group->equations[i]].count;
    }
    Tearer tearer = {network,
                     group,
                     NEW(scope, Use, total),
                     numbers + 6 * count,
                     numbers,
                     numbers + count,
                     numbers + 2 * count,
                     NEW(scope, bool, count),
                     NEW(scope, bool, count),
                     numbers + 3 * count,
                     numbers + 4 * count,
                     0,
                     numbers + 5 * count,
                     0};
    total = 0;
    for (size_t i = 0; i < count; i++) {
        const Equation *equation = equation_of(&tearer, i);
        for (size_t k = 0; k < equation->count; k++) {
            const size_t place =
                takes_part(equation, &laws[group->equations[i]], k) ? places[equation->terms[k].signal] : 0;
            if (place == 0)
                continue;
            tearer.uses[total] = (Use){i, k, place - 1, tearer.first_use[place - 1]};
            tearer.first_use[place - 1] = ++total;
            tearer.use_counts[place - 1]++;
            tearer.waiting[i]++;
        }
        tearer.equation_starts[i + 1] = total;
    }
    for (size_t i = 0; i < count; i++)
        places[group->signals[i]] = 0;
    return tearer;
}

Tearing tear_group(Scope *scope, const Network *network, const Law *laws, const Group *group, size_t trials,
                   size_t *places) {
    Tearer tearer = tearer_new(scope, network, laws, group, places);
    size_t greedy = 0;
    for (size_t cursor = 0; tearer.length < group->count; greedy++) {
        tearer.chosen[greedy] = choose_greedily(&tearer, &cursor);
        tear(&tearer, tearer.chosen[greedy]);
    }
    undo(&tearer, 0);
    tearer.trials = group->count <= THOROUGH_LIMIT ? trials : 0;
    for (size_t size = 1; size < greedy && tearer.length == 0; size++)
        search(&tearer, 0, size);
    for (size_t k = 0; tearer.length < group->count; k++)
        tear(&tearer, tearer.chosen[k]);

    size_t *torn = NEW(scope, size_t, 2 * greedy), *residuals = torn + greedy, links = 0, count = 0;
    Assignment *chain = NEW(scope, Assignment, group->count);
    for (size_t k = 0; k < group->count; k++) {
        const Use *use = tearer.causes[k] > 0 ? &tearer.uses[tearer.causes[k] - 1] : NULL;
        if (use != NULL)
            chain[links++] = (Assignment){group->equations[use->equation], use->term};
        else
            torn[count++] = group->signals[tearer.trail[k]];
    }
    for (size_t i = 0, left = 0; i < group->count; i++)
        if (!tearer.spent[i])
            residuals[left++] = group->equations[i];
    return (Tearing){count, torn, residuals, chain};
}
