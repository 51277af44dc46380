#include "linear/system.h"

#include "base/text.h"
#include "discrete/discretize.h"
#include "discrete/methods.h"
#include "linear/determinant.h"
#include "linear/linearize.h"
#include "linear/rows.h"
#include "network/start.h"

#include <string.h>

/* A message names no more equations than this. */
enum { LISTED_ORIGINS = 8 };

double common_period(Scope *scope, const Network *network) {
    double period = 0;
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        if (equation->kind == EQUATION_SAMPLED && period > 0 && !same_delay(period, equation->period))
            scope_fail(scope, BILIN_FAILED,
                       "the model samples every %g and every %g s, and only a single rate can be analysed; simulate it "
                       "instead",
                       period, equation->period);
        period = equation->kind == EQUATION_SAMPLED ? equation->period : period;
    }
    return period;
}

bool network_is_sampled(const Network *network) {
    for (size_t i = 0; i < network->equations.count; i++)
        if (network->equations.items[i].kind == EQUATION_SAMPLED)
            return true;
    return false;
}

/* The sorter's diagnosis is the better one, where it has any. */
static _Noreturn void refuse_ill_posed(const LinearSystem *system) {
    Algebra *algebra = system->algebra;
    Scope *scope = algebra->scope;
    network_start_values(algebra, system->network);
    const Partition partition = partition_of(scope, system->matrix);
    Text origins = {.scope = scope};
    for (size_t group = 0; group < partition.count && origins.length == 0; group++) {
        if (!form_is_zero(determinant(algebra, partition_block(scope, system->matrix, &partition, group))))
            continue;
        const char *last = "";
        for (size_t place = partition.starts[group], count = 0; place < partition.starts[group + 1]; place++) {
            const char *origin = system->network->equations.items[partition.rows[place]].origin;
            if (strcmp(origin, last) != 0 && count++ < LISTED_ORIGINS)
                text_add(&origins, "%s%s", count > 1 ? ", " : " of ", origin);
            last = origin;
        }
    }
    scope_fail(scope, BILIN_BAD_INPUT, "the model is ill-posed: the equations%s have no single solution at any s",
               text_string(&origins));
}

static const Network *with_blocks_discretized(Algebra *algebra, const Network *network,
                                              const bilin_sampling *sampling) {
    Network *discrete = network_draft(algebra, network);
    size_t count = 0;
    for (size_t i = 0; i < discrete->equations.count; i++) {
        Equation *equation = &discrete->equations.items[i];
        if (equation->kind == EQUATION_STATE) {
            equation->kind = EQUATION_BLOCK;
            equation->form = form_power(algebra, form_s(algebra), -1);
        }
        if (equation->kind == EQUATION_BLOCK) {
            equation->form = discretize(algebra, block_leaf(algebra, equation->form), sampling);
            count++;
        }
    }
    if (count > 1 && method_of(algebra->scope, sampling->method)->family == FAMILY_HOLD)
        scope_note(algebra->scope,
                   "%s converts each of the diagram's %zu blocks on its own; for a digital controller on a continuous "
                   "plant, use sampled(C, Ts)",
                   bilin_method_describe(sampling->method)->name, count);
    return discrete;
}

static void apply_sampling(LinearSystem *system, const bilin_sampling *sampling) {
    Scope *scope = system->algebra->scope;
    check_sampling(scope, sampling);
    if (system->sampled) {
        if (!same_delay(system->step, sampling->step))
            scope_fail(scope, BILIN_BAD_INPUT,
                       "the model is sampled every %g s, and is discrete at that step alone: leave out --dt, or give "
                       "that",
                       system->step);
        if (sampling->method != BILIN_TUSTIN || sampling->prewarp > 0 || sampling->delay != BILIN_DELAY_DEFAULT)
            scope_warn(scope, "--method, --prewarp and --delay do nothing here: a sampled block runs its Tustin model, "
                              "and the rest is exact at the samples");
        return;
    }
    system->step = sampling->step;
    if (system->network->implicit) {
        system->afterward = sampling;
        return;
    }
    system->mapped = sampling->method != BILIN_TUSTIN || shifts_delays(sampling);
    system->network = with_blocks_discretized(system->algebra, system->network, sampling);
}

const LinearSystem *system_of(Algebra *algebra, const Network *network, const bilin_sampling *sampling) {
    Scope *scope = algebra->scope;
    LinearSystem *system = NEW(scope, LinearSystem, 1);
    const double period = common_period(scope, network);
    *system = (LinearSystem){algebra, network_linearized(algebra, network), .step = period, .sampled = period > 0};
    if (network->equations.count != network->signals.count)
        refuse_ill_posed(system);
    if (sampling != NULL && sampling->step != 0)
        apply_sampling(system, sampling);
    system->matrix = matrix_of_network(algebra, system->network);
    if (partition_of(scope, system->matrix).singular)
        refuse_ill_posed(system);
    return system;
}

const Form *system_determinant(const LinearSystem *system) {
    const Form *form = determinant(system->algebra, system->matrix);
    if (form_is_zero(form))
        refuse_ill_posed(system);
    return form_reduced(system->algebra, form);
}

const Form *system_path(const LinearSystem *system, Channel channel) {
    const Form *form = inverse_entry(system->algebra, system->matrix, channel.source, channel.signal);
    if (form == NULL)
        refuse_ill_posed(system);
    return form;
}
