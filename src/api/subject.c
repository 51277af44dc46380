#include "api/subject.h"

#include "analysis/plane.h"
#include "base/argument.h"
#include "base/text.h"
#include "discrete/discretize.h"
#include "linear/modes.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <stdlib.h>

/* How many of an irrational model's poles are found unless told, and at most. */
enum { DEFAULT_POLES = 10, POLE_LIMIT = 10000 };

typedef struct Hearing {
    Algebra *algebra;
    const Network *network;
    const bilin_sampling *sampling;
    bool explain;
    Subject *modes;
    Judgement judgement;
} Hearing;

bilin_model model_of_script(Algebra *algebra, const Script *script, const double *values) {
    if (script_is_network(script))
        return (bilin_model){.network = script_build_network(algebra, script, values)};
    return (bilin_model){.block = script_build(algebra, script, values)};
}

Algebra model_algebra(Scope *scope, const bilin_model *model) {
    check_not_null(scope, model, "model");
    return algebra_start(scope, &model->algebra);
}

const Block *model_transfer(Algebra *algebra, const bilin_model *model) {
    if (model->network == NULL)
        return model->block;
    if (network_is_sampled(model->network))
        scope_fail(algebra->scope, BILIN_BAD_INPUT,
                   "a model with a sampled block has no transfer function in s; pick a continuous part with --of");
    return block_leaf(algebra, subject_of_channel(algebra, model, NULL).form);
}

Subject subject_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, double merge_limit) {
    if (sampling == NULL || sampling->step == 0)
        return (Subject){algebra, block->form, 0};
    algebra->merge_limit = merge_limit;
    return (Subject){algebra, discretize(algebra, block, sampling), sampling->step};
}

Subject subject_of_channel(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling) {
    if (model->network == NULL)
        return subject_of(algebra, model->block, sampling, algebra->merge_limit);
    const Channel channel = channel_find(algebra->scope, model->network, model->from, model->to);
    const LinearSystem *system = system_of(algebra, model->network, sampling);
    if (system->sampled && !model->opened)
        scope_note(algebra->scope, "this is the response at the samples, every %g s, to an input held between them",
                   system->step);
    return (Subject){algebra, system_transfer(system, channel, model->opened), system->step};
}

/* Books ask whether a polynomial is stable, and mean its zeros. */
static void warn_if_characteristic(Scope *scope, const Form *form) {
    for (size_t i = 0; i < form->rational.count; i++)
        if (form->rational.roots[i].power < 0)
            return;
    for (size_t i = 0; i < form->count; i++)
        if (form->factors[i].power < 0)
            return;
    if (!form_is_zero(form) && form_growth(form) > 0)
        scope_warn(scope, "the model has no denominator, and only poles are judged; for the roots of a characteristic "
                          "equation p = 0, give 1/(p)");
}

Subject subject_of_modes(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling) {
    if (model->network == NULL) {
        warn_if_characteristic(algebra->scope, model->block->form);
        return subject_of(algebra, model->block, sampling, algebra->merge_limit);
    }
    const LinearSystem *system = system_of(algebra, model->network, sampling);
    return (Subject){algebra, system_modes(system), system->step};
}

static void hear(void *data) {
    Hearing *hearing = data;
    const LinearSystem *system = system_of(hearing->algebra, hearing->network, hearing->sampling);
    hearing->modes->step = system->step;
    hearing->judgement = system_judge(system, hearing->explain, &hearing->modes->form);
}

Judgement judge_model(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling, bool explain,
                      Subject *modes) {
    if (model->network == NULL) {
        *modes = subject_of_modes(algebra, model, sampling);
        return judge(algebra, modes->form, modes->step, explain);
    }
    Scope *scope = algebra->scope;
    *modes = (Subject){.algebra = algebra};
    Hearing hearing = {algebra, model->network, sampling, explain, .modes = modes};
    const bilin_status status = scope_attempt(scope, hear, &hearing);
    if (status == BILIN_OK)
        return hearing.judgement;
    const char *cause = text_format(scope, "%s", scope->message);
    if (status != BILIN_FAILED)
        scope_fail(scope, status, "%s", cause);
    modes->form = NULL;
    return (Judgement){BILIN_UNDECIDED, BILIN_COUNT_UNKNOWN, cause};
}

static int compare_outermost(const void *a, const void *b) {
    const double x = cabs(*(const double complex *)a), y = cabs(*(const double complex *)b);
    return x != y ? (x < y) - (x > y) : compare_rightmost(a, b);
}

Poles subject_poles(const Subject *subject, size_t count) {
    Scope *scope = subject->algebra->scope;
    if (count > POLE_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "%zu roots are past the limit of %d", count, POLE_LIMIT);
    check_causal(scope, subject->form);
    count = count == 0 && subject->form->count > 0 ? DEFAULT_POLES : count;
    Poles poles = rightmost_poles(subject->algebra, subject->form, count);
    if (subject->step > 0) {
        const double excess = form_asymptote(subject->algebra, subject->form).power;
        const size_t at_nyquist = excess > 0 && is_whole(excess) ? (size_t)excess : 0;
        double complex *images = NEW(scope, double complex, poles.count + at_nyquist);
        for (size_t i = 0; i < poles.count + at_nyquist; i++)
            images[i] = i < poles.count ? plane_point(poles.items[i], subject->step) : -1;
        poles = (Poles){poles.count + at_nyquist, images, poles.complete};
        qsort(images, poles.count, sizeof *images, compare_outermost);
    }
    poles.count = count > 0 && count < poles.count ? count : poles.count;
    return poles;
}
