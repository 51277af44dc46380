#include "linear/equilibrium.h"

#include "base/text.h"
#include "linear/linearize.h"
#include "network/start.h"

#include <lapacke.h>
#include <math.h>

/* A value this small beside the largest signal is 0 but for rounding, as sin(pi) is. */
static const double AT_REST = 1e-13;

/* The search is only for a hint, so it is kept to models whose states a message can list, and that are quickly solved.
 */
enum { MOST_STATES = 12, MOST_SIGNALS = 2000, MOST_STEPS = 40, MOST_HALVINGS = 20 };

/* Slopes are differences over this share of a state, or of 1 for a state at 0: about the root of rounding. */
static const double NUDGE = 1e-7;

/* A step that ends this near 0, for its length, ends there: the slopes are no better. */
static const double LANDS_ON_ZERO = 1e-6;

typedef struct Search {
    Algebra *algebra;
    Network *draft;
    size_t count;
    Equation *states[MOST_STATES]; /* of the draft */
} Search;

/* Initial values that are tried, and what comes of them. */
typedef struct Attempt {
    const Search *search;
    double x[MOST_STATES], rates[MOST_STATES];
    double speed; /* the length of `rates`; NaN where the equations have no solution */
    bool at_rest;
} Attempt;

double term_value(Term term, const double *values) {
    return term.signal == NO_SIGNAL ? term.coefficient : term.coefficient * values[term.signal];
}

static double largest_size(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i]));
    return largest;
}

/* The first state or block that is driven, or NULL. */
static const Equation *first_moving(const Network *network, const double *values) {
    const double largest = largest_size(values, network->signals.count);
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        if (is_dynamic(equation) &&
            !(fabs(term_value(equation->terms[1], values)) <= AT_REST * largest * fabs(equation->terms[1].coefficient)))
            return equation;
    }
    return NULL;
}

static void start_there(void *data) {
    Attempt *attempt = data;
    const Search *search = attempt->search;
    for (size_t k = 0; k < search->count; k++)
        search->draft->signals.items[search->states[k]->terms[0].signal].start = search->states[k]->constant =
            attempt->x[k];
    const double *values = network_start_values(search->algebra, search->draft);
    attempt->speed = 0;
    for (size_t k = 0; k < search->count; k++) {
        attempt->rates[k] = term_value(search->states[k]->terms[1], values);
        attempt->speed = hypot(attempt->speed, attempt->rates[k]);
    }
    attempt->at_rest = first_moving(search->draft, values) == NULL;
}

static Attempt moved(Attempt attempt, const double *direction, double share) {
    for (size_t k = 0; k < attempt.search->count; k++) {
        const double step = share * direction[k];
        attempt.x[k] = fabs(attempt.x[k] + step) > LANDS_ON_ZERO * fabs(step) ? attempt.x[k] + step : 0;
    }
    if (scope_attempt(attempt.search->algebra->scope, start_there, &attempt) != BILIN_OK)
        attempt.speed = NAN;
    return attempt;
}

/* By least squares, since a conserved quantity makes the slopes singular. */
static bool newton_direction(const Attempt *from, double *direction) {
    const size_t n = from->search->count;
    double slopes[MOST_STATES * MOST_STATES], singular_values[MOST_STATES];
    for (size_t k = 0; k < n; k++) {
        double nudge[MOST_STATES] = {0};
        nudge[k] = NUDGE * (from->x[k] != 0 ? fabs(from->x[k]) : 1);
        const Attempt beside = moved(*from, nudge, 1);
        if (!isfinite(beside.speed))
            return false;
        for (size_t row = 0; row < n; row++)
            slopes[k * n + row] = (beside.rates[row] - from->rates[row]) / nudge[k];
        direction[k] = -from->rates[k];
    }
    lapack_int rank;
    const lapack_int size = (lapack_int)n;
    return LAPACKE_dgelss(LAPACK_COL_MAJOR, size, size, 1, slopes, size, direction, size, singular_values, AT_REST,
                          &rank) == 0;
}

/* Newton's method, with each step halved until it helps. */
static Attempt descend(Attempt best) {
    double direction[MOST_STATES] = {0};
    best = moved(best, direction, 0);
    for (int n = 0; n < MOST_STEPS && !best.at_rest && isfinite(best.speed) && newton_direction(&best, direction);
         n++) {
        Attempt next = moved(best, direction, 1);
        for (int k = 1; k <= MOST_HALVINGS && !(next.speed < best.speed); k++)
            next = moved(best, direction, ldexp(1, -k));
        if (!(next.speed < best.speed))
            break;
        best = next;
    }
    return best;
}

/* The words that lead from the start to an equilibrium, or none. */
static const char *way_to_rest(Algebra *algebra, const Network *network, const double *values) {
    if (network->signals.count > MOST_SIGNALS)
        return "";
    Search search = {algebra, network_draft(algebra, network), .count = 0};
    Attempt start = {.search = &search};
    for (size_t i = 0; i < network->signals.count; i++)
        search.draft->signals.items[i].given = false;
    for (size_t i = 0; i < network->equations.count; i++) {
        Equation *equation = &search.draft->equations.items[i];
        if (equation->kind != EQUATION_STATE)
            continue;
        if (search.count == MOST_STATES)
            return "";
        start.x[search.count] = values[equation->terms[0].signal];
        search.states[search.count++] = equation;
    }
    const Attempt found = search.count > 0 ? descend(start) : start;
    const double largest = largest_size(found.x, search.count);
    Text text = {.scope = algebra->scope};
    for (size_t k = 0; k < search.count && found.at_rest; k++) {
        char digits[BILIN_NUMBER_SIZE];
        if (found.x[k] != start.x[k] && (start.x[k] != 0 || fabs(found.x[k]) > AT_REST * largest))
            text_add(&text, "%s %s=%s", text.length == 0 ? "; it has one at" : ",",
                     signal_label(network, search.states[k]->terms[0].signal), bilin_format_number(found.x[k], digits));
    }
    return text.length > 0 ? text_format(text.scope, "%s: use those initial values", text_string(&text)) : "";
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
