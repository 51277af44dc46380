#include "commands.h"
#include "json.h"
#include "models.h"
#include "report.h"

#include <math.h>

enum { DIGITS = 6 };

/* A part of a residue this small beside the other is rounding. */
static const double ROUNDING = 1e-13;

static void write_json(const bilin_description *description) {
    json_open_object(NULL);
    json_string("reading", description->reading);
    if (description->obstacle)
        json_string("obstacle", description->obstacle);
    json_string("formula", description->formula);
    json_bool("rational", description->rational);
    json_complexes("poles", description->poles, description->pole_count);
    json_complexes("zeros", description->zeros, description->zero_count);
    json_number("gain", description->gain);
    json_number("dc_gain", description->dc_gain);
    json_numbers("delays", description->delays, description->delay_count);
    json_open_list("fractions");
    for (size_t index = 0; index < description->fraction_count; index++) {
        const bilin_fraction *fraction = &description->fractions[index];
        json_open_object(NULL);
        json_complex("pole", fraction->pole);
        json_count("power", fraction->power);
        json_complex("residue", fraction->residue);
        json_close_object();
    }
    json_close_list();
    json_numbers("polynomial", description->polynomial, description->polynomial_count);
    json_close_object();
}

/* " + 2j", " - 3", or nothing for zero. */
static const char *signed_term(double value, const char *factor) {
    return value == 0 ? "" : format_text(" %c %.*g%s", value < 0 ? '-' : '+', DIGITS, fabs(value), factor);
}

static const char *power_text(long power) {
    return power == 1 ? "" : format_text("^%ld", power);
}

static const char *residue_text(bilin_complex residue) {
    if (fabs(residue.im) <= ROUNDING * fabs(residue.re))
        return figure_text(residue.re);
    if (fabs(residue.re) <= ROUNDING * fabs(residue.im))
        return format_text("%.*gj", DIGITS, residue.im);
    return format_text("(%s)", complex_text(residue, DIGITS));
}

static const char *fraction_text(const bilin_fraction *fraction) {
    const bilin_complex pole = fraction->pole;
    const char *base = pole.re == 0 && pole.im == 0
                           ? "s"
                           : format_text("(s%s%s)", signed_term(-pole.re, ""), signed_term(-pole.im, "j"));
    return format_text("%s/%s%s", residue_text(fraction->residue), base, power_text(fraction->power));
}

static void report_fractions(const bilin_description *description) {
    const char *label = "partial fractions";
    for (size_t index = 0; index < description->polynomial_count; index++) {
        const long power = (long)(description->polynomial_count - 1 - index);
        if (description->polynomial[index] == 0)
            continue;
        report_line(label, "%.*g%s", DIGITS, description->polynomial[index],
                    power == 0 ? "" : format_text("*s%s", power_text(power)));
        label = "";
    }
    for (size_t index = 0; index < description->fraction_count; index++) {
        report_line(label, "%s", fraction_text(&description->fractions[index]));
        label = "";
    }
}

static void write_report(const bilin_description *description) {
    report_line("read as", "%s", description->reading);
    if (description->obstacle) {
        report_prose("not shown", description->obstacle);
        return;
    }
    report_line("model", "%s", description->formula);
    report_line("dc gain", "%s", isnan(description->dc_gain) ? "unknown" : figure_text(description->dc_gain));
    for (size_t index = 0; index < description->delay_count; index++)
        report_line(index == 0 ? "delays" : "", "%s", figure_text(description->delays[index]));
    if (!description->rational) {
        report_line("rational", "no; 'bilin roots' finds the poles of the whole model");
        if (description->pole_count + description->zero_count == 0)
            return;
        report_line("", "what follows is of its rational factor");
    }
    report_line("gain", "%s", figure_text(description->gain));
    report_roots("zeros", description->zeros, description->zero_count, DIGITS);
    report_roots("poles", description->poles, description->pole_count, DIGITS);
    report_fractions(description);
}

static ExitStatus run(const Arguments *arguments) {
    bilin_description *description;
    check(bilin_model_describe(read_model(arguments), &description, messages()));
    keep(description);
    if (given(arguments, OPTION_JSON))
        write_json(description);
    else
        write_report(description);
    return EXIT_DONE;
}

const Command show_command = {
    .name = "show",
    .summary = "How the model was read; its poles, zeros and partial fractions",
    .options = MODEL_OPTIONS | TAKES(FROM) | TAKES(TO),
    .examples = {"bilin show '10(s+1)/[(s+3)(s^2+2s+5)]'", "bilin show 'L = K/(s*(s+1))' --of 'feedback(L)' --set K=4"},
    .run = run,
};
