#include "network/explicit.h"

typedef enum Progress { UNSEEN, OPEN, DONE, CIRCULAR } Progress;

typedef struct Visit {
    size_t equation, next_term;
} Visit;

/* A depth-first search from each operation. A signal that is met again while it is open closes a circle, and stays an
 * unknown. */
size_t explicit_chain(Scope *scope, const Network *network, const bool *kept, Assignment **chain) {
    const Equation *equations = network->equations.items;
    *chain = NEW(scope, Assignment, network->equations.count);
    const Mark mark = scope_mark(scope);
    size_t *definitions = NEW(scope, size_t, network->signals.count), count = 0; /* 1 + the equation of each signal */
    Progress *marks = NEW(scope, Progress, network->equations.count);
    Visit *stack = NEW(scope, Visit, network->equations.count);
    for (size_t i = 0; i < network->equations.count; i++) {
        const bool sum = equations[i].kind == EQUATION_LINEAR && equations[i].directed && equations[i].count > 0;
        if ((equations[i].kind == EQUATION_OPERATION || (sum && definitions[equations[i].terms[0].signal] == 0)) &&
            !kept[equations[i].terms[0].signal])
            definitions[equations[i].terms[0].signal] = i + 1;
    }
    for (size_t first = 0; first < network->equations.count; first++) {
        size_t depth = 0;
        if (equations[first].kind == EQUATION_OPERATION && marks[first] == UNSEEN &&
            definitions[equations[first].terms[0].signal] == first + 1) {
            marks[first] = OPEN;
            stack[depth++] = (Visit){first, 1};
        }
        while (depth > 0) {
            Visit *visit = &stack[depth - 1];
            if (visit->next_term == equations[visit->equation].count) {
                if (marks[visit->equation] == OPEN)
                    (*chain)[count++] = (Assignment){visit->equation, 0};
                marks[stack[--depth].equation] = DONE;
                continue;
            }
            const size_t signal = equations[visit->equation].terms[visit->next_term++].signal;
            const size_t source = signal != NO_SIGNAL ? definitions[signal] : 0;
            if (source > 0 && marks[source - 1] == OPEN)
                marks[source - 1] = CIRCULAR;
            if (source > 0 && marks[source - 1] == UNSEEN) {
                marks[source - 1] = OPEN;
                stack[depth++] = (Visit){source - 1, 1};
            }
        }
    }
    scope_release(scope, mark);
    return count;
}
