#include "linear/linearize.h"

#include "linear/equilibrium.h"

#include <math.h>

static bool reads_only(const Equation *equation, const bool *forced) {
    for (size_t k = 1; k < equation->count; k++)
        if (equation->terms[k].signal != NO_SIGNAL && !forced[equation->terms[k].signal])
            return false;
    return true;
}

/* Marks the signals that are computed from t and constants alone. */
static bool *forced_signals(Scope *scope, const Network *network) {
    bool *forced = NEW(scope, bool, network->signals.count);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < network->equations.count; i++) {
            const Equation *equation = &network->equations.items[i];
            if (equation->directed && equation->kind != EQUATION_INPUT && equation->kind != EQUATION_STATE &&
                !forced[equation->terms[0].signal] && reads_only(equation, forced))
                changed = forced[equation->terms[0].signal] = true;
        }
    }
    return forced;
}

static void check_steady(Scope *scope, const Network *network) {
    for (size_t i = 0; i < network->equations.count; i++)
        if (network->equations.items[i].kind == EQUATION_TIME)
            scope_fail(scope, BILIN_FAILED,
                       "the model is nonlinear or time-varying, and depends on t, so it has no equilibrium to be "
                       "linearized at; simulate it instead");
}

/* `values` is NULL for an operation that is a mere input. */
static void replace_by_slopes(Scope *scope, Equation *equation, const double *values, const bool *forced) {
    const Operation *operation = equation->operation;
    const Term *operands = equation->terms + 1;
    Term *terms = scope_copy(scope, equation->terms, equation->count, sizeof(Term));
    *equation = (Equation){EQUATION_LINEAR, true, 1, terms, .origin = equation->origin};
    if (values == NULL)
        return;
    double x[MOST_OPERANDS] = {0}, slopes[MOST_OPERANDS] = {0};
    for (size_t k = 0; k < operation->count; k++)
        x[k] = term_value(operands[k], values);
    bool smooth =
        isfinite(operation->apply(operation, x, slopes)) && (operation->corner == NULL || operation->corner(x) != 0);
    for (size_t k = 0; k < operation->count; k++)
        if (operands[k].signal != NO_SIGNAL && !forced[operands[k].signal]) {
            terms[equation->count++] = (Term){operands[k].signal, -slopes[k] * operands[k].coefficient};
            smooth &= isfinite(slopes[k]);
        }
    if (!smooth)
        scope_fail(scope, BILIN_FAILED,
                   "the model is nonlinear, and cannot be linearized at its start: '%s' in %s is not differentiable "
                   "there",
                   operation->name, equation->origin);
}

const Network *network_linearized(Algebra *algebra, const Network *network) {
    Scope *scope = algebra->scope;
    const bool *forced = NULL;
    const double *values = NULL;
    Network *linear = NULL;
    for (size_t i = 0; i < network->equations.count; i++) {
        if (network->equations.items[i].kind != EQUATION_OPERATION)
            continue;
        if (linear == NULL) {
            linear = network_draft(algebra, network);
            forced = forced_signals(scope, network);
        }
        const bool input = reads_only(&network->equations.items[i], forced);
        if (!input && values == NULL) {
            check_steady(scope, network);
            values = equilibrium_at_start(algebra, network);
        }
        replace_by_slopes(scope, &linear->equations.items[i], input ? NULL : values, forced);
    }
    if (values != NULL)
        scope_note(scope, "the model is nonlinear, so it is linearized at its start, which is an equilibrium; the "
                          "result holds for small signals");
    return linear != NULL ? linear : network;
}
