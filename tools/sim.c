#include "bilin/table.h"
#include "commands.h"
#include "models.h"
#include "picture.h"
#include "raw.h"
#include "response.h"
#include "stream.h"
#include "values.h"

/* The SOURCE of --input [NAME=]SOURCE. A transfer function's one input may go by any name. */
static const char *input_source(const Arguments *arguments) {
    const Words *inputs = &arguments->values[OPTION_INPUT];
    if (inputs->count > 1)
        fail(EXIT_REFUSED, "--input is given %zu times, but a transfer function has one input", inputs->count);
    if (inputs->count == 0 && given(arguments, OPTION_RAW))
        return "-";
    if (inputs->count == 0)
        fail(EXIT_REFUSED, "sim needs --input: an expression in t such as 'sin(2*t)', a table file, or -");
    const char *source = inputs->items[0];
    if (!file_exists(source))
        split_name(source, &source);
    if (!*source)
        refuse_value(OPTION_INPUT, inputs->items[0], "the source is missing");
    return source;
}

static bilin_input read_table(const char *path, const char *column) {
    bilin_table *table;
    check(bilin_table_read(path, column, &table, messages()));
    keep(table);
    return (bilin_input){.count = table->count, .times = table->times, .values = table->values};
}

/* Samples without times come one a step, so there must be just one step. */
static void require_one_step(const Curves *curves, const char *path) {
    for (size_t index = 0; index < curves->count; index++)
        if (curves->samplings[index].step == 0 || curves->samplings[index].step != curves->samplings[0].step)
            fail(EXIT_REFUSED, "%s holds samples without times: give their spacing with one --dt", file_title(path));
}

static bool can_stream(const Arguments *arguments, const Curves *curves) {
    return curves->count == 1 && curves->samplings[0].step > 0 && !given(arguments, OPTION_AT_TIMES) &&
           !given(arguments, OPTION_PLOT) && !given(arguments, OPTION_JSON) && !is_for_reading(arguments);
}

static ExitStatus run(const Arguments *arguments) {
    require_with(arguments, OPTION_RAW, OPTION_STEP);
    refuse_together(arguments, OPTION_RAW, OPTION_COLUMN);
    bilin_response_request request = read_request(arguments, BILIN_INPUT);
    const char *source = input_source(arguments), *column = value_of(arguments, OPTION_COLUMN);
    const bool raw = given(arguments, OPTION_RAW);
    claim_standard_input(source);
    const Curves *curves = read_curves(arguments);
    if (raw && curves->count > 1)
        fail(EXIT_REFUSED, "--raw carries one curve, and cannot go with --with or a list");

    if (!names_a_file(source)) {
        if (column)
            fail(EXIT_REFUSED, "--column picks from a table, but there is no file '%s'", source);
        request.input.expression = source;
        return present_responses(arguments, curves, request);
    }
    request.sampling = curves->samplings[0];
    if (can_stream(arguments, curves) && stream_samples(curves->models[0], &request, source, column, raw))
        return EXIT_DONE;
    request.input = raw ? raw_read_all(source) : read_table(source, column);
    if (!request.input.times)
        require_one_step(curves, source);
    return present_responses(arguments, curves, request);
}

const Command sim_command = {
    .name = "sim",
    .summary = "The response to a formula in t, or to recorded samples",
    .options = RESPONSE_OPTIONS | TAKES(INPUT) | TAKES(COLUMN) | TAKES(RAW),
    .examples = {"bilin sim '1/(s+1)' --input 'sin(2*t)' --time 20",
                 "seq 100 | bilin sim '1/(0.1s+1)' --input - --dt 0.01 --discrete"},
    .run = run,
};
