/* With the holds open, the continuous part from each hold to each sampler is converted by a zero-order hold. Tustin's
 * model of a controller is the controller itself, in w. Those two make a small discrete system of the held values. */
#include "linear/sampled.h"

#include "discrete/discretize.h"
#include "linear/determinant.h"
#include "linear/rows.h"

#include <math.h>

/* A pole and a zero that are one in theory are found this close, relatively: a double one splits by the square root
 * of rounding. About 0, the measure is the sampling rate. */
static const double TWINS = 1e-6, TWINS_AT_ORIGIN = 1e-7;

/* In a channel a pair that is left does no harm, so only one this close is taken out. */
static const double SURE_TWINS = 1e-10;

/* Beside the next mode, one this slow is at z = 1 but for rounding; up to TWINS_AT_ORIGIN it may be. */
static const double AT_ORIGIN = 1e-12;

/* Past this order, as behind a delay of very many samples, the modes are counted and not found one by one. */
enum { SOLVED_ORDER = 600 };

typedef LIST(size_t) Samplers; /* their equations */

typedef struct Conversion {
    const LinearSystem *system;
    const Form *form;
} Conversion;

static Samplers samplers_of(const LinearSystem *system) {
    Samplers samplers = {0};
    for (size_t i = 0; i < system->network->equations.count; i++)
        if (system->network->equations.items[i].kind == EQUATION_SAMPLED)
            PUSH(system->algebra->scope, samplers, i);
    return samplers;
}

static _Noreturn void refuse_plant(Scope *scope) {
    scope_fail(scope, BILIN_FAILED,
               "a sampled loop is analysed only on a proper rational plant, with delays that are in no continuous "
               "loop; put 'bilin fit' of the plant in its place, or simulate");
}

static _Noreturn void refuse_loop(Scope *scope) {
    scope_fail(scope, BILIN_BAD_INPUT, "the sampled loop has no solution: its gain is exactly -1");
}

static void convert(void *data) {
    Conversion *conversion = data;
    Algebra *algebra = conversion->system->algebra;
    const bilin_sampling hold = {.step = conversion->system->step, .method = BILIN_ZOH};
    conversion->form = discretize(algebra, block_leaf(algebra, conversion->form), &hold);
}

static const Form *held(const LinearSystem *system, const Form *form) {
    Scope *scope = system->algebra->scope;
    if (form_is_zero(form))
        return form;
    Conversion conversion = {system, form_reduced(system->algebra, form)};
    const bilin_status status = scope_attempt(scope, convert, &conversion);
    if (status == BILIN_BAD_INPUT)
        refuse_plant(scope);
    if (status != BILIN_OK)
        scope_fail(scope, status, "%s", scope->message);
    return form_reduced(system->algebra, conversion.form);
}

/* From a source to what a sampler reads, in s. */
static const Form *path_to_sampler(const LinearSystem *system, size_t source, size_t sampler) {
    const Term input = system->network->equations.items[sampler].terms[1];
    if (input.signal == NO_SIGNAL)
        return form_constant(system->algebra, 0);
    return form_scale(system->algebra, system_path(system, (Channel){source, input.signal}), input.coefficient);
}

/* (w + 2/h)^-degree, which makes a polynomial in w of that degree one in 1/z. */
static const Form *per_sample(const LinearSystem *system, double degree) {
    const Root root = {-2 / system->step, -degree, true};
    return form_rational(system->algebra, rational_product(system->algebra->scope, &(Rational){1, 1, &root, false}, 1));
}

/* A sampler's equation over the values of the sources, of which its own hold is number `own`. */
static FormRow sampler_row(const LinearSystem *system, const Samplers *sources, size_t own) {
    Algebra *algebra = system->algebra;
    const Equation *sampler = &system->network->equations.items[sources->items[own]];
    FormEntry sides[2] = {{0, form_constant(algebra, -sampler->terms[0].coefficient)}, {1, sampler->form}};
    const FormRow controller = cleared_row(algebra, sides, 2);
    const Form *scale = per_sample(system, row_growth(&controller));
    FormEntry *terms = NEW(algebra->scope, FormEntry, sources->count + 1);
    size_t count = 0;
    terms[count++] = (FormEntry){own, form_multiply(algebra, controller.items[0].form, scale)};
    for (size_t k = 0; k < sources->count && controller.count == 2; k++) {
        const Form *plant = held(system, path_to_sampler(system, sources->items[k], sources->items[own]));
        const Form *path = form_product(algebra, (const Form *[]){controller.items[1].form, scale, plant}, 3);
        terms[count++] = (FormEntry){k, form_reduced(algebra, path)};
    }
    return form_row_of(algebra, terms, count);
}

