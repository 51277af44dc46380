/* The entry points of bilin/model.h. */
#include "algebra/fractions.h"
#include "api/subject.h"
#include "base/argument.h"
#include "base/encoding.h"
#include "linear/system.h"
#include "model/atom.h"
#include "model/evaluate.h"
#include "model/formula.h"
#include "model/series.h"

#include <math.h>
#include <string.h>

/* The longest model file, in bytes. */
enum { SOURCE_LIMIT = 64 << 20 };

/* The digits of a formula that is there to be read. */
enum { FORMULA_DIGITS = 6 };

const bilin_complex *result_complexes(Scope *scope, const double complex *values, size_t count) {
    bilin_complex *copy = result_copy(scope, NULL, count, sizeof *copy);
    for (size_t i = 0; i < count; i++)
        copy[i] = (bilin_complex){creal(values[i]) + 0.0, cimag(values[i]) + 0.0};
    return copy;
}

static const char *copy_of(Scope *scope, const char *text, const char *what) {
    check_not_null(scope, text, what);
    return scope_copy(scope, text, strlen(text) + 1, 1);
}

static bilin_source *keep_source(Scope *scope, const char *text, const char *path) {
    const Source *parsed = source_parse(scope, text, path);
    bilin_source *source = result_start(scope, sizeof *source);
    source->source = parsed;
    result_keep_all(scope);
    return source;
}

bilin_status bilin_source_parse(const char *text, bilin_source **source, bilin_report *report) {
    Scope scope;
    *source = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *source = keep_source(&scope, copy_of(&scope, text, "text"), NULL);
    return scope_close(&scope);
}

bilin_status bilin_source_read(const char *path, bilin_source **source, bilin_report *report) {
    Scope scope;
    *source = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *source = keep_source(&scope, text_read_file(&scope, path, SOURCE_LIMIT), copy_of(&scope, path, "path"));
    return scope_close(&scope);
}

/* `reading` is NULL for a model that was not read from text. */
static bilin_model *keep_model(const Algebra *algebra, const Block *block, const char *reading) {
    Scope *scope = algebra->scope;
    bilin_model *model = result_start(scope, sizeof *model);
    *model = (bilin_model){*algebra, block, .reading = result_text(scope, reading != NULL ? reading : "")};
    model->algebra.scope = NULL;
    result_keep_all(scope);
    return model;
}

static const char *kept_name(Scope *scope, const char *name) {
    return name != NULL ? result_text(scope, name) : NULL;
}

static bilin_model *build(Scope *scope, const Source *source, const bilin_choices *choices) {
    const Script *script = script_prepare(scope, source, choices, NULL, 0);
    Algebra algebra = algebra_start(scope, NULL);
    const bilin_model built = model_of_script(&algebra, script, NULL);
    if (built.network == NULL && choices != NULL) {
        port_find(scope, &(Port){"u", 0}, 1, choices->from, "input");
        port_find(scope, &(Port){"y", 0}, 1, choices->to, "output");
    }
    bilin_model *model = keep_model(&algebra, built.block, script_reading(scope, script));
    model->network = built.network;
    if (choices != NULL) {
        model->from = kept_name(scope, choices->from);
        model->to = kept_name(scope, choices->to);
        model->break_at = kept_name(scope, choices->break_at);
    }
    return model;
}

bilin_status bilin_model_build(const bilin_source *source, const bilin_choices *choices, bilin_model **model,
                               bilin_report *report) {
    Scope scope;
    *model = NULL;
    if (SCOPE_ENTER(&scope, report) == 0) {
        check_not_null(&scope, source, "source");
        *model = build(&scope, source->source, choices);
    }
    return scope_close(&scope);
}

bilin_status bilin_model_parse(const char *text, bilin_model **model, bilin_report *report) {
    Scope scope;
    *model = NULL;
    if (SCOPE_ENTER(&scope, report) == 0) {
        check_not_null(&scope, text, "text");
        *model = build(&scope, source_parse(&scope, text, NULL), NULL);
    }
    return scope_close(&scope);
}

static const Block *import_transfer(Algebra *algebra, const bilin_model *model) {
    Algebra own = model_algebra(algebra->scope, model);
    return block_import(algebra, model_transfer(&own, model));
}

static bilin_model *join(Scope *scope, const bilin_model *first, bilin_junction junction, const bilin_model *second) {
    if ((size_t)junction > BILIN_POSITIVE_FEEDBACK)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no junction number %d", (int)junction);
    Algebra algebra = algebra_start(scope, NULL);
    const Block *parts[2] = {import_transfer(&algebra, first), NULL};
    parts[1] = second != NULL ? import_transfer(&algebra, second) : block_leaf(&algebra, form_constant(&algebra, 1));
    const Block *block = junction == BILIN_SERIES ? block_product(&algebra, parts, 2)
                         : junction == BILIN_PARALLEL
                             ? block_sum(&algebra, parts, 2)
                             : block_feedback(&algebra, parts[0], parts[1], junction == BILIN_FEEDBACK ? -1 : 1);
    return keep_model(&algebra, block, NULL);
}

bilin_status bilin_model_join(const bilin_model *first, bilin_junction junction, const bilin_model *second,
                              bilin_model **model, bilin_report *report) {
    Scope scope;
    *model = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *model = join(&scope, first, junction, second);
    return scope_close(&scope);
}

static bilin_model *open_network(Scope *scope, const bilin_model *model) {
    Algebra own = model_algebra(scope, model), algebra = algebra_start(scope, NULL);
    const Network *opened = network_loop_gain(&own, model->network, model->break_at, model->from, model->to);
    const Network *network = network_import(&algebra, opened);
    bilin_model *loop = keep_model(&algebra, NULL, model->reading);
    loop->network = network;
    loop->opened = true;
    return loop;
}

