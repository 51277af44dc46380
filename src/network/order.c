#include "network/order.h"

#include "base/text.h"

#include <btf.h>
#include <string.h>

/* A message lists no more names than this. */
enum { LISTED_NAMES = 8 };

Incidence incidence_of(Scope *scope, const Network *network, const Law *laws) {
    size_t total = 0;
    for (size_t i = 0; i < network->equations.count; i++)
        total += network->equations.items[i].count;
    const Incidence incidence = {network->equations.count, network->signals.count,
                                 NEW(scope, int, network->equations.count + 1), NEW(scope, int, total)};
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        incidence.starts[i + 1] = incidence.starts[i];
        for (size_t k = 0; k < equation->count; k++)
            if (takes_part(equation, &laws[i], k))
                incidence.signals[incidence.starts[i + 1]++] = (int)equation->terms[k].signal;
    }
    return incidence;
}

Ordering order_equations(Scope *scope, const Incidence *incidence) {
    const size_t count = incidence->signal_count;
    if (incidence->equation_count != count)
        return (Ordering){0};
    size_t *members = NEW(scope, size_t, 2 * count);
    Group *groups = NEW(scope, Group, count);
    const Mark mark = scope_mark(scope);
    int *signals = NEW(scope, int, 8 * count + 1), *equations = signals + count, *bounds = equations + count,
        matched = 0;
    double work = 0;
    const int blocks = btf_order((int)count, incidence->starts, incidence->signals, 0, &work, signals, equations,
                                 bounds, &matched, bounds + count + 1);
    for (size_t i = 0; i < count; i++) {
        members[i] = (size_t)equations[i];
        members[count + i] = (size_t)signals[i];
    }
    for (int b = 0; b < blocks; b++)
        groups[b] = (Group){(size_t)(bounds[b + 1] - bounds[b]), members + bounds[b], members + count + bounds[b]};
    scope_release(scope, mark);
    return (Ordering){(size_t)matched == count ? (size_t)blocks : 0, groups};
}

/* Marks what can be reached from the unmatched columns, by going to any of a column's rows and on to that row's match.
 */
static bool mark_reachable(Scope *scope, size_t columns, const int *starts, const int *rows, const int *row_matches,
                           const int *column_matches, bool *marked_columns, bool *marked_rows) {
    size_t *stack = NEW(scope, size_t, columns), depth = 0;
    for (size_t column = 0; column < columns; column++)
        if (column_matches[column] < 0) {
            marked_columns[column] = true;
            stack[depth++] = column;
        }
    const bool any = depth > 0;
    while (depth > 0) {
        const size_t column = stack[--depth];
        for (int k = starts[column]; k < starts[column + 1]; k++) {
            const int next = row_matches[rows[k]];
            marked_rows[rows[k]] = true;
            if (next >= 0 && !marked_columns[next]) {
                marked_columns[next] = true;
                stack[depth++] = (size_t)next;
            }
        }
    }
    return any;
}

static Incidence transposed(Scope *scope, const Incidence *incidence) {
    const Incidence other = {incidence->signal_count, incidence->equation_count,
                             NEW(scope, int, incidence->signal_count + 2),
                             NEW(scope, int, (size_t)incidence->starts[incidence->equation_count])};
    for (int k = 0; k < incidence->starts[incidence->equation_count]; k++)
        other.starts[incidence->signals[k] + 2]++;
    for (size_t i = 0; i < incidence->signal_count; i++)
        other.starts[i + 2] += other.starts[i + 1];
    for (size_t i = 0; i < incidence->equation_count; i++)
        for (int k = incidence->starts[i]; k < incidence->starts[i + 1]; k++)
            other.signals[other.starts[incidence->signals[k] + 1]++] = (int)i;
    return other;
}

Surplus find_surplus(Scope *scope, const Incidence *incidence) {
    const size_t equations = incidence->equation_count, signals = incidence->signal_count;
    Surplus surplus = {NEW(scope, bool, equations), NEW(scope, bool, signals), NEW(scope, bool, signals), false, false};
    const Mark mark = scope_mark(scope);
    int *by_signal = NEW(scope, int, signals), *by_equation = NEW(scope, int, equations);
    double work = 0;
    btf_maxtrans((int)signals, (int)equations, incidence->starts, incidence->signals, 0, &work, by_signal,
                 NEW(scope, int, 5 * equations));
    for (size_t i = 0; i < equations; i++)
        by_equation[i] = -1;
    for (size_t i = 0; i < signals; i++)
        if (by_signal[i] >= 0)
            by_equation[by_signal[i]] = (int)i;
    const Incidence uses = transposed(scope, incidence);
    surplus.crowded = mark_reachable(scope, equations, incidence->starts, incidence->signals, by_signal, by_equation,
                                     surplus.crowded_equations, surplus.crowded_signals);
    surplus.loose = mark_reachable(scope, signals, uses.starts, uses.signals, by_equation, by_signal,
                                   surplus.loose_signals, NEW(scope, bool, equations));
    scope_release(scope, mark);
    return surplus;
}

bool group_is_linear(const Network *network, const Group *group) {
    for (size_t i = 0; i < group->count; i++)
        if (network->equations.items[group->equations[i]].kind == EQUATION_OPERATION)
            return false;
    return true;
}

const char *list_names(Scope *scope, const char *const *names, size_t count) {
    const char *distinct[LISTED_NAMES + 1];
    size_t found = 0;
    for (size_t i = 0; i < count && found <= LISTED_NAMES; i++) {
        size_t k = 0;
        while (k < found && strcmp(distinct[k], names[i]) != 0)
            k++;
        if (k == found)
            distinct[found++] = names[i];
    }
    Text text = {.scope = scope};
    for (size_t k = 0; k < found; k++)
        text_add(&text, "%s%s", k == 0 ? "" : k + 1 < found ? ", " : " and ", k < LISTED_NAMES ? distinct[k] : "more");
    return text_string(&text);
}

const char *group_names(Scope *scope, const Network *network, const Group *group) {
    LIST(const char *) names = {0};
    for (size_t i = 0; i < group->count; i++)
        if (network->signals.items[group->signals[i]].name != NULL)
            PUSH(scope, names, network->signals.items[group->signals[i]].name);
    return names.count > 0 ? list_names(scope, names.items, names.count)
                           : network->equations.items[group->equations[0]].origin;
}
