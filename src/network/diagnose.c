#include "network/diagnose.h"

#include "base/text.h"
#include "model/atom.h"
#include "network/solver.h"

#include <math.h>
#include <string.h>

typedef LIST(const char *) Names;

Law *generic_laws(Scope *scope, const Network *network) {
    Law *laws = laws_new(scope, network);
    double *gains = NEW(scope, double, network->equations.count);
    for (size_t i = 0; i < network->equations.count; i++) {
        gains[i] = 0.2 + fmod(0.6180339887498949 * (double)(i + 1), 1) / 10;
        laws[i].gain = is_dynamic(&network->equations.items[i]) ? &gains[i] : NULL;
    }
    return laws;
}

static const char *marked_origins(Scope *scope, const Network *network, const bool *marks) {
    Names names = {0};
    for (int pass = 0; pass < 2; pass++) /* nodes come last, since parts are what a user can change */
        for (size_t i = 0; i < network->equations.count; i++) {
            const Equation *equation = &network->equations.items[i];
            if (marks[i] && equation->kind != EQUATION_TIME &&
                (strncmp(equation->origin, "node ", 5) == 0) == (pass == 1))
                PUSH(scope, names, equation->origin);
        }
    return list_names(scope, names.items, names.count);
}

static const char *marked_signals(Scope *scope, const Network *network, const bool *marks) {
    Names names = {0};
    size_t any = 0;
    for (size_t i = 0; i < network->signals.count; i++) {
        any = marks[i] ? i : any;
        if (marks[i] && network->signals.items[i].name != NULL)
            PUSH(scope, names, network->signals.items[i].name);
    }
    return names.count > 0 ? list_names(scope, names.items, names.count) : signal_label(network, any);
}

static bool is_circuit(const Network *network) {
    for (size_t i = 0; i < network->equations.count; i++)
        if (strncmp(network->equations.items[i].origin, "node ", 5) == 0)
            return true;
    return false;
}

static void check_counts(Scope *scope, const Network *network, const Law *laws) {
    const Incidence incidence = incidence_of(scope, network, laws);
    const Surplus surplus = find_surplus(scope, &incidence);
    if (!surplus.crowded && !surplus.loose)
        return;
    const char *loose = marked_signals(scope, network, surplus.loose_signals);
    if (!network->implicit && surplus.loose)
        scope_fail(
            scope, BILIN_BAD_INPUT,
            "the loop through %s has no solution: its gain is exactly 1, so it cancels out of its own definition",
            loose);
    Text text = {.scope = scope};
    if (surplus.crowded)
        text_add(&text, "; there are more equations than unknowns in %s",
                 marked_origins(scope, network, surplus.crowded_equations));
    if (surplus.loose)
        text_add(&text, "; nothing determines %s", loose);
    const char *hint =
        is_circuit(network)
            ? "look for sources that fix the same voltage or current, a loose terminal, or a missing ground"
        : surplus.crowded && surplus.loose ? "one equation is in the place of another"
        : surplus.crowded                  ? "remove an equation, or declare another var"
                                           : "add an equation";
    scope_fail(scope, BILIN_BAD_INPUT, "the model is ill-posed:%s; %s", text_string(&text) + 1, hint);
}

static void check_rank(Scope *scope, const Network *network, const Law *laws) {
    bool *loose = NEW(scope, bool, network->signals.count);
    Solver *solver = solver_new(scope, network, laws, 1, BILIN_NEWTON);
    if (solver_is_sound(solver, true, loose))
        return;
    size_t *numbers = NEW(scope, size_t, network->signals.count);
    for (size_t i = 0; i < network->signals.count; i++)
        numbers[i] = i;
    if (network->implicit) /* the first group to fail need not hold the signals that are free */
        group_is_singular(&solver->workshop, &(Group){network->signals.count, numbers, numbers}, loose);
    for (size_t i = 0; i < solver->trouble->count && !network->implicit; i++)
        loose[solver->trouble->signals[i]] = true;
    const char *names = marked_signals(scope, network, loose);
    if (!network->implicit)
        scope_fail(scope, BILIN_BAD_INPUT, "the loop through %s has no solution: its gain is exactly 1", names);
    scope_fail(scope, BILIN_BAD_INPUT, "the model is ill-posed: nothing determines %s, since %s", names,
               is_circuit(network)
                   ? "they can all change together; is a ground missing, or is a part of the circuit cut off from it?"
                   : "their equations repeat or contradict one another");
}

