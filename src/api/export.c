/* The entry point of bilin/export.h. */
#include "api/handles.h"
#include "formats/c_file.h"
#include "formats/c_text.h"

static void warn_if_nonlinear(Scope *scope, const Network *network) {
    bool linear = true;
    for (size_t i = 0; network != NULL && i < network->equations.count; i++)
        linear &= network->equations.items[i].kind != EQUATION_OPERATION;
    if (!linear)
        scope_warn(scope, "the code is linear: the diagram's limits and other functions of signals are not in it");
}

static bilin_code *code_of(Scope *scope, const bilin_model *model, const bilin_sampling *sampling,
                           const bilin_export_request *request) {
    const bilin_export_request asked = request != NULL ? *request : (bilin_export_request){0};
    const char *name = asked.name != NULL ? asked.name : "model";
    c_check_name(scope, name);
    if ((size_t)asked.kind > BILIN_CODE_CMSIS)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no kind of code number %d", (int)asked.kind);
    Algebra algebra = model_algebra(scope, model);
    bilin_code *code = result_start(scope, sizeof *code);
    const Firmware firmware = firmware_of(&algebra, model_transfer(&algebra, model), sampling, &asked);
    warn_if_nonlinear(scope, model->network);
    *code = (bilin_code){result_text(scope, c_file_text(scope, &firmware, name, asked.title)), firmware.stand_in.error,
                         firmware.trial.error};
    return code;
}

bilin_status bilin_export(const bilin_model *model, const bilin_sampling *sampling, const bilin_export_request *request,
                          bilin_code **code, bilin_report *report) {
    Scope scope;
    *code = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *code = code_of(&scope, model, sampling, request);
    return scope_close(&scope);
}
