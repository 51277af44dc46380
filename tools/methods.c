#include "commands.h"
#include "json.h"
#include "output.h"
#include "picture.h"

#include <string.h>

static void write_json(void) {
    json_open_object(NULL);
    json_open_list("methods");
    for (bilin_method method = 0; method < BILIN_METHOD_COUNT; method++) {
        const bilin_method_info *info = bilin_method_describe(method);
        json_open_object(NULL);
        json_string("name", info->name);
        json_count("order", info->order);
        json_string("stability", info->stability);
        json_string("takes", info->takes);
        json_close_object();
    }
    json_close_list();
    json_close_object();
}

static int wider(int width, const char *text) {
    const int length = (int)strlen(text);
    return length > width ? length : width;
}

static void write_report(void) {
    int name_width = wider(0, "method"), stability_width = wider(0, "stability");
    for (bilin_method method = 0; method < BILIN_METHOD_COUNT; method++) {
        name_width = wider(name_width, bilin_method_describe(method)->name);
        stability_width = wider(stability_width, bilin_method_describe(method)->stability);
    }
    fprintf(output(), "%-*s  order  %-*s  takes\n", name_width, "method", stability_width, "stability");
    for (bilin_method method = 0; method < BILIN_METHOD_COUNT; method++) {
        const bilin_method_info *info = bilin_method_describe(method);
        fprintf(output(), "%-*s  %5d  %-*s  %s\n", name_width, info->name, info->order, stability_width,
                info->stability, info->takes);
    }
}

static ExitStatus run(const Arguments *arguments) {
    if (given(arguments, OPTION_PLOT)) /* its many panels do not fit a terminal */
        check(bilin_plot_methods(choose_canvas(arguments, 0), messages()));
    if (given(arguments, OPTION_JSON))
        write_json();
    else
        write_report();
    return EXIT_DONE;
}

const Command methods_command = {
    .name = "methods",
    .summary = "The methods, their order and their stability regions",
    .options = REPORT_OPTIONS | PLOT_OPTIONS,
    .examples = {"bilin methods", "bilin methods --plot methods.png"},
    .run = run,
};
