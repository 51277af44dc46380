#include "network/explain.h"

#include "network/diagnose.h"

/* The search for the fewest torn signals tries every set in a group of up to about twenty, and this many in a larger.
 * That is shared among the groups. */
enum { TRIAL_LIMIT = 1000000, LEAST_TRIALS = 1000 };

static bool is_loop(const Network *network, const Group *group) {
    const Equation *equation = &network->equations.items[group->equations[0]];
    size_t uses = 0, term = 0;
    for (size_t k = equation->count; k-- > 0;)
        if (equation->terms[k].signal == group->signals[0]) {
            uses++;
            term = k;
        }
    return group->count > 1 || (uses > 1 && equation->directed) || !solvable_for(network, equation, term);
}

Plan network_plan(Algebra *algebra, const Network *network, double shift) {
    Scope *scope = algebra->scope;
    network_check(algebra, network);
    Law *laws = generic_laws(scope, network);
    for (size_t i = 0; i < network->equations.count && shift > 0; i++) {
        const Equation *equation = &network->equations.items[i];
        if (equation->kind == EQUATION_BLOCK &&
            (equation->form->delay > shift || same_delay(shift, equation->form->delay)))
            laws[i].gain = NULL;
    }
    const Incidence incidence = incidence_of(scope, network, laws);
    Plan plan = {order_equations(scope, &incidence), NULL};
    if (plan.ordering.count == 0)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "with its delays shifted the model has no solution: it needs a delay's future input");
    plan.tearings = NEW(scope, Tearing, plan.ordering.count);
    size_t *places = NEW(scope, size_t, network->signals.count), loops = 0;
    for (size_t g = 0; g < plan.ordering.count; g++)
        loops += plan.ordering.groups[g].count > 1;
    for (size_t g = 0; g < plan.ordering.count; g++)
        if (is_loop(network, &plan.ordering.groups[g]))
            plan.tearings[g] = tear_group(scope, network, laws, &plan.ordering.groups[g],
                                          LEAST_TRIALS + TRIAL_LIMIT / (loops + (loops == 0)), places);
    return plan;
}
