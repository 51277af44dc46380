#include "bilin/export.h"
#include "band.h"
#include "commands.h"
#include "json.h"
#include "models.h"
#include "output.h"
#include "sampling.h"

static ExitStatus run(const Arguments *arguments) {
    const bilin_sampling sampling = read_sampling(arguments);
    const bilin_code_kind kind = given(arguments, OPTION_CMSIS)   ? BILIN_CODE_CMSIS
                                 : given(arguments, OPTION_FLOAT) ? BILIN_CODE_FLOAT
                                                                  : BILIN_CODE_DOUBLE;
    const bilin_export_request request = {kind, value_of(arguments, OPTION_NAME), subject_title(arguments),
                                          read_fit_request(arguments)};
    const bilin_model *model = read_model(arguments);
    if (sampling.step == 0)
        fail(EXIT_REFUSED, "export needs a step, such as --dt 0.01");

    bilin_code *code;
    check(bilin_export(model, &sampling, &request, &code, messages()));
    keep(code);
    if (given(arguments, OPTION_JSON)) {
        json_open_object(NULL);
        json_string("code", code->text);
        json_number("fit_error", code->fit_error);
        json_number("rounding_error", code->rounding_error);
        json_close_object();
    } else {
        fputs(code->text, output());
    }
    return EXIT_DONE;
}

const Command export_command = {
    .name = "export",
    .summary = "Self-contained C for the discrete model",
    .options = MODEL_OPTIONS | SAMPLING_OPTIONS | FIT_OPTIONS | TAKES(FROM) | TAKES(TO) | TAKES(NAME) | TAKES(FLOAT) |
               TAKES(CMSIS),
    .examples = {"bilin export 'pid(2, 1, 0.5, 0.1)' --dt 10ms --name speed",
                 "bilin export '4 + 3/s^0.9' --dt 1ms --name heater --float -o heater.c",
                 "bilin export '(s^2+314^2)/(s^2+60s+314^2)' --dt 1ms --prewarp 50Hz --cmsis"},
    .run = run,
};
