#include "network/law.h"

Law *laws_new(Scope *scope, const Network *network) {
    Law *laws = NEW(scope, Law, network->equations.count);
    for (size_t i = 0; i < network->equations.count; i++)
        for (int stage = 0; stage < MOST_STAGES && network->equations.items[i].kind == EQUATION_LINEAR; stage++)
            laws[i].offset[stage] = -network->equations.items[i].constant;
    return laws;
}

bool is_dynamic(const Equation *equation) {
    return equation->kind == EQUATION_BLOCK || equation->kind == EQUATION_STATE || equation->kind == EQUATION_SAMPLED;
}

bool takes_part(const Equation *equation, const Law *law, size_t k) {
    if (is_dynamic(equation))
        return k == 0 ? !law->free_output : law->gain != NULL;
    return equation->terms[k].signal != NO_SIGNAL;
}
