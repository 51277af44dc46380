#include "margins.h"

#include "commands.h"
#include "json.h"
#include "models.h"
#include "report.h"
#include "sampling.h"

#include <math.h>

/* A delay crosses -180 degrees without end; the JSON has all that were found. */
enum { MOST_LISTED = 6 };

static void write_crossovers(const char *frequency_key, const char *margin_key, const bilin_crossover *crossovers,
                             size_t count) {
    json_open_list(frequency_key);
    for (size_t index = 0; index < count; index++)
        json_number(NULL, crossovers[index].w);
    json_close_list();
    json_open_list(margin_key);
    for (size_t index = 0; index < count; index++)
        json_number(NULL, crossovers[index].margin);
    json_close_list();
}

static void write_json(const bilin_margins *margins) {
    json_open_object(NULL);
    json_string("verdict", bilin_verdict_name(margins->verdict));
    json_number("gain_margin", margins->gain_margin);
    json_number("gain_margin_w", margins->gain_margin_w);
    json_number("phase_margin", margins->phase_margin);
    json_number("phase_margin_w", margins->phase_margin_w);
    json_number("delay_margin", margins->delay_margin);
    if (margins->verdict == BILIN_STABLE)
        json_numbers("gain_range", margins->gain_range, 2);
    else
        json_null("gain_range");
    json_number("peak_sensitivity", margins->peak_sensitivity);
    json_number("peak_sensitivity_w", margins->peak_sensitivity_w);
    json_number("disk_margin", margins->disk_margin);
    write_crossovers("gain_crossovers", "phase_margins", margins->gain_crossovers, margins->gain_crossover_count);
    write_crossovers("phase_crossovers", "gain_margins", margins->phase_crossovers, margins->phase_crossover_count);
    json_close_object();
}

static const char *ratio_text(double ratio) {
    return isnormal(ratio) ? format_text("%.6g (%.4g dB)", ratio, 20 * log10(ratio)) : figure_text(ratio);
}

static const char *angle_text(double degrees) {
    return isfinite(degrees) ? format_text("%.6g degrees", degrees) : figure_text(degrees);
}

static const char *place_text(double w) {
    if (isinf(w))
        return " at infinite frequency";
    return isnan(w) ? "" : format_text(" at %.6g rad/s", w);
}

void report_gain_and_phase_margins(const bilin_margins *margins) {
    report_line("gain margin", "%s%s", ratio_text(margins->gain_margin), place_text(margins->gain_margin_w));
    report_line("phase margin", "%s%s", angle_text(margins->phase_margin), place_text(margins->phase_margin_w));
}

/* One crossover has been shown already, as the margin. */
static void report_crossovers(const char *label, const bilin_crossover *crossovers, size_t count,
                              const char *(*margin_text)(double)) {
    if (count < 2)
        return;
    for (size_t index = 0; index < count && index < MOST_LISTED; index++)
        report_line(index ? "" : label, "%.6g rad/s, margin %s", crossovers[index].w,
                    margin_text(crossovers[index].margin));
    if (count > MOST_LISTED)
        report_line("", "and %zu more", count - MOST_LISTED);
}

static void write_report(const bilin_margins *margins) {
    report_line("closed loop", "%s", bilin_verdict_name(margins->verdict));
    report_gain_and_phase_margins(margins);
    if (margins->verdict == BILIN_STABLE) {
        report_line("delay margin", "%s", figure_text(margins->delay_margin));
        report_line("gain range", "%s to %s", figure_text(margins->gain_range[0]), figure_text(margins->gain_range[1]));
    }
    report_line("peak sensitivity", "%s%s", ratio_text(margins->peak_sensitivity),
                place_text(margins->peak_sensitivity_w));
    report_line("disk margin", "%s", figure_text(margins->disk_margin));
    report_crossovers("gain crossovers", margins->gain_crossovers, margins->gain_crossover_count, angle_text);
    report_crossovers("phase crossovers", margins->phase_crossovers, margins->phase_crossover_count, ratio_text);
}

static ExitStatus run(const Arguments *arguments) {
    require_step_for_sampling(arguments);
    const bilin_sampling sampling = read_sampling(arguments);
    bilin_margins *margins;
    check(bilin_find_margins(loop_gain(arguments, read_model(arguments)), &sampling, &margins, messages()));
    keep(margins);
    if (given(arguments, OPTION_JSON))
        write_json(margins);
    else
        write_report(margins);
    return status_of_deciding(margins->verdict);
}

const Command margins_command = {
    .name = "margins",
    .summary = "Gain, phase, delay and disk margins of a loop gain",
    .options = MODEL_OPTIONS | SAMPLING_OPTIONS | TAKES(AS_LOOP) | TAKES(FROM) | TAKES(TO) | TAKES(BREAK),
    .examples = {"bilin margins 'pid(1, 0.5, 0)*exp(-0.5s)/(s+1)'",
                 "bilin margins '2/(s*(s+1)(s+2))' --dt 0.05 --method zoh --json"},
    .run = run,
};
