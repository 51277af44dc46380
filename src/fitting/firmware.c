#include "fitting/firmware.h"

#include "analysis/stability.h"
#include "base/text.h"
#include "discrete/coefficients.h"
#include "discrete/discretize.h"
#include "discrete/recursion.h"
#include "model/atom.h"

#include <math.h>

/* Past these errors of single precision, it is warned of, and it is refused. */
static const double DRIFTS = 1e-3, LOST = 0.1;

/* CMSIS-DSP counts its stages in a byte. */
enum { BIQUAD_LIMIT = 255 };

/* The discrete response is held against the model's up to this share of the Nyquist frequency, from this far below
 * that or the lowest corner, at frequencies this ratio apart and at each resonance. */
static const double SAMPLED_SHARE = 0.1, BELOW_CORNERS = 11, FREQUENCY_RATIO = 1.01;

static void fit_what_needs_it(Algebra *algebra, const Block *block, const bilin_fit_request *request,
                              Firmware *firmware) {
    Scope *scope = algebra->scope;
    const FitGoal goal = fit_goal(scope, request);
    const StandIn found = firmware->stand_in = find_stand_in(algebra, block, &firmware->sampling, goal);
    if (!found.fitted) {
        if (goal.band.high > 0 || request->tolerance > 0 || request->relative || request->order > 0)
            scope_note(scope, "the model runs as it is, with no fit to steer; bilin fit makes a smaller one");
        return;
    }
    if (!(found.error <= goal.tolerance) && (goal.order == 0 || request->tolerance > 0))
        scope_fail(scope, BILIN_FAILED,
                   "the tolerance of %g was not met from %g to %g rad/s: the best error reached is %.3g, at order %zu; "
                   "narrow --band, or raise --tol",
                   goal.tolerance, found.band.low, found.band.high, found.error, found.order);
    scope_note(scope, "fitted with %zu poles from %g to %g rad/s, to within %.2g of the %s", found.order,
               found.band.low, found.band.high, found.error, request->relative ? "gain" : "largest gain");
}

/* What the code would do that the model does not, beyond what discretizing warns of. */
static void warn_of_surprises(Algebra *algebra, const Firmware *firmware, const Form *discrete) {
    Scope *scope = algebra->scope;
    const Form *finite = firmware->stand_in.block->form;
    if (firmware->stand_in.fitted && form_asymptote(algebra, firmware->model).power > 0 &&
        !(form_asymptote(algebra, finite).power > 0))
        scope_warn(scope, "the model is improper, so its fit rises past the band, and the code amplifies noise and may "
                          "ring at the Nyquist frequency; filter the derivative");
    if (!form_is_delayed(finite) || judge(algebra, finite, 0, false).verdict != BILIN_STABLE)
        return;
    for (const Root *root = finite->rational.roots; root < finite->rational.roots + finite->rational.count; root++)
        if (root->power < 0 && creal(root->at) >= 0) {
            scope_warn(scope,
                       "the code holds a pole at %s that only a delayed term cancels, so its errors never die out%s",
                       text_root(scope, root->at), creal(root->at) > 0 ? ", but grow; use --delay laguerre" : "");
            return;
        }
    if (firmware->sampling.method != BILIN_EULER &&
        judge(algebra, discrete, firmware->sampling.step, false).verdict == BILIN_UNSTABLE)
        scope_warn(scope, "the model is stable, but this discrete model of its loop is not; use a smaller --dt, or "
                          "tustin with --delay laguerre");
}

static void measure_sampling(Scope *scope, Firmware *firmware) {
    const double step = firmware->sampling.step, high = SAMPLED_SHARE * M_PI / step;
    double low = fmin(form_corners(scope, firmware->model).low, high) / BELOW_CORNERS;
    low = firmware->stand_in.fitted && firmware->stand_in.band.low < high ? firmware->stand_in.band.low : low;
    LIST(double) frequencies = {0};
    for (double w = high; w >= low; w /= FREQUENCY_RATIO)
        PUSH(scope, frequencies, w);
    const Rational *rational = &firmware->stand_in.block->form->rational;
    for (const Root *root = rational->roots; root < rational->roots + rational->count; root++)
        if (root->power < 0 && creal(root->at) != 0 && cimag(root->at) > low && cimag(root->at) < high)
            PUSH(scope, frequencies, cimag(root->at));
    Evaluator *evaluator = evaluator_new(scope, firmware->model);
    double peak = 0, worst = 0;
    for (const double *w = frequencies.items; w < frequencies.items + frequencies.count; w++) {
        const double complex wanted = evaluator_value(evaluator, CMPLX(0, *w));
        if (!isfinite(cabs(wanted)))
            continue;
        peak = fmax(peak, cabs(wanted));
        worst = fmax(worst, cabs(program_response(&firmware->program, *w * step) - wanted));
    }
    firmware->sampled_band = (Band){low, high};
    firmware->sampling_error = peak > 0 ? worst / peak : 0;
}

