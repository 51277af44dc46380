#include "band.h"
#include "commands.h"
#include "csv.h"
#include "curves.h"
#include "json.h"
#include "picture.h"
#include "report.h"
#include "values.h"

#include <math.h>
#include <stdlib.h>

enum { FIGURE_ROWS = 4 };

/* A gain whose slope, in dB a decade, is below this is so near its value at 0 that the bandwidth has three digits. */
static const double LEVEL_SLOPE = 0.02;

static bilin_frequencies read_frequencies(const Arguments *arguments) {
    refuse_together(arguments, OPTION_BAND, OPTION_AT_FREQUENCIES);
    bilin_frequencies frequencies = {0};
    frequencies.at = list_option(arguments, OPTION_AT_FREQUENCIES, FREQUENCY, &frequencies.count);
    for (size_t index = 0; index < frequencies.count; index++)
        if (frequencies.at[index] < 0)
            refuse_value(OPTION_AT_FREQUENCIES, value_of(arguments, OPTION_AT_FREQUENCIES), "a frequency is negative");
    read_band(arguments, &frequencies.low, &frequencies.high);
    return frequencies;
}

static const bilin_bode *find_bode(const bilin_model *model, const bilin_sampling *sampling,
                                   const bilin_frequencies *frequencies) {
    bilin_bode *bode;
    check(bilin_find_bode(model, sampling, frequencies, &bode, messages()));
    keep(bode);
    return bode;
}

/* The band that holds those that the curves would get on their own. */
static bilin_frequencies shared_band(const Curves *curves) {
    bilin_frequencies band = {.low = INFINITY};
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_bode *bode = find_bode(curves->models[index], &curves->samplings[index], NULL);
        band.low = fmin(band.low, bode->w[0]);
        band.high = fmax(band.high, bode->w[bode->count - 1]);
    }
    return band;
}

/* A discrete response mirrors itself above the Nyquist frequency, so a band that was not asked for stops there. */
static bilin_frequencies below_nyquist(bilin_frequencies band, double step) {
    if (step > 0)
        band.high = fmin(band.high, M_PI / step);
    return band;
}

/* Each model that is shown only as discrete has its continuous response drawn under it, so that warping can be seen. */
static void draw(const Curves *curves, const bilin_bode *const *results, bilin_frequencies frequencies,
                 const bilin_canvas *canvas) {
    const bilin_bode *drawn[2 * MOST_CURVES];
    const char *labels[2 * MOST_CURVES];
    size_t count = 0;
    bool any_continuous = false;
    for (size_t index = 0; index < curves->count; index++)
        any_continuous = any_continuous || curves->samplings[index].step == 0;
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_sampling *sampling = &curves->samplings[index];
        if (!any_continuous && (index == 0 || curves->models[index] != curves->models[index - 1])) {
            if (!frequencies.at && frequencies.high == 0)
                frequencies =
                    (bilin_frequencies){.low = results[0]->w[0], .high = results[0]->w[results[0]->count - 1]};
            drawn[count] = find_bode(curves->models[index], NULL, &frequencies);
            labels[count++] = join_labels(curves->model_labels[index], "continuous");
        }
        drawn[count] = results[index];
        labels[count++] = curves->labels[index]
                              ? curves->labels[index]
                              : format_text("%s, dt=%g", bilin_method_describe(sampling->method)->name, sampling->step);
    }
    check_drawing(canvas, bilin_plot_bode(drawn, count > 1 ? labels : NULL, count, canvas, messages()));
}

static void write_members(const void *results, size_t index) {
    const bilin_bode *bode = ((const bilin_bode *const *)results)[index];
    json_numbers("w", bode->w, bode->count);
    json_numbers("re", bode->re, bode->count);
    json_numbers("im", bode->im, bode->count);
    json_numbers("db", bode->db, bode->count);
    json_numbers("phase", bode->phase, bode->count);
}

