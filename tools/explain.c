#include "bilin/diagram.h"
#include "commands.h"
#include "json.h"
#include "models.h"
#include "output.h"
#include "sampling.h"

static void write_names_json(const char *key, const char *const *names, size_t count) {
    json_open_list(key);
    for (size_t index = 0; index < count; index++)
        json_string(NULL, names[index]);
    json_close_list();
}

static void write_json(const bilin_explanation *explanation) {
    json_open_object(NULL);
    write_names_json("order", explanation->order, explanation->signal_count);
    json_open_list("loops");
    for (const bilin_loop *loop = explanation->loops; loop < explanation->loops + explanation->loop_count; loop++) {
        json_open_object(NULL);
        write_names_json("signals", explanation->order + loop->first, loop->count);
        write_names_json("tear", loop->tear, loop->tear_count);
        json_bool("linear", loop->linear);
        json_close_object();
    }
    json_close_list();
    json_close_object();
}

static void write_names(const char *label, const char *const *names, size_t count) {
    for (size_t index = 0; index < count; index++)
        fprintf(output(), "%-*s%s%s", index == 0 ? 20 : 0, index == 0 ? label : ", ", names[index],
                index + 1 == count ? "\n" : "");
}

static void write_text(const bilin_explanation *explanation) {
    size_t done = 0;
    for (size_t index = 0; index < explanation->loop_count; index++) {
        const bilin_loop *loop = &explanation->loops[index];
        write_names("in turn", explanation->order + done, loop->first - done);
        write_names(format_text("loop %zu, %s", index + 1, loop->linear ? "linear" : "nonlinear"),
                    explanation->order + loop->first, loop->count);
        write_names("  torn at", loop->tear, loop->tear_count);
        done = loop->first + loop->count;
    }
    write_names("in turn", explanation->order + done, explanation->signal_count - done);
}

static ExitStatus run(const Arguments *arguments) {
    refuse_together(arguments, OPTION_DOT, OPTION_JSON);
    require_step_for_sampling(arguments);
    const bilin_sampling sampling = read_sampling(arguments);
    bilin_explanation *explanation;
    check(bilin_explain(read_model(arguments), &sampling, &explanation, messages()));
    keep(explanation);
    if (given(arguments, OPTION_JSON))
        write_json(explanation);
    else if (given(arguments, OPTION_DOT))
        fputs(explanation->dot, output());
    else
        write_text(explanation);
    return EXIT_DONE;
}

const Command explain_command = {
    .name = "explain",
    .summary = "A diagram's order of solution, its loops and their torn signals",
    .options = MODEL_OPTIONS | TAKES(STEP) | TAKES(DELAY) | TAKES(DOT),
    .examples = {"bilin explain 'input r; e = r - y; u = sat(5*e, -1, 1); y = u/(s+1)'",
                 "bilin explain 'input r; y = 4/(s+1)*(r - y^3)' --dot"},
    .run = run,
};
