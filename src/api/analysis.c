/* The entry points of bilin/analysis.h, but for sweeps. */
#include "analysis/frequency.h"
#include "analysis/stability.h"
#include "api/subject.h"
#include "discrete/discretize.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <math.h>

static Subject take_subject(Scope *scope, const bilin_model *model, const bilin_sampling *sampling,
                            double merge_limit) {
    Algebra *algebra = NEW(scope, Algebra, 1);
    *algebra = algebra_start(scope, &model->algebra);
    const Subject subject = subject_of(algebra, model->block, sampling, merge_limit);
    if (subject.step > 0)
        warn_of_discretization(algebra, model->block->form, subject.form, sampling);
    return subject;
}

static bilin_stability *stability_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    const Subject subject = take_subject(scope, model, sampling, ORDER_LIMIT);
    const Judgement judgement = judge(subject.algebra, subject.form, subject.step, true);
    const bool finite = subject.step > 0 && form_is_rational(subject.form);
    if (subject.step > 0 && sampling->method == BILIN_TUSTIN && !shifts_delays(sampling) && sampling->delay_order == 0)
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
    const Subject subject = take_subject(scope, model, sampling, QUICK_ORDER);
    bilin_bode *bode = result_start(scope, sizeof *bode);
    find_bode(subject.algebra, subject.form, subject.step, frequencies != NULL ? frequencies : &(bilin_frequencies){0},
              bode);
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
        loop->step > 0 && rational_power_at(loop->form->rational, 2 / loop->step, 1) > ORDER_LIMIT / 8 ? QUICK_ORDER
                                                                                                       : ORDER_LIMIT;
    check_causal(algebra->scope, loop->form);
    return judge(algebra, form_feedback(algebra, loop->form, form_constant(algebra, 1), -1), loop->step, explain);
}

static bilin_margins *margins_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling) {
    const Subject loop = take_subject(scope, model, sampling, QUICK_ORDER);
    bilin_margins *margins = result_start(scope, sizeof *margins);
    margins->verdict = judge_closed(&loop, false).verdict;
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
    const Subject loop = take_subject(scope, model, sampling, QUICK_ORDER);
    const Judgement closed = judge_closed(&loop, true), open = judge(loop.algebra, loop.form, loop.step, false);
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
    const Subject subject = take_subject(scope, model, sampling, ORDER_LIMIT);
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