static void write_table(const Curves *curves, const bilin_bode *const *results) {
    write_label_header(curves);
    csv_headings("w,re,im,db,phase");
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_bode *bode = results[index];
        for (size_t row = 0; row < bode->count; row++) {
            const double cells[] = {bode->w[row], bode->re[row], bode->im[row], bode->db[row], bode->phase[row]};
            csv_text(curves->labels[index]);
            csv_numbers(cells, COUNT_OF(cells));
        }
    }
}

static const char *frequency_text(double w, int digits, bool hertz) {
    const char *rounded = format_text("%.*g", digits, hertz ? w / (2 * M_PI) : w);
    return format_text("%g %s", strtod(rounded, NULL), hertz ? "Hz" : "rad/s");
}

static void report_point(const char *label, const bilin_bode *bode, size_t row, bool hertz) {
    report_line(label, "%.4g dB, %.4g degrees at %s", bode->db[row], bode->phase[row],
                frequency_text(bode->w[row], 6, hertz));
}

/* Where a gain that starts level first falls to half its power. */
static void report_bandwidth(const bilin_bode *bode, bool hertz) {
    const double *w = bode->w, *db = bode->db, level = db[0] - 10 * log10(2);
    if (bode->count < 2 || !(fabs(db[1] - db[0]) < LEVEL_SLOPE * log10(w[1] / w[0])))
        return;
    for (size_t row = 1; row < bode->count; row++)
        if (db[row] <= level) {
            const double share = (db[row - 1] - level) / (db[row - 1] - db[row]);
            report_line("bandwidth", "%s, 3 dB below the low end",
                        frequency_text(w[row - 1] * pow(w[row] / w[row - 1], share), 3, hertz));
            return;
        }
}

static void report_figures(const bilin_bode *bode, bool hertz) {
    size_t peak = 0;
    const size_t last = bode->count - 1;
    for (size_t row = 1; row <= last; row++)
        peak = bode->db[row] > bode->db[peak] ? row : peak;
    report_point("low end", bode, 0, hertz);
    if (peak != 0 && peak != last)
        report_point("peak", bode, peak, hertz);
    report_bandwidth(bode, hertz);
    report_point("high end", bode, last, hertz);
}

static ExitStatus run(const Arguments *arguments) {
    require_step_for_sampling(arguments);
    bilin_frequencies frequencies = read_frequencies(arguments);
    const Curves *curves = read_curves(arguments);
    const bool sharing = curves->count > 1 && !frequencies.at && frequencies.high == 0;
    if (sharing)
        frequencies = shared_band(curves);

    const bilin_bode **results = allocate(curves->count, sizeof(const bilin_bode *));
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_sampling *sampling = &curves->samplings[index];
        const bilin_frequencies own = sharing ? below_nyquist(frequencies, sampling->step) : frequencies;
        set_subject(curves->labels[index]);
        results[index] = find_bode(curves->models[index], sampling, &own);
    }
    set_subject(NULL);

    const bilin_canvas *canvas = choose_canvas(arguments, FIGURE_ROWS);
    if (canvas)
        draw(curves, results, frequencies, canvas);
    if (given(arguments, OPTION_JSON)) {
        write_curves_json(curves, write_members, results);
    } else if (is_for_reading(arguments) && !frequencies.at) {
        for (size_t index = 0; index < curves->count; index++) {
            report_heading(curves->labels[index]);
            report_figures(results[index], speaks_hertz(arguments));
        }
    } else {
        write_table(curves, results);
    }
    return EXIT_DONE;
}

const Command bode_command = {
    .name = "bode",
    .summary = "The frequency response, with its true phase",
    .options = MODEL_OPTIONS | TAKES(FROM) | TAKES(TO) | SAMPLING_OPTIONS | PLOT_OPTIONS | TAKES(WITH) | TAKES(BAND) |
               TAKES(AT_FREQUENCIES),
    .examples = {"bilin bode 'exp(-0.2s)/(s^2+0.1s+1)'", "bilin bode '1/(s/1000+1)' --at 50Hz,1kHz",
                 "bilin bode '100/(s^2+s+100)' --dt 0.1 --plot warping.png"},
    .run = run,
};
