/* The entry point of bilin/diagram.h. */
#include "api/handles.h"
#include "discrete/discretize.h"
#include "formats/dot.h"

#include <stdlib.h>

static int compare_numbers(const void *a, const void *b) {
    const size_t x = *(const size_t *)a, y = *(const size_t *)b;
    return (x > y) - (x < y);
}

/* Appends the names of those signals that have one, as they were written. Returns how many. */
static size_t add_names(Scope *scope, const Network *network, const size_t *signals, size_t count, const char **names) {
    size_t *sorted = scope_copy(scope, signals, count, sizeof *sorted), added = 0;
    qsort(sorted, count, sizeof *sorted, compare_numbers);
    for (size_t k = 0; k < count; k++)
        if (network->signals.items[sorted[k]].name != NULL)
            names[added++] = result_text(scope, network->signals.items[sorted[k]].name);
    return added;
}

static bilin_explanation *explain(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    Algebra algebra = model_algebra(scope, model);
    const Network *network = model->network != NULL ? model->network : network_of_form(&algebra, model->block->form);
    const bool stepped = sampling != NULL && sampling->step != 0;
    if (stepped)
        check_sampling(scope, sampling);
    const Plan plan = network_plan(&algebra, network, stepped && shifts_delays(sampling) ? sampling->step : 0);
    bilin_explanation *explanation = result_start(scope, sizeof *explanation);
    const char **order = result_copy(scope, NULL, network->signals.count, sizeof *order);
    bilin_loop *loops = result_copy(scope, NULL, plan.ordering.count, sizeof *loops);
    size_t named = 0, loop_count = 0;
    for (size_t g = 0; g < plan.ordering.count; g++) {
        const Group *group = &plan.ordering.groups[g];
        const Tearing *tearing = &plan.tearings[g];
        const size_t first = named;
        named += add_names(scope, network, group->signals, group->count, order + named);
        if (tearing->count == 0)
            continue;
        const char **tear = result_copy(scope, NULL, tearing->count, sizeof *tear);
        for (size_t k = 0; k < tearing->count; k++)
            tear[k] = result_text(scope, signal_label(network, tearing->signals[k]));
        loops[loop_count++] = (bilin_loop){first, named - first, tearing->count, tear, group_is_linear(network, group)};
    }
    *explanation =
        (bilin_explanation){named, order, loop_count, loops, result_text(scope, dot_text(scope, network, &plan))};
    return explanation;
}

bilin_status bilin_explain(const bilin_model *model, const bilin_sampling *sampling, bilin_explanation **explanation,
                           bilin_report *report) {
    Scope scope;
    *explanation = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *explanation = explain(&scope, model, sampling);
    return scope_close(&scope);
}
