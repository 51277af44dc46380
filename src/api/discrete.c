/* The entry points of bilin/discrete.h. */
#include "api/subject.h"
#include "discrete/coefficients.h"
#include "discrete/discretize.h"
#include "discrete/recursion.h"
#include "linear/system.h"
#include "model/atom.h"

struct bilin_filter {
    Chain *chain;
};

/* The block to discretize, and how. A diagram is in w once its blocks are joined, and Tustin's method leaves it so. */
static const Block *block_to_convert(Algebra *algebra, const bilin_model *model, bilin_sampling *sampling) {
    if (model->network == NULL || (model->network->implicit && !network_is_sampled(model->network)))
        return model_transfer(algebra, model);
    for (size_t i = 0; i < model->network->equations.count && shifts_delays(sampling); i++) {
        const Form *form = model->network->equations.items[i].form;
        if (form != NULL && form_is_delayed(form) && !network_is_sampled(model->network))
            algebra->merge_limit = 0; /* a loop around a shift stays a loop */
    }
    const Block *block = block_leaf(algebra, subject_of_channel(algebra, model, sampling).form);
    *sampling = (bilin_sampling){.step = sampling->step, .method = BILIN_TUSTIN};
    return block;
}

static bilin_coefficients *coefficients_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling,
                                           bilin_form form, size_t terms) {
    Algebra algebra = model_algebra(scope, model);
    bilin_coefficients *coefficients = result_start(scope, sizeof *coefficients);
    const double period = model->network != NULL ? common_period(scope, model->network) : 0;
    bilin_sampling method = sampling != NULL ? *sampling : (bilin_sampling){0};
    method.step = method.step == 0 ? period : method.step;
    if (method.step == 0)
        scope_fail(scope, BILIN_BAD_INPUT, "a discrete model needs a step, such as --dt 0.01");
    check_sampling(scope, &method);
    const Block *block = block_to_convert(&algebra, model, &method);
    find_coefficients(&algebra, block, &method, form, terms, coefficients);
    coefficients->period = period;
    return coefficients;
}

bilin_status bilin_discretize(const bilin_model *model, const bilin_sampling *sampling, bilin_form form, size_t terms,
                              bilin_coefficients **coefficients, bilin_report *report) {
    Scope scope;
    *coefficients = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *coefficients = coefficients_of(&scope, model, sampling, form, terms);
    return scope_close(&scope);
}

static bilin_filter *filter_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    Algebra algebra = model_algebra(scope, model);
    check_sampling(scope, sampling);
    bilin_sampling method = *sampling;
    const Block *block = block_to_convert(&algebra, model, &method);
    algebra.merge_limit = 0;
    const Form *discrete = discretize(&algebra, block, &method);
    if (!form_is_finite(scope, discrete))
        scope_fail(scope, BILIN_BAD_INPUT,
                   "the discrete model is an endless convolution, which no filter can run; make its delays "
                   "BILIN_DELAY_SHIFT or BILIN_DELAY_PADE, and fit what else is irrational");
    warn_of_discretization(&algebra, block->form, discrete, &method);
    bilin_filter *filter = result_start(scope, sizeof *filter);
    filter->chain = chain_of(scope, discrete, sampling->step);
    result_keep_all(scope);
    return filter;
}

bilin_status bilin_filter_create(const bilin_model *model, const bilin_sampling *sampling, bilin_filter **filter,
                                 bilin_report *report) {
    Scope scope;
    *filter = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *filter = filter_of(&scope, model, sampling);
    return scope_close(&scope);
}

void bilin_filter_reset(bilin_filter *filter) {
    chain_reset(filter->chain);
}

double bilin_filter_step(bilin_filter *filter, double input) {
    return chain_step(filter->chain, input);
}

void bilin_filter_run(bilin_filter *filter, const double *input, size_t count, double *output) {
    chain_run(filter->chain, input, count, output);
}
