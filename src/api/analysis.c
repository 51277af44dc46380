/* The entry points of bilin/analysis.h, but for sweeps. */
#include "analysis/frequency.h"
#include "analysis/stability.h"
#include "api/subject.h"
#include "discrete/discretize.h"
#include "linear/linearize.h"
#include "linear/modes.h"
#include "linear/scan.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <math.h>

/* A loop gain, and the verdicts on its loop closed and open. */
typedef struct Loop {
    Subject gain;
    Judgement closed, open;
} Loop;

static bool is_discrete(const bilin_sampling *sampling) {
    return sampling != NULL && sampling->step != 0;
}

/* A discrete model is made one rational function only up to the order `merge_limit`. */
static Algebra *algebra_for(Scope *scope, const bilin_model *model, const bilin_sampling *sampling,
                            double merge_limit) {
    Algebra *algebra = NEW(scope, Algebra, 1);
    *algebra = model_algebra(scope, model);
    if (is_discrete(sampling) || (model->network != NULL && network_is_sampled(model->network)))
        algebra->merge_limit = merge_limit;
    return algebra;
}

static Subject with_warnings(Subject subject, const bilin_model *model, const bilin_sampling *sampling) {
    if (model->network == NULL && subject.step > 0)
        warn_of_discretization(subject.algebra, model->block->form, subject.form, sampling);
    return subject;
}

static bilin_stability *stability_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    Subject subject;
    const Judgement judgement =
        judge_model(algebra_for(scope, model, sampling, ORDER_LIMIT), model, sampling, true, &subject);
    with_warnings(subject, model, sampling);
    const bool finite = subject.step > 0 && subject.form != NULL && form_is_rational(subject.form);
    if (is_discrete(sampling) && (model->network == NULL || !network_is_sampled(model->network)) &&
        sampling->method == BILIN_TUSTIN && !shifts_delays(sampling) && sampling->delay_order == 0)
        scope_note(
            scope,
            "Tustin's model keeps the continuous verdict at every step; that is a fact about the simulation, not "
            "about a digital controller at this rate: for that, use sampled(C, Ts)");
    bilin_stability *stability = result_start(scope, sizeof *stability);
    *stability = (bilin_stability){judgement.verdict, judgement.unstable_roots, result_text(scope, judgement.reason),
                                   finite ? spectral_radius(subject.form->rational, subject.step) : NAN};
    return stability;
}

bilin_status bilin_find_stability(const bilin_model *model, const bilin_sampling *sampling, bilin_stability **stability,
                                  bilin_report *report) {
    Scope scope;
    *stability = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *stability = stability_of(&scope, model, sampling);
    return scope_close(&scope);
}

static bilin_bode *bode_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling,
                           const bilin_frequencies *frequencies) {
    Algebra *algebra = algebra_for(scope, model, sampling, QUICK_ORDER);
    const bilin_frequencies wanted = frequencies != NULL ? *frequencies : (bilin_frequencies){0};
    bilin_bode *bode = result_start(scope, sizeof *bode);
    if (model->network != NULL && !is_discrete(sampling) && !network_is_sampled(model->network)) {
        const Channel channel = channel_find(scope, model->network, model->from, model->to);
        system_bode(system_of(algebra, model->network, NULL), channel, &wanted, bode);
        return bode;
    }
    const Subject subject = with_warnings(subject_of_channel(algebra, model, sampling), model, sampling);
    find_bode(algebra, subject.form, subject.step, &wanted, bode);
    return bode;
}

bilin_status bilin_find_bode(const bilin_model *model, const bilin_sampling *sampling,
                             const bilin_frequencies *frequencies, bilin_bode **bode, bilin_report *report) {
    Scope scope;
    *bode = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *bode = bode_of(&scope, model, sampling, frequencies);
    return scope_close(&scope);
}

static Judgement judge_closed(const Subject *loop, bool explain) {
    Algebra *algebra = loop->algebra;
    algebra->merge_limit =
        loop->step > 0 && rational_power_at(loop->form->rational, 2 / loop->step, 1) > ORDER_LIMIT / 8.0 ? QUICK_ORDER
                                                                                                         : ORDER_LIMIT;
    check_causal(algebra->scope, loop->form);
    return judge(algebra, form_feedback(algebra, loop->form, form_constant(algebra, 1), -1), loop->step, explain);
}