static void cancel_nearest(Root *roots, size_t count, Root *pole, double reach) {
    while (pole->power < 0) {
        Root *zero = NULL;
        double nearest = reach;
        for (Root *root = roots; root < roots + count; root++)
            if (root->power > 0 && root_width(root) >= root_width(pole) && cabs(root->at - pole->at) <= nearest) {
                nearest = cabs(root->at - pole->at);
                zero = root;
            }
        if (zero == NULL)
            return;
        if (root_width(zero) > root_width(pole))
            *zero = (Root){creal(zero->at), 2 * zero->power, zero->branch};
        const double shared = fmin(zero->power, -pole->power);
        zero->power -= shared;
        pole->power += shared;
    }
}

/* Paths that share a mode each bring its pole into a determinant, which has it once: zeros appear on the others. */
static const Form *cancel_twins(const LinearSystem *system, const Form *form, double share, double floor) {
    Scope *scope = system->algebra->scope;
    Rational rational = rational_reduce(scope, form->rational);
    Root *roots = scope_copy(scope, rational.roots, rational.count, sizeof(Root));
    for (Root *root = roots; root < roots + rational.count; root++)
        if (!root->branch)
            cancel_nearest(roots, rational.count, root, share * cabs(root->at) + floor);
    rational.roots = roots;
    return form_with_rational(system->algebra, form, rational_product(scope, &rational, 1));
}

/* The continuous modes p, each as 1 - exp(p h)/z. */
static const Form *sampled_modes(const LinearSystem *system) {
    Scope *scope = system->algebra->scope;
    const Form *continuous = system_determinant(system);
    if (!form_is_rational(continuous))
        refuse_plant(scope);
    Rational modes = continuous->rational;
    Root *images = NEW(scope, Root, modes.count);
    for (size_t k = 0; k < modes.count; k++) {
        const Root *root = &modes.roots[k];
        const double complex image = 2 / system->step * ctanh(root->at * system->step / 2);
        const bool merged = root_width(root) == 2 && cimag(image) == 0;
        images[k] = (Root){CMPLX(creal(image), fabs(cimag(image))), root->power * (merged ? 2 : 1), false};
    }
    modes = (Rational){1, modes.count, images, modes.doubtful};
    return form_multiply(system->algebra, form_rational(system->algebra, modes),
                         per_sample(system, rational_degree(modes)));
}

/* More integrators than the plant has directions leave modes at z = 1, which no rounding of the paths may move. */
static const Form *settle_slow_modes(const LinearSystem *system, const Form *form) {
    Rational rational = form->rational;
    Root *roots = scope_copy(system->algebra->scope, rational.roots, rational.count, sizeof(Root));
    double scale = 0;
    for (const Root *root = roots; root < roots + rational.count; root++)
        scale = root->power > 0 && cabs(root->at) * system->step < 1 ? fmax(scale, cabs(root->at)) : scale;
    for (Root *root = roots; root < roots + rational.count; root++) {
        const double size = cabs(root->at);
        if (size <= AT_ORIGIN * fmax(scale, AT_ORIGIN / TWINS_AT_ORIGIN / system->step))
            *root = (Root){0, root->power * root_width(root), root->branch};
        else if (creal(root->at) != 0)
            rational.doubtful |= size <= TWINS_AT_ORIGIN * scale || fabs(creal(root->at)) <= AT_ORIGIN * size;
    }
    rational.roots = roots;
    return form_with_rational(system->algebra, form, rational_product(system->algebra->scope, &rational, 1));
}

/* In 1/z a mode at z = 0 is no root at all, so a deadbeat loop would seem to lack it. */
static const Form *with_deadbeat_modes(const LinearSystem *system, const Form *form, double order) {
    if (!form_is_rational(form) || rational_degree(form->rational) != 0 || rational_order(form->rational, 1) >= order)
        return form;
    return form_multiply(system->algebra, form, per_sample(system, -order));
}

