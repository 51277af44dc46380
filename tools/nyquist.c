#include "commands.h"
#include "csv.h"
#include "curves.h"
#include "json.h"
#include "margins.h"
#include "models.h"
#include "output.h"
#include "picture.h"
#include "report.h"

#include <math.h>

enum { FIGURE_ROWS = 7 };

static bool is_counted(const bilin_nyquist *nyquist) {
    return nyquist->open_loop_unstable >= 0 && nyquist->closed_loop_unstable >= 0;
}

static void write_members(const void *results, size_t index) {
    const bilin_nyquist *nyquist = ((const bilin_nyquist *const *)results)[index];
    json_string("verdict", bilin_verdict_name(nyquist->verdict));
    if (is_counted(nyquist))
        json_integer("encirclements", nyquist->encirclements);
    else
        json_null("encirclements");
    json_count("open_loop_unstable", nyquist->open_loop_unstable);
    json_count("closed_loop_unstable", nyquist->closed_loop_unstable);
    json_string("reason", nyquist->reason);
}

static void write_table(const Curves *curves, const bilin_nyquist *const *results) {
    write_label_header(curves);
    csv_headings("w,re,im,magnitude,phase");
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_nyquist *nyquist = results[index];
        for (size_t row = 0; row < nyquist->count; row++) {
            const double magnitude = nyquist->magnitude[row], angle = nyquist->phase[row] * M_PI / 180;
            const double radius = isfinite(magnitude) ? magnitude : NAN;
            const double cells[] = {nyquist->w[row], radius * cos(angle), radius * sin(angle), magnitude,
                                    nyquist->phase[row]};
            csv_text(curves->labels[index]);
            csv_numbers(cells, COUNT_OF(cells));
        }
    }
}

static void write_report(const bilin_nyquist *nyquist) {
    report_line("closed loop", "%s", bilin_verdict_name(nyquist->verdict));
    if (is_counted(nyquist))
        report_line("encirclements", "N = %ld, clockwise about -1", nyquist->encirclements);
    report_line("unstable poles", "P = %s in the open loop, Z = %s in the closed loop",
                count_text(nyquist->open_loop_unstable), count_text(nyquist->closed_loop_unstable));
    if (nyquist->margins)
        report_gain_and_phase_margins(nyquist->margins);
    report_prose("reason", nyquist->reason);
}

static ExitStatus run(const Arguments *arguments) {
    require_step_for_sampling(arguments);
    const Curves *curves = read_curves(arguments);
    const bilin_nyquist **results = allocate(curves->count, sizeof(const bilin_nyquist *));
    ExitStatus status = EXIT_DONE;
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_model *loop = loop_gain(arguments, curves->models[index]);
        bilin_nyquist *nyquist;
        set_subject(curves->labels[index]);
        check(bilin_find_nyquist(loop, &curves->samplings[index], &nyquist, messages()));
        set_subject(NULL);
        keep(nyquist);
        results[index] = nyquist;
        if (status == EXIT_DONE)
            status = status_of_deciding(nyquist->verdict);
    }

    const bilin_canvas *canvas = choose_canvas(arguments, FIGURE_ROWS);
    if (canvas)
        check_drawing(canvas, bilin_plot_nyquist(results, labels_to_draw(curves), curves->count, canvas, messages()));
    if (given(arguments, OPTION_JSON)) {
        write_curves_json(curves, write_members, results);
    } else if (output_is_named()) {
        write_table(curves, results);
    } else {
        for (size_t index = 0; index < curves->count; index++) {
            report_heading(curves->labels[index]);
            write_report(results[index]);
        }
    }
    return status;
}

const Command nyquist_command = {
    .name = "nyquist",
    .summary = "The Nyquist plot and count of a loop gain; with -o, the curve",
    .options = MODEL_OPTIONS | SAMPLING_OPTIONS | PLOT_OPTIONS | TAKES(WITH) | TAKES(AS_LOOP) | TAKES(FROM) |
               TAKES(TO) | TAKES(BREAK),
    .examples = {"bilin nyquist '2*exp(-0.2s)/(s-1)'", "bilin nyquist 'K/(s*(s+1)^2)' --set K=1,3 --plot nyquist.png"},
    .run = run,
};
