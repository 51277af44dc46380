#include "formats/c_file.h"

#include "formats/c_source.h"
#include "formats/c_text.h"
#include "model/atom.h"
#include "model/formula.h"

#include <math.h>
#include <string.h>

/* The model is told to this many digits, and no more than this many characters. */
enum { FORMULA_DIGITS = 9, LONGEST_FORMULA = 700 };

#define STATE(source, label, ...) c_comment_lines(source, label, text_format((source)->scope, __VA_ARGS__))

static const char *delay_text(Scope *scope, const bilin_sampling *sampling) {
    if (sampling->delay == BILIN_DELAY_SHIFT)
        return "shifted by whole samples in a ring buffer, with a filter for any remainder";
    if (sampling->delay_order == 0)
        return "fitted with the rest of the model";
    return text_format(scope, "%s of order %d",
                       sampling->delay == BILIN_DELAY_PADE ? "Pade approximants" : "Laguerre all-passes",
                       sampling->delay_order);
}

static void tell_model(Text *source, const Firmware *firmware) {
    const bilin_sampling *sampling = &firmware->sampling;
    const char *formula = form_text(source->scope, firmware->model, FORMULA_DIGITS);
    const char *shown = text_format(source->scope, "%.*s", LONGEST_FORMULA, formula);
    char step[BILIN_NUMBER_SIZE];
    STATE(source, "Model", "%s%s", shown, strcmp(shown, formula) != 0 ? "..." : "");
    STATE(source, "Step", "%s s (%g Hz)", bilin_format_number(sampling->step, step), 1 / sampling->step);
    STATE(source, "Method", "%s%s", bilin_method_describe(sampling->method)->name,
          sampling->prewarp > 0 ? text_format(source->scope, ", prewarped at %g rad/s", sampling->prewarp) : "");
    if (form_is_delayed(firmware->model))
        STATE(source, "Delays", "%s", delay_text(source->scope, sampling));
}

static void tell_errors(Text *source, const Firmware *firmware) {
    const StandIn *stand_in = &firmware->stand_in;
    if (stand_in->fitted)
        STATE(source, "Fit", "%zu poles, with an error of %.2g of the %s from %g to %g rad/s", stand_in->order,
              stand_in->error, firmware->relative ? "gain at each frequency" : "largest gain", stand_in->band.low,
              stand_in->band.high);
    STATE(source, "Error",
          "the discrete response is within %.2g of the model's largest gain from %.3g rad/s to %.3g "
          "rad/s, a tenth of the Nyquist frequency",
          firmware->sampling_error, firmware->sampled_band.low, firmware->sampled_band.high);
    if (firmware->kind == BILIN_CODE_DOUBLE)
        return;
    if (firmware->trial.unstable || isinf(firmware->trial.error))
        STATE(source, "Rounding", "single precision makes this model UNSTABLE");
    else
        STATE(source, "Rounding",
              "single precision adds %.2g of the peak, measured in frequency, on noise, and over %zu samples of a step",
              firmware->trial.error, firmware->trial.steps);
}

static void tell_of_program(Text *source, const Firmware *firmware, const char *name) {
    const Cost cost = program_cost(&firmware->program);
    STATE(source, "Cost", "%.0f multiplications and %.0f additions a sample; %.0f numbers of state",
          cost.multiplications, cost.additions, cost.numbers);
    c_comment_lines(source, NULL, "");
    STATE(source, NULL, "Call %s_reset once, and then %s_step at every sample.", name, name);
}

static void tell_of_biquads(Text *source, const Firmware *firmware, const char *name) {
    const size_t count = firmware->biquads.count;
    STATE(source, "Cost", "%zu multiplications and %zu additions a sample; %zu numbers of state", 5 * count, 4 * count,
          2 * count);
    c_expand(source,
             " *\n"
             " * Each row is b0, b1, b2, a1, a2 of a stage of CMSIS-DSP's biquad cascade, which adds its feedback:\n"
             " * y[n] = b0 u[n] + b1 u[n-1] + b2 u[n-2] + a1 y[n-1] + a2 y[n-2]. So a1 and a2 have the opposite\n"
             " * signs to SciPy's and MATLAB's.\n"
             " *\n"
             " *     static float32_t state[2 * @_STAGES];\n"
             " *     arm_biquad_cascade_df2T_instance_f32 filter;\n"
             " *     arm_biquad_cascade_df2T_init_f32(&filter, @_STAGES, @_coefficients, state);\n"
             " *     arm_biquad_cascade_df2T_f32(&filter, input, output, count);\n"
             " *\n",
             name, "");
}

const char *c_file_text(Scope *scope, const Firmware *firmware, const char *name, const char *title) {
    Text source = {.scope = scope};
    text_add(&source, "/*\n");
    STATE(&source, NULL, "%s: the discrete model%s%s, written by bilin %s.", name, title != NULL ? " of " : "",
          title != NULL ? title : "", BILIN_VERSION);
    c_comment_lines(&source, NULL, "");
    tell_model(&source, firmware);
    tell_errors(&source, firmware);
    (firmware->kind == BILIN_CODE_CMSIS ? tell_of_biquads : tell_of_program)(&source, firmware, name);
    STATE(&source, NULL, "To use this file as its own header, define %s_DECLARATIONS_ONLY before including it.", name);
    text_add(&source, " */\n\n");
    if (firmware->kind == BILIN_CODE_CMSIS)
        c_write_biquads(&source, firmware->biquads, name);
    else
        c_write_program(&source, &firmware->program, name);
    return text_string(&source);
}
