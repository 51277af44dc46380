#include "simulation/bundle.h"

Bundle bundle_new(Scope *scope, const Scheme *scheme, size_t most) {
    return (Bundle){scheme, widest_kernel(), 0, NEW(scope, Strand, scheme->tableau->stages == 1 ? most : 0)};
}

Strand *bundle_take(Bundle *bundle, const Element *element, Term input, Law *law) {
    const Chain *chain = element->chain;
    if (chain == NULL || element->delay > 0 || chain->delay > 0 || chain->bank_count > 0 || chain->stage_count != 1)
        return NULL;
    Strand *strand = &bundle->strands[bundle->count++];
    *strand =
        (Strand){chain->plan->stages[0], .limit = element->limit, .start = element->start, .input = input, .law = law};
    return strand;
}

void bundle_advance(const Bundle *bundle, const double *before, const double *after) {
    for (Strand *strand = bundle->strands; strand < bundle->strands + bundle->count; strand++) {
        const Term input = strand->input;
        const double arriving = before != NULL ? input.coefficient * before[input.signal] : 0,
                     jump = input.coefficient * after[input.signal] - arriving;
        const double sample =
            arriving + share_jump(&strand->pending, bundle->scheme->lag, bundle->scheme->memory, jump);
        bundle->kernel->step(&strand->stage, 1, &strand->states, sample, true);
        const double free = bundle->kernel->step(&strand->stage, 1, &strand->states, strand->pending, false);
        strand->law->offset[0] = (strand->pending != 0 ? free - strand->limit * strand->pending : free) + strand->start;
    }
}
