#include "commands.h"
#include "json.h"
#include "listing.h"
#include "models.h"
#include "output.h"
#include "report.h"
#include "sampling.h"
#include "values.h"

/* In the order of bilin_form, from BILIN_FORM_TF. */
static const char *const form_names[] = {"tf", "sos", "parallel", "zpk", "ss", "weights"};

static bilin_form read_form(const Arguments *arguments) {
    if (!given(arguments, OPTION_FORM))
        return given(arguments, OPTION_TERMS) ? BILIN_FORM_WEIGHTS : BILIN_FORM_DEFAULT;
    const size_t index = read_choice(OPTION_FORM, value_of(arguments, OPTION_FORM), form_names, COUNT_OF(form_names));
    const bilin_form form = (bilin_form)(BILIN_FORM_TF + index);
    if (form != BILIN_FORM_WEIGHTS && given(arguments, OPTION_TERMS))
        fail(EXIT_REFUSED, "--terms applies to --form weights alone");
    return form;
}

static void write_ratio_members(const bilin_ratio *ratio) {
    json_numbers("b", ratio->b, ratio->b_count);
    json_numbers("a", ratio->a, ratio->a_count);
}

static void write_sections(const bilin_coefficients *model) {
    json_open_list("sos");
    for (const bilin_ratio *ratio = model->ratios; ratio < model->ratios + model->ratio_count; ratio++) {
        const double row[] = {ratio->b[0], ratio->b[1], ratio->b[2], ratio->a[0], ratio->a[1], ratio->a[2]};
        json_numbers(NULL, row, COUNT_OF(row));
    }
    json_close_list();
}

static void write_terms(const bilin_coefficients *model) {
    json_open_list("terms");
    for (size_t index = 0; index < model->ratio_count; index++) {
        json_open_object(NULL);
        write_ratio_members(&model->ratios[index]);
        json_close_object();
    }
    json_close_list();
}

static void write_matrix(const char *key, const double *entries, size_t rows, size_t columns) {
    json_open_list(key);
    for (size_t row = 0; row < rows; row++)
        json_numbers(NULL, columns ? entries + row * columns : NULL, columns);
    json_close_list();
}

static void write_form_members(const bilin_coefficients *model) {
    switch (model->form) {
    case BILIN_FORM_TF:
        write_ratio_members(model->ratios);
        break;
    case BILIN_FORM_SOS:
        write_sections(model);
        break;
    case BILIN_FORM_PARALLEL:
        write_terms(model);
        break;
    case BILIN_FORM_ZPK:
        json_complexes("zeros", model->zeros, model->zero_count);
        json_complexes("poles", model->poles, model->pole_count);
        json_number("gain", model->gain);
        break;
    case BILIN_FORM_SS:
        write_matrix("A", model->A, model->state_count, model->state_count);
        write_matrix("B", model->B, model->state_count, 1);
        write_matrix("C", model->C, 1, model->state_count);
        write_matrix("D", &model->D, 1, 1);
        break;
    default:
        json_numbers("weights", model->weights, model->weight_count);
    }
}

static void write_json(const bilin_coefficients *model, const bilin_sampling *sampling) {
    json_open_object(NULL);
    json_string("form", form_names[model->form - BILIN_FORM_TF]);
    json_string("method", bilin_method_describe(sampling->method)->name);
    json_number("dt", model->period > 0 ? model->period : sampling->step);
    write_form_members(model);
    json_number("rounding_error", model->error);
    json_close_object();
}

/* CSV even on a terminal, since coefficients are always shown in full. */
static void write_weights(const bilin_coefficients *model) {
    fputs("n,weight\n", output());
    for (size_t index = 0; index < model->weight_count; index++) {
        char digits[BILIN_NUMBER_SIZE];
        fprintf(output(), "%zu,%s\n", index, bilin_format_number(model->weights[index], digits));
    }
}

static const char *sampling_text(const Arguments *arguments, const bilin_sampling *sampling) {
    const char *text =
        format_text("by %s at dt = %s", bilin_method_describe(sampling->method)->name, exact_text(sampling->step));
    if (sampling->prewarp > 0)
        text = format_text("%s, prewarped at %g rad/s", text, sampling->prewarp);
    if (given(arguments, OPTION_DELAY))
        text = format_text("%s, delays by %s", text, value_of(arguments, OPTION_DELAY));
    return text;
}

static ExitStatus run(const Arguments *arguments) {
    const bilin_sampling sampling = read_sampling(arguments);
    const bilin_form form = read_form(arguments);
    const size_t terms = count_option(arguments, OPTION_TERMS);
    const bilin_model *model = read_model(arguments);

    bilin_coefficients *coefficients;
    check(bilin_discretize(model, &sampling, form, terms, &coefficients, messages()));
    keep(coefficients);
    if (given(arguments, OPTION_JSON)) {
        write_json(coefficients, &sampling);
    } else if (coefficients->form == BILIN_FORM_WEIGHTS) {
        write_weights(coefficients);
    } else {
        fprintf(output(), "// %s, %s\n", subject_title(arguments),
                coefficients->period > 0
                    ? format_text("exact at its samples, dt = %s", exact_text(coefficients->period))
                    : sampling_text(arguments, &sampling));
        write_listing(coefficients);
    }
    return EXIT_DONE;
}

const Command c2d_command = {
    .name = "c2d",
    .summary = "The discrete model: a difference equation, sections or weights",
    .options = MODEL_OPTIONS | TAKES(FROM) | TAKES(TO) | SAMPLING_OPTIONS | TAKES(FORM) | TAKES(TERMS),
    .examples = {"bilin c2d '1/(s^2+0.3s+1)' --dt 0.1",
                 "bilin c2d '(s^2+314^2)/(s^2+60s+314^2)' --dt 1ms --prewarp 50Hz --form sos",
                 "bilin c2d '1/sqrt(s)' --dt 0.1 --terms 8"},
    .run = run,
};
