#include "simulation/lower.h"

#include "algebra/cascade.h"
#include "analysis/stability.h"
#include "discrete/discretize.h"
#include "model/asymptote.h"
#include "model/atom.h"
#include "simulation/staged.h"

#include <math.h>

/* One block is opened into no more terms than this. What is left of it is convolved as it is. */
enum { TERM_LIMIT = 400 };

typedef struct Opener {
    Network *network;
    const char *origin;
    size_t terms;
} Opener;

static Network *copy_without_blocks(Algebra *algebra, const Network *old) {
    Network *network = scope_copy(algebra->scope, old, 1, sizeof *old);
    network->algebra = algebra;
    network->signals.capacity = network->signals.count; /* a full list is copied before it is added to */
    network->equations.count = network->equations.capacity = 0;
    for (size_t i = 0; i < old->equations.count; i++)
        if (old->equations.items[i].kind != EQUATION_BLOCK)
            PUSH(algebra->scope, network->equations, old->equations.items[i]);
    return network;
}

static Term new_term(Network *network) {
    return (Term){network_add_signal(network, NULL), 1};
}

/* The roots moved into the left half-plane. */
static Rational mirrored(Scope *scope, Rational rational, double corner) {
    Root *roots = scope_copy(scope, rational.roots, rational.count, sizeof(Root));
    for (Root *root = roots; root < roots + rational.count; root++)
        *root = (Root){creal(root->at) != 0 ? CMPLX(-fabs(creal(root->at)), cimag(root->at)) : root->at - corner,
                       root->power, true};
    return rational_product(scope, &(Rational){1, rational.count, roots, false}, 1);
}

static bool is_removed_pole(const Root *root) {
    return root->power < 0 && root->branch && creal(root->at) > 0;
}

static const Factor *factor_to_open(Opener *opener, const Form *form) {
    Algebra *algebra = opener->network->algebra;
    for (size_t k = 0; k < form->rational.count; k++)
        if (is_removed_pole(&form->rational.roots[k])) /* apart from its remover, it would grow */
            return NULL;
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        if (factor->atom->kind == ATOM_SUM && is_whole(factor->power) &&
            opener->terms + factor->atom->count <= TERM_LIMIT &&
            (factor->atom->delayed ||
             (factor->power < 0 &&
              judge(algebra, form_of_atom(algebra, factor->atom, -1), 0, false).unstable_roots > 0)))
            return factor;
    return NULL;
}

/* An irrational block's unstable poles go into an all-pass block of their own. */
static void add_plain(Opener *opener, size_t output, const Form *form, Term input) {
    Algebra *algebra = opener->network->algebra;
    Root *roots = NEW(algebra->scope, Root, form->rational.count);
    Rational unstable = {.gain = 1, .roots = roots};
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if (root->power < 0 && !root->branch && creal(root->at) > 0 &&
            (form->count > 0 || !rational_is_whole(form->rational)))
            roots[unstable.count++] = *root;
    if (unstable.count > 0) {
        const Form *all_pass =
            form_rational(algebra, rational_divide(algebra->scope, unstable, mirrored(algebra->scope, unstable, 0)));
        const Term between = new_term(opener->network);
        network_add_block(opener->network, between.signal, all_pass, input, opener->origin);
        form = form_divide(algebra, form, all_pass);
        input = between;
    }
    network_add_block(opener->network, output, form, input, opener->origin);
}

static void open_block(Opener *opener, size_t output, const Form *form, Term input);

/* A sum is divided by a stable stand-in for its first term, so that every term is a proper and stable block. Its
 * inverse is the loop in which those blocks add up to the input. Returns the rest of the form. */
static const Form *open_sum(Opener *opener, const Form *form, const Factor *factor, Term input, Term output) {
    Network *network = opener->network;
    Algebra *algebra = network->algebra;
    const Atom *sum = factor->atom;
    const double corner = form_corners(algebra->scope, form_of_atom(algebra, sum, 1)).low,
                 sign = factor->power > 0 ? 1 : -1;
    const Rational first = mirrored(algebra->scope, sum->parts[0]->rational, corner);
    const double missing =
        isfinite(form_growth(sum->parts[0])) ? form_growth(sum->parts[0]) - rational_degree(first) : 0;
    const Form *divisor = form_rational(
        algebra, rational_multiply(algebra->scope, first, rational_factor(algebra->scope, -corner, missing)));
    const Form *scaled = form_power(algebra, divisor, -1);
    Term *terms = NEW(algebra->scope, Term, sum->count + 1);
    terms[0] = sign > 0 ? output : input;
    terms[0].coefficient *= -1;
    opener->terms += sum->count;
    for (size_t k = 0; k < sum->count; k++) {
        terms[k + 1] = new_term(network);
        open_block(opener, terms[k + 1].signal, form_multiply(algebra, sum->parts[k], scaled),
                   sign > 0 ? input : output);
    }
    network_add_equation(network,
                         (Equation){EQUATION_LINEAR, sign > 0, sum->count + 1, terms, .origin = opener->origin});
    return form_product(
        algebra, (const Form *[]){form, form_of_atom(algebra, sum, -sign), form_power(algebra, divisor, sign)}, 3);
}

