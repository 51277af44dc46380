#include "curves.h"

#include "csv.h"
#include "json.h"
#include "models.h"
#include "process.h"

/* What is read once from the command line, and the curves made from it so far. */
typedef struct Builder {
    const Samplings *samplings;
    bilin_choices signals;
    Words *settings; /* the values of each --set */
    size_t setting_count, combination_count;
    Curves *curves;
} Builder;

/* One value from each --set; the last varies fastest. `label` gets those that came from lists. */
static bilin_choices combination(const Builder *builder, size_t number, const char *of, const char **label) {
    const char **picked = allocate(builder->setting_count, sizeof *picked);
    *label = NULL;
    for (size_t index = builder->setting_count; index-- > 0;) {
        const Words *values = &builder->settings[index];
        picked[index] = values->items[number % values->count];
        number /= values->count;
        if (values->count > 1)
            *label = join_labels(picked[index], *label);
    }
    bilin_choices choices = builder->signals;
    choices.settings = picked;
    choices.setting_count = builder->setting_count;
    choices.of = of;
    return choices;
}

static void add_model(const Builder *builder, const bilin_model *model, const char *label) {
    Curves *curves = builder->curves;
    for (size_t index = 0; index < builder->samplings->count; index++) {
        limit_curves(curves->count + 1);
        curves->models[curves->count] = model;
        curves->samplings[curves->count] = builder->samplings->items[index];
        curves->model_labels[curves->count] = label;
        curves->labels[curves->count++] = join_labels(label, builder->samplings->labels[index]);
    }
}

static void add_combinations(const Builder *builder, const bilin_source *source, const char *of, const char *name) {
    for (size_t number = 0; number < builder->combination_count; number++) {
        const char *label;
        const bilin_choices choices = combination(builder, number, of, &label);
        add_model(builder, build_model(source, &choices), join_labels(name, label));
    }
}

static bool builds(const bilin_source *source, const bilin_choices *choices) {
    bilin_model *model;
    const bilin_status status = bilin_model_build(source, choices, &model, NULL);
    bilin_free(model);
    return status == BILIN_OK;
}

/* A model that is complete is taken as it stands. Otherwise it may be an expression over the first model's names, or
 * need the settings. */
static void add_comparison(const Builder *builder, const bilin_source *first, const char *word) {
    const bilin_source *source = read_source(word);
    const char *name = model_title(word), *label;
    const bilin_choices as_expression = combination(builder, 0, word, &label);
    if (builds(source, NULL))
        add_model(builder, build_model(source, NULL), name);
    else if (!names_a_file(word) && builds(first, &as_expression))
        add_combinations(builder, first, word, name);
    else
        add_combinations(builder, source, NULL, name);
}

const Curves *read_curves(const Arguments *arguments) {
    const Words *settings = &arguments->values[OPTION_SET], *others = &arguments->values[OPTION_WITH];
    Builder builder = {.samplings = read_samplings(arguments),
                       .signals = read_signal_choices(arguments),
                       .settings = allocate(settings->count, sizeof(Words)),
                       .setting_count = settings->count,
                       .combination_count = 1,
                       .curves = allocate(1, sizeof(Curves))};
    for (size_t index = 0; index < settings->count; index++) {
        builder.settings[index] = read_setting(settings->items[index]);
        builder.combination_count *= builder.settings[index].count;
        limit_curves(builder.combination_count);
    }

    const bilin_source *source = read_source(arguments->model);
    const char *of = value_of(arguments, OPTION_OF);
    add_combinations(&builder, source, of, others->count ? model_title(of ? of : arguments->model) : NULL);
    for (size_t index = 0; index < others->count; index++)
        add_comparison(&builder, source, others->items[index]);
    return builder.curves;
}

const char *const *labels_to_draw(const Curves *curves) {
    return curves->count > 1 ? curves->labels : NULL;
}

void write_curves_json(const Curves *curves, void (*write_members)(const void *results, size_t index),
                       const void *results) {
    json_open_object(NULL);
    write_members(results, 0);
    if (curves->count > 1) {
        json_open_list("curves");
        for (size_t index = 0; index < curves->count; index++) {
            json_open_object(NULL);
            json_string("label", curves->labels[index]);
            write_members(results, index);
            json_close_object();
        }
        json_close_list();
    }
    json_close_object();
}

void write_label_header(const Curves *curves) {
    if (curves->count > 1)
        csv_text("curve");
}
