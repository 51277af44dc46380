#include "commands.h"
#include "json.h"
#include "models.h"
#include "picture.h"
#include "report.h"
#include "sampling.h"
#include "values.h"

/* Roots are good to 1e-9. */
enum { DIGITS = 10 };

enum { FIGURE_ROWS = 5 };

static void write_json(const bilin_roots *roots) {
    json_open_object(NULL);
    json_complexes("roots", roots->roots, roots->count);
    json_string("plane", roots->discrete ? "z" : "s");
    json_bool("complete", roots->complete);
    json_close_object();
}

static ExitStatus run(const Arguments *arguments) {
    require_step_for_sampling(arguments);
    const bilin_sampling sampling = read_sampling(arguments);
    const size_t count = count_option(arguments, OPTION_ROOT_COUNT);
    bilin_roots *roots;
    check(bilin_find_roots(read_model(arguments), &sampling, count, &roots, messages()));
    keep(roots);

    const bilin_canvas *canvas = choose_canvas(arguments, FIGURE_ROWS);
    if (canvas && (canvas->path || roots->count > 0))
        check_drawing(canvas, bilin_plot_roots(roots, canvas, messages()));
    if (given(arguments, OPTION_JSON))
        write_json(roots);
    else
        report_roots(roots->discrete ? "poles in z" : "poles", roots->roots, roots->count, DIGITS);
    return roots->complete ? EXIT_DONE : EXIT_NOT_COMPUTED;
}

const Command roots_command = {
    .name = "roots",
    .summary = "The rightmost poles, and a pole map",
    .options = MODEL_OPTIONS | SAMPLING_OPTIONS | PLOT_OPTIONS | TAKES(ROOT_COUNT),
    .examples = {"bilin roots 'feedback(2*exp(-s)/(s+1))' --count 8", "bilin roots '1/cosh(sqrt(s))' --plot poles.svg"},
    .run = run,
};
