#include "api/subject.h"

#include "analysis/plane.h"
#include "discrete/discretize.h"
#include "model/asymptote.h"

#include <stdlib.h>

/* How many of an irrational model's poles are found unless told, and at most. */
enum { DEFAULT_POLES = 10, POLE_LIMIT = 10000 };

const Block *model_transfer(Algebra *algebra, const bilin_model *model) {
    if (model->block == NULL)
        scope_fail(algebra->scope, BILIN_BAD_INPUT, "the model is not a transfer function");
    return model->block;
}

Subject subject_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, double merge_limit) {
    if (sampling == NULL || sampling->step == 0)
        return (Subject){algebra, block->form, 0};
    algebra->merge_limit = merge_limit;
    return (Subject){algebra, discretize(algebra, block, sampling), sampling->step};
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
