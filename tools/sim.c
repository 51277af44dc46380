#include "bilin/table.h"
#include "commands.h"
#include "models.h"
#include "picture.h"
#include "raw.h"
#include "response.h"
#include "stream.h"
#include "values.h"

/* Splits --input [NAME=]SOURCE. A transfer function's one input may go by any name. */
static const char *split_input(const char *word, const char **source) {
    *source = word;
    const char *name = file_exists(word) ? NULL : split_name(word, source);
    if (!**source)
        refuse_value(OPTION_INPUT, word, "the source is missing");
    claim_standard_input(*source);
    return name;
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

static bilin_input read_input(const Arguments *arguments, const Curves *curves, const char *name, const char *source) {
    bilin_input input = {.expression = source};
    if (names_a_file(source))
        input = given(arguments, OPTION_RAW) ? raw_read_all(source)
                                             : read_table(source, value_of(arguments, OPTION_COLUMN));
    if (!input.expression && !input.times)
        require_one_step(curves, source);
    input.name = name;
    return input;
}

static ExitStatus run(const Arguments *arguments) {
    require_with(arguments, OPTION_RAW, OPTION_STEP);
    refuse_together(arguments, OPTION_RAW, OPTION_COLUMN);
    bilin_response_request request = read_request(arguments, BILIN_INPUT);
    const char *column = value_of(arguments, OPTION_COLUMN);
    const bool raw = given(arguments, OPTION_RAW);
    Words sources = arguments->values[OPTION_INPUT], names = {0};
    if (sources.count == 0 && raw)
        add_word(&sources, "-");
    bool any_table = false;
    for (size_t index = 0; index < sources.count; index++) {
        add_word(&names, split_input(sources.items[index], &sources.items[index]));
        any_table = any_table || names_a_file(sources.items[index]);
    }
    if (column && !any_table)
        fail(EXIT_REFUSED, "--column picks from a table, but there is no file '%s'",
             sources.count > 0 ? sources.items[0] : "");
    const Curves *curves = read_curves(arguments);
    if (raw && curves->count > 1)
        fail(EXIT_REFUSED, "--raw carries one curve, and cannot go with --with or a list");

    request.sampling = curves->samplings[0];
    if (sources.count == 1 && any_table && can_stream(arguments, curves) &&
        stream_samples(curves->models[0], &request, sources.items[0], column, raw))
        return EXIT_DONE;
    bilin_input *inputs = allocate(sources.count + 1, sizeof *inputs);
    for (size_t index = 0; index < sources.count; index++)
        inputs[index] = read_input(arguments, curves, names.items[index], sources.items[index]);
    request.input = inputs[0];
    request.more_inputs = inputs + 1;
    request.more_input_count = sources.count > 1 ? sources.count - 1 : 0;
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