const Form *sampled_characteristic(const LinearSystem *system) {
    Algebra *algebra = system->algebra;
    const Form *modes = sampled_modes(system);
    const Samplers samplers = samplers_of(system);
    const bool several = samplers.count > 1;
    algebra->merge_limit = several ? SOLVED_ORDER : fmin(algebra->merge_limit, SOLVED_ORDER);
    const FormMatrix loop = form_matrix_new(algebra->scope, samplers.count);
    double order = rational_order(modes->rational, 1);
    for (size_t i = 0; i < samplers.count; i++) {
        loop.rows[i] = sampler_row(system, &samplers, i);
        order += rational_order(system->network->equations.items[samplers.items[i]].form->rational, -1);
    }
    const Form *closed = determinant(algebra, loop);
    if (form_is_zero(closed))
        refuse_loop(algebra->scope);
    const Form *form =
        cancel_twins(system, form_multiply(algebra, closed, modes), TWINS, TWINS_AT_ORIGIN / system->step);
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if (root->power < 0 && creal(root->at) >= 0)
            scope_fail(algebra->scope, BILIN_FAILED,
                       "rounding hides what the samplers do to a mode that is not stable and that several paths share");
    return with_deadbeat_modes(system, several ? settle_slow_modes(system, form) : form, order);
}

/* Whether the opened loop's input goes straight to the samplers, or its output comes straight from the holds. */
static bool is_digital_cut(const LinearSystem *system, const Samplers *samplers, Channel channel) {
    bool sampled = true, stepped = true;
    for (size_t k = 0; k < samplers->count; k++) {
        sampled &= form_is_constant(path_to_sampler(system, channel.source, samplers->items[k]));
        stepped &= form_is_constant(system_path(system, (Channel){samplers->items[k], channel.signal}));
    }
    return (sampled || stepped) && form_is_constant(system_path(system, channel));
}

/* A single loop has the same gain wherever it is opened. */
static const Form *gain_around(const LinearSystem *system, const Samplers *samplers, Channel channel) {
    Algebra *algebra = system->algebra;
    const size_t sampler = samplers->items[0];
    if (samplers->count > 1 || !form_is_zero(system_path(system, channel)) ||
        !form_is_zero(path_to_sampler(system, sampler, sampler)))
        scope_fail(algebra->scope, BILIN_FAILED,
                   "the loop is opened at a signal that varies between samples, where it has no gain in z; open it at "
                   "a sampled block's input or output, with --break");
    const Form *plant = form_multiply(algebra, system_path(system, (Channel){sampler, channel.signal}),
                                      path_to_sampler(system, channel.source, sampler));
    const Equation *equation = &system->network->equations.items[sampler];
    return form_multiply(algebra, held(system, plant),
                         form_scale(algebra, equation->form, 1 / equation->terms[0].coefficient));
}

const Form *sampled_channel(const LinearSystem *system, Channel channel, bool loop) {
    Algebra *algebra = system->algebra;
    Samplers sources = samplers_of(system);
    if (loop && sources.count > 0 && !is_digital_cut(system, &sources, channel))
        return gain_around(system, &sources, channel);
    algebra->merge_limit = sources.count > 1 ? SOLVED_ORDER : algebra->merge_limit;
    const size_t input = sources.count, output = input + 1;
    PUSH(algebra->scope, sources, channel.source);
    const FormMatrix matrix = form_matrix_new(algebra->scope, output + 1);
    FormEntry *terms = NEW(algebra->scope, FormEntry, output + 1);
    for (size_t k = 0; k < sources.count; k++) {
        matrix.rows[k] = k < input ? sampler_row(system, &sources, k)
                                   : form_row_of(algebra, &(FormEntry){input, form_constant(algebra, 1)}, 1);
        terms[k] = (FormEntry){k, held(system, system_path(system, (Channel){sources.items[k], channel.signal}))};
    }
    terms[output] = (FormEntry){output, form_constant(algebra, -1)};
    matrix.rows[output] = form_row_of(algebra, terms, output + 1);
    const Form *form =
        partition_of(algebra->scope, matrix).singular ? NULL : inverse_entry(algebra, matrix, input, output);
    if (form == NULL)
        refuse_loop(algebra->scope);
    return cancel_twins(system, form, SURE_TWINS, 0);
}