/* The verdicts on a network cover the modes that its loop gain does not show. */
static Loop loop_of_network(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling, bool explain) {
    const Channel channel = channel_find(algebra->scope, model->network, model->from, model->to);
    const Network *network = network_linearized(algebra, model->network);
    const LinearSystem *open = system_of(algebra, network, sampling);
    Loop loop = {.gain = {algebra, system_transfer(open, channel, true), open->step}};
    algebra->scope->quiet++;
    loop.closed = system_judge(system_of(algebra, network_closed(algebra, network, channel), sampling), explain, NULL);
    algebra->scope->quiet--;
    if (explain)
        loop.open = system_judge(open, false, NULL);
    return loop;
}

/* The open loop is judged only if `explain`. */
static Loop loop_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling, bool explain) {
    Algebra *algebra = algebra_for(scope, model, sampling, QUICK_ORDER);
    if (model->network != NULL)
        return loop_of_network(algebra, model, sampling, explain);
    Loop loop = {.gain = with_warnings(subject_of_channel(algebra, model, sampling), model, sampling)};
    loop.closed = judge_closed(&loop.gain, explain);
    if (explain)
        loop.open = judge(algebra, loop.gain.form, loop.gain.step, false);
    return loop;
}

static bilin_margins *margins_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    const Loop judged = loop_of(scope, model, sampling, false);
    const Subject loop = judged.gain;
    bilin_margins *margins = result_start(scope, sizeof *margins);
    margins->verdict = judged.closed.verdict;
    find_margins(loop.algebra, loop.form, loop.step, margins);
    return margins;
}

bilin_status bilin_find_margins(const bilin_model *loop, const bilin_sampling *sampling, bilin_margins **margins,
                                bilin_report *report) {
    Scope scope;
    *margins = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *margins = margins_of(&scope, loop, sampling);
    return scope_close(&scope);
}

static bilin_nyquist *nyquist_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    const Loop judged = loop_of(scope, model, sampling, true);
    const Subject loop = judged.gain;
    const Judgement closed = judged.closed, open = judged.open;
    bilin_nyquist *nyquist = result_start(scope, sizeof *nyquist);
    bilin_margins *margins = result_copy(scope, NULL, 1, sizeof *margins);
    *nyquist = (bilin_nyquist){closed.verdict,        result_text(scope, closed.reason),           open.unstable_roots,
                               closed.unstable_roots, closed.unstable_roots - open.unstable_roots, .margins = margins};
    margins->verdict = closed.verdict;
    scope->quiet++;
    find_margins(loop.algebra, loop.form, loop.step, margins);
    scope->quiet--;
    find_nyquist_curve(loop.algebra, loop.form, loop.step, nyquist);
    return nyquist;
}

bilin_status bilin_find_nyquist(const bilin_model *loop, const bilin_sampling *sampling, bilin_nyquist **nyquist,
                                bilin_report *report) {
    Scope scope;
    *nyquist = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *nyquist = nyquist_of(&scope, loop, sampling);
    return scope_close(&scope);
}

static bilin_roots *roots_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling, size_t count) {
    Algebra *algebra = algebra_for(scope, model, sampling, ORDER_LIMIT);
    const Subject subject = with_warnings(subject_of_modes(algebra, model, sampling), model, sampling);
    const Poles poles = subject_poles(&subject, count);
    if (!poles.complete)
        scope_warn(scope, "poles further right than some of these cannot be ruled out: %s",
                   form_is_delayed(subject.form)
                       ? "a chain of them goes on to ever higher frequencies, and those of lowest frequency are given"
                       : "no bound was found on how far out they can lie");
    if (subject.step > 0 && subject.form->count > 0)
        scope_note(scope, "the discrete model has poles without end; these are the images of the rightmost in w = "
                          "(2/h)(z - 1)/(z + 1)");
    bilin_roots *roots = result_start(scope, sizeof *roots);
    *roots =
        (bilin_roots){poles.count, result_complexes(scope, poles.items, poles.count), subject.step > 0, poles.complete};
    return roots;
}

bilin_status bilin_find_roots(const bilin_model *model, const bilin_sampling *sampling, size_t count,
                              bilin_roots **roots, bilin_report *report) {
    Scope scope;
    *roots = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *roots = roots_of(&scope, model, sampling, count);
    return scope_close(&scope);
}
