#include "linear/equilibrium.h"

#include "base/text.h"
#include "linear/linearize.h"
#include "network/start.h"

#include <math.h>

/* A value this small beside the largest signal is 0 but for rounding, as sin(pi) is. */
static const double AT_REST = 1e-13;

/* A message lists no more initial values than this. The solver stops short of rounding, so it is run this often. */
enum { LISTED_STATES = 12, SOLVES = 3 };

typedef struct Search {
    Algebra *algebra;
    const Network *network;
    const double *values;
} Search;

double term_value(Term term, const double *values) {
    return term.signal == NO_SIGNAL ? term.coefficient : term.coefficient * values[term.signal];
}

/* The first state or block that is driven, or NULL. */
static const Equation *first_moving(const Network *network, const double *values) {
    double largest = 0;
    for (size_t i = 0; i < network->signals.count; i++)
        largest = fmax(largest, fabs(values[i]));
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        if (is_dynamic(equation) &&
            !(fabs(term_value(equation->terms[1], values)) <= AT_REST * largest * fabs(equation->terms[1].coefficient)))
            return equation;
    }
    return NULL;
}

/* Moves the values to where every derivative is 0, with the states as unknowns. */
static void search_for_rest(void *data) {
    Search *search = data;
    Network *steady = network_draft(search->algebra, search->network);
    for (size_t i = 0; i < steady->equations.count; i++) {
        Equation *equation = &steady->equations.items[i];
        if (equation->kind == EQUATION_STATE && equation->terms[1].signal != NO_SIGNAL)
            *equation = (Equation){EQUATION_LINEAR, false, 1, equation->terms + 1, .origin = equation->origin};
    }
    for (int n = 0; n < SOLVES; n++) {
        for (size_t i = 0; i < steady->signals.count; i++)
            steady->signals.items[i] = (Signal){steady->signals.items[i].name, false, search->values[i]};
        search->values = network_start_values(search->algebra, steady);
    }
}

/* The words that lead from the start to an equilibrium, or none. */
static const char *way_to_rest(Algebra *algebra, const Network *network, const double *start) {
    Scope *scope = algebra->scope;
    Search search = {algebra, network, start};
    if (!network_has(network, EQUATION_STATE) || scope_attempt(scope, search_for_rest, &search) != BILIN_OK ||
        first_moving(network, search.values) != NULL)
        return "";
    Text text = {.scope = scope};
    size_t listed = 0;
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        const size_t state = equation->kind == EQUATION_STATE ? equation->terms[0].signal : NO_SIGNAL;
        if (state == NO_SIGNAL || search.values[state] == start[state])
            continue;
        if (listed == LISTED_STATES)
            return "";
        char digits[BILIN_NUMBER_SIZE];
        text_add(&text, "%s %s=%s", listed++ == 0 ? "; it has one at" : ",", signal_label(network, state),
                 bilin_format_number(search.values[state] + 0.0, digits));
    }
    if (listed > 0)
        text_add(&text, ": start it there, with var or --set");
    return text_string(&text);
}

const double *equilibrium_at_start(Algebra *algebra, const Network *network) {
    const double *values = network_start_values(algebra, network);
    const Equation *moving = first_moving(network, values);
    if (moving == NULL)
        return values;
    const bool state = moving->kind == EQUATION_STATE;
    scope_fail(algebra->scope, BILIN_FAILED,
               "the model is nonlinear, and its start is not an equilibrium, so it cannot be linearized there: "
               "%s %s is %g, not 0%s",
               state ? "the derivative of" : "the input of a block in",
               state ? signal_label(network, moving->terms[0].signal) : moving->origin,
               term_value(moving->terms[1], values), way_to_rest(algebra, network, values));
}