static bilin_model *gain_of_loop(Scope *scope, const bilin_model *model) {
    check_not_null(scope, model, "model");
    if (model->network != NULL)
        return open_network(scope, model);
    if (model->break_at != NULL)
        scope_fail(scope, BILIN_BAD_INPUT,
                   "--break names a signal of a diagram, and this model is a transfer function");
    Algebra algebra = algebra_start(scope, NULL);
    const Block *block = model->block;
    if (!block->literal)
        return keep_model(&algebra, block_import(&algebra, block), model->reading);
    const Block *parts[3] = {block_import(&algebra, block->parts[0]), block_import(&algebra, block->parts[1]),
                             block_leaf(&algebra, form_constant(&algebra, -block->sign))};
    scope_note(scope, "the model is feedback(G, H), so its loop gain %sG*H is taken", block->sign > 0 ? "-" : "");
    return keep_model(&algebra, block_product(&algebra, parts, 3), NULL);
}

bilin_status bilin_model_loop_gain(const bilin_model *model, bilin_model **loop, bilin_report *report) {
    Scope scope;
    *loop = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *loop = gain_of_loop(&scope, model);
    return scope_close(&scope);
}

static void evaluate(Scope *scope, const bilin_model *model, const bilin_complex *s, size_t count,
                     bilin_complex *values) {
    Algebra algebra = model_algebra(scope, model);
    Evaluator *evaluator = evaluator_new(scope, model_transfer(&algebra, model)->form);
    for (size_t i = 0; i < count; i++) {
        const double complex value = evaluator_value(evaluator, CMPLX(s[i].re, s[i].im));
        values[i] = (bilin_complex){creal(value), cimag(value)};
    }
}

bilin_status bilin_model_evaluate(const bilin_model *model, const bilin_complex *s, size_t count, bilin_complex *values,
                                  bilin_report *report) {
    Scope scope;
    if (SCOPE_ENTER(&scope, report) == 0)
        evaluate(&scope, model, s, count, values);
    return scope_close(&scope);
}

static void describe_fractions(Scope *scope, Rational rational, bilin_description *description) {
    const Fractions fractions = rational_fractions(scope, rational);
    bilin_fraction *list = result_copy(scope, NULL, 2 * fractions.count, sizeof *list);
    for (const Fraction *f = fractions.items; f < fractions.items + fractions.count; f++)
        for (int side = 1; side >= (cimag(f->pole) == 0 ? 1 : -1); side -= 2)
            list[description->fraction_count++] =
                (bilin_fraction){{creal(f->pole) + 0.0, side * cimag(f->pole)},
                                 {(double)creall(f->residue), side * (double)cimagl(f->residue) + 0.0},
                                 f->power};
    description->fractions = list;
    description->polynomial_count = fractions.polynomial_count;
    description->polynomial = result_copy(scope, fractions.polynomial, fractions.polynomial_count, sizeof(double));
}

typedef struct Inquiry {
    Algebra algebra;
    const bilin_model *model;
    const Form *form;
} Inquiry;

static void find_transfer(void *data) {
    Inquiry *inquiry = data;
    inquiry->form = model_transfer(&inquiry->algebra, inquiry->model)->form;
}

/* NULL, with the cause in the scope's message, for a sound network that has no transfer function to show. */
static const Form *form_to_describe(Scope *scope, const bilin_model *model) {
    Inquiry inquiry = {model_algebra(scope, model), model, NULL};
    const bilin_status status = scope_attempt(scope, find_transfer, &inquiry);
    if (status == BILIN_BAD_INPUT && model->network->inputs.count > 0 && !network_is_sampled(model->network))
        scope_fail(scope, status, "%s", scope->message);
    return inquiry.form;
}

static bilin_description *describe(Scope *scope, const bilin_model *model) {
    const Form *form = form_to_describe(scope, model);
    bilin_description *description = result_start(scope, sizeof *description);
    if (form == NULL) {
        *description = (bilin_description){.reading = result_text(scope, model->reading),
                                           .formula = "",
                                           .gain = NAN,
                                           .dc_gain = NAN,
                                           .obstacle = result_text(scope, scope->message)};
        return description;
    }
    description->formula = result_text(scope, form_text(scope, form, FORMULA_DIGITS));
    description->reading = model->reading[0] != '\0' ? result_text(scope, model->reading) : description->formula;
    description->rational = form_is_rational(form);
    description->gain = (double)form->rational.gain;
    description->dc_gain = form_dc_gain(scope, form);

    Root *whole = NEW(scope, Root, form->rational.count);
    Rational factor = {.gain = form->rational.gain, .roots = whole};
    for (size_t k = 0; k < form->rational.count; k++) {
        const Root *root = &form->rational.roots[k];
        if (is_whole(root->power) && (!root->branch || form->count == 0))
            whole[factor.count++] = *root;
    }
    double complex *roots = NULL;
    description->pole_count = rational_list(scope, factor, -1, &roots);
    description->poles = result_complexes(scope, roots, description->pole_count);
    description->zero_count = rational_list(scope, factor, 1, &roots);
    description->zeros = result_complexes(scope, roots, description->zero_count);
    double *delays = NULL;
    description->delay_count = form_delays(scope, form, &delays);
    description->delays = result_copy(scope, delays, description->delay_count, sizeof(double));
    describe_fractions(scope, factor, description);
    return description;
}

bilin_status bilin_model_describe(const bilin_model *model, bilin_description **description, bilin_report *report) {
    Scope scope;
    *description = NULL;
    if (SCOPE_ENTER(&scope, report) == 0)
        *description = describe(&scope, model);
    return scope_close(&scope);
}