static void judge_single(Scope *scope, Trial trial) {
    static const char MEND[] = "leave out --float, or use a longer step";
    if (trial.unstable)
        scope_fail(scope, BILIN_FAILED, "single precision makes a stable pole of this model unstable; %s", MEND);
    if (!(trial.error <= LOST))
        scope_fail(scope, BILIN_FAILED, "single precision loses this model: it is off by %.2g of the peak; %s",
                   trial.error, MEND);
    if (trial.error > DRIFTS)
        scope_warn(scope, "single precision drifts from double by %.2g of the peak; %s", trial.error, MEND);
}

static void make_biquads(Algebra *algebra, Chain *chain, const Form *discrete, Firmware *firmware) {
    Scope *scope = algebra->scope;
    const double samples = program_cost(&firmware->program).numbers;
    bilin_coefficients sections = {.ratio_count = (size_t)samples / 2};
    scope->quiet++;
    if (samples <= 4 * BIQUAD_LIMIT) /* finding the roots of a far longer loop would be slow, and of no use */
        find_coefficients(algebra, firmware->stand_in.block, &firmware->sampling, BILIN_FORM_SOS, 0, &sections);
    scope->quiet--;
    if (sections.ratio_count > BIQUAD_LIMIT)
        scope_fail(scope, BILIN_LIMIT,
                   "the model needs about %zu biquads, and CMSIS-DSP takes %d; use --float, whose delays are ring "
                   "buffers, or --delay pade:N",
                   sections.ratio_count, BIQUAD_LIMIT);
    firmware->biquads = biquads_of(scope, &sections);
    const Trial trial = firmware->trial =
        try_biquads(scope, firmware->biquads, chain, discrete, firmware->sampling.step);
    static const char MEND[] = "use --float without --cmsis, whose form keeps its digits, or a longer step";
    if (trial.unstable || isinf(trial.error))
        scope_warn(scope, "float biquads cannot hold this model: rounded, they are not stable; %s", MEND);
    else if (trial.error > DRIFTS)
        scope_warn(scope, "float biquads cannot hold this model: they are off by %.2g of the peak; %s", trial.error,
                   MEND);
}

Firmware firmware_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling,
                     const bilin_export_request *request) {
    Scope *scope = algebra->scope;
    check_sampling(scope, sampling);
    check_causal(scope, block->form);
    Firmware firmware = {request->kind, block->form, *sampling, .relative = request->fit.relative};
    if (sampling->delay == BILIN_DELAY_DEFAULT)
        firmware.sampling.delay = BILIN_DELAY_SHIFT;
    algebra->merge_limit = ORDER_LIMIT;
    fit_what_needs_it(algebra, block, &request->fit, &firmware);
    const Block *finite = firmware.stand_in.block;
    algebra->merge_limit = shifts_delays(&firmware.sampling) && form_is_delayed(finite->form) ? 0 : ORDER_LIMIT;
    const Form *discrete = discretize(algebra, finite, &firmware.sampling);
    if (!form_is_finite(scope, discrete))
        scope_fail(scope, BILIN_LIMIT, "the model has too many paths between its delays to be written out");
    warn_of_discretization(algebra, finite->form, discrete, &firmware.sampling);
    warn_of_surprises(algebra, &firmware, discrete);
    Chain *chain = chain_of(scope, discrete, sampling->step);
    firmware.program = program_of(scope, chain, request->kind == BILIN_CODE_FLOAT);
    measure_sampling(scope, &firmware);
    if (request->kind == BILIN_CODE_CMSIS)
        make_biquads(algebra, chain, discrete, &firmware);
    if (request->kind == BILIN_CODE_FLOAT) {
        firmware.trial = try_program(scope, &firmware.program, chain, discrete, sampling->step);
        judge_single(scope, firmware.trial);
    }
    return firmware;
}