static void open_block(Opener *opener, size_t output, const Form *form, Term input) {
    for (const Factor *factor = factor_to_open(opener, form); factor != NULL; factor = factor_to_open(opener, form)) {
        const Term between = new_term(opener->network);
        form = open_sum(opener, form, factor, input, between);
        input = between;
    }
    add_plain(opener, output, form, input);
}

const Network *open_delays(Algebra *algebra, const Network *network, const bilin_sampling *sampling) {
    Network *opened = copy_without_blocks(algebra, network);
    for (const Equation *block = network->equations.items; block < network->equations.items + network->equations.count;
         block++) {
        if (block->kind != EQUATION_BLOCK)
            continue;
        check_causal(algebra->scope, block->form);
        const Form *form = form_scale(algebra, block->form, 1 / block->terms[0].coefficient);
        if (sampling->step > 0 && method_of(algebra->scope, sampling->method)->rational_only)
            network_add_block(opened, block->terms[0].signal, form, block->terms[1], block->origin);
        else
            open_block(&(Opener){opened, block->origin, 0}, block->terms[0].signal,
                       sampling->step > 0 ? approximate_delays(algebra, form, sampling) : form, block->terms[1]);
    }
    return opened;
}

const char *why_not_lumped(const Network *network) {
    for (const Equation *equation = network->equations.items;
         equation < network->equations.items + network->equations.count; equation++) {
        if (equation->kind == EQUATION_SAMPLED)
            return "a sampled block";
        if (equation->kind == EQUATION_BLOCK && !form_is_rational(equation->form))
            return "a delay or an irrational block";
        if (equation->kind == EQUATION_OPERATION && equation->operation->jumps && equation->count > 2)
            return "a function that is not constant between its jumps";
    }
    return NULL;
}

/* Adds the states of a proper stage that runs from `input` to `output`. */
static void add_stage(Network *network, const Stage *stage, Term input, Term output, const char *origin) {
    const size_t order = (size_t)stage->order;
    Term terms[4] = {output, input};
    for (size_t k = 0; k < order; k++)
        terms[k + 2] = new_term(network);
    for (size_t row = 0; row <= order; row++) {
        const bool last = row == order;
        terms[0] = last ? output : new_term(network);
        if (!last)
            network_add_equation(network, (Equation){EQUATION_STATE, true, 2,
                                                     (Term[]){{terms[row + 2].signal, 1}, terms[0]}, .origin = origin});
        terms[0].coefficient *= -1;
        terms[1].coefficient = input.coefficient * (last ? stage->D : stage->B[row]);
        for (size_t k = 0; k < order; k++)
            terms[k + 2].coefficient = last ? stage->C[k] : stage->A[row][k];
        network_add_equation(network, (Equation){EQUATION_LINEAR, false, order + 2, terms, .origin = origin});
    }
}

const Network *open_states(Algebra *algebra, const Network *network) {
    Network *opened = copy_without_blocks(algebra, network);
    opened->implicit = true;
    for (const Equation *block = network->equations.items; block < network->equations.items + network->equations.count;
         block++) {
        const Cascade cascade =
            block->kind == EQUATION_BLOCK ? cascade_of(algebra->scope, block->form->rational) : (Cascade){0};
        Term input = block->terms[cascade.count > 0];
        for (size_t i = 0; i < cascade.count; i++) { /* an improper section is its inverse, run backwards */
            const Term output = i + 1 < cascade.count ? new_term(opened) : block->terms[0];
            const bool proper = cascade.sections[i].zero_count <= cascade.sections[i].pole_count;
            const Section section = proper ? cascade.sections[i] : section_inverse(&cascade.sections[i]);
            const Stage stage = section_stage(&section);
            add_stage(opened, &stage, proper ? input : output, proper ? output : input, block->origin);
            input = output;
        }
    }
    return opened;
}