/* How many derivatives of a term an equation holds. */
static int derivatives(const Equation *equation, size_t k) {
    const bool lags =
        equation->kind == EQUATION_BLOCK && (equation->form->delay > 0 || form_growth(equation->form) < 0);
    return k == 0 && (equation->kind == EQUATION_STATE || equation->kind == EQUATION_SAMPLED || lags);
}

/* Pantelides's method: equations that are too many for their highest derivatives are differentiated, until none are. */
bool has_high_index(Scope *scope, const Network *network, const bool **crowded) {
    const size_t equations = network->equations.count;
    int *times = NEW(scope, int, equations), *highest = NEW(scope, int, network->signals.count);
    const Law *laws = generic_laws(scope, network);
    for (size_t i = 0; i < equations; i++)
        if (derivatives(&network->equations.items[i], 0) > 0)
            highest[network->equations.items[i].terms[0].signal] = 1;
    for (Incidence incidence = incidence_of(scope, network, laws);;) {
        for (size_t i = 0; i < equations; i++) {
            const Equation *equation = &network->equations.items[i];
            incidence.starts[i + 1] = incidence.starts[i];
            for (size_t k = 0; k < equation->count; k++)
                if (takes_part(equation, &laws[i], k) &&
                    derivatives(equation, k) + times[i] == highest[equation->terms[k].signal])
                    incidence.signals[incidence.starts[i + 1]++] = (int)equation->terms[k].signal;
        }
        const Surplus surplus = find_surplus(scope, &incidence);
        bool twice = false;
        for (size_t i = 0; i < equations; i++)
            twice |= surplus.crowded_equations[i] && ++times[i] > 1;
        for (size_t i = 0; i < network->signals.count; i++)
            highest[i] += surplus.crowded_signals[i];
        for (size_t i = 0; i < equations; i++)
            surplus.crowded_equations[i] = times[i] > 1;
        if (crowded != NULL)
            *crowded = surplus.crowded_equations;
        if (twice || !surplus.crowded)
            return twice;
    }
}

/* Every signal is kept, so that a message can name any. */
static void diagnose(Algebra *algebra, const Network *network) {
    Scope *scope = algebra->scope;
    const Mark mark = scope_mark(scope);
    const Network *tidy = network_reduce(algebra, network, false).network;
    const Law *laws = generic_laws(scope, tidy);
    check_counts(scope, tidy, laws);
    check_rank(scope, tidy, laws);
    const bool *crowded = NULL;
    if (network->implicit && has_high_index(scope, tidy, &crowded))
        scope_fail(
            scope, BILIN_BAD_INPUT,
            "the equations have an index of 3 or more, which is not reduced: %s would have to be "
            "differentiated twice; put its derivative in its place, or use coordinates that keep it by themselves",
            marked_origins(scope, tidy, crowded));
    scope_release(scope, mark);
}

static bool is_sound(Scope *scope, const Network *network, const Law *laws) {
    return solver_is_sound(solver_new(scope, network, laws, 1, BILIN_NEWTON), true, NULL);
}

/* A network that has one solution while its states and blocks stand still has one at nearly every gain, and its states
 * give it an index of 1 at most. That is the usual case, and the quickest to see, since few loops are left. */
static bool is_plainly_sound(Scope *scope, const Network *network) {
    const Mark mark = scope_mark(scope);
    const bool still = is_sound(scope, network, laws_new(scope, network));
    const bool sound = (still || is_sound(scope, network, generic_laws(scope, network))) &&
                       (!network->implicit || (still && !network_has(network, EQUATION_BLOCK)) ||
                        !has_high_index(scope, network, NULL));
    scope_release(scope, mark);
    return sound;
}

Reduced network_reduce_checked(Algebra *algebra, const Network *network) {
    const Reduced reduced = network_reduce(algebra, network, true);
    if (!is_plainly_sound(algebra->scope, reduced.network))
        diagnose(algebra, network);
    return reduced;
}

void network_check(Algebra *algebra, const Network *network) {
    const Mark mark = scope_mark(algebra->scope);
    network_reduce_checked(algebra, network);
    scope_release(algebra->scope, mark);
}
