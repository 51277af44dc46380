#include "discrete/recursion.h"

#include "discrete/substitute.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <math.h>

/* Shared parts are realized each time that they are used. A form of more chains than this is left to a convolution. */
static const double CHAIN_LIMIT = 2000;

static double count_chains(const Form *form, const double *known) {
    double count = form->delay == 0 && rational_is_whole(form->rational) ? 1 : INFINITY;
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        count += is_whole(factor->power) ? fabs(factor->power) * known[factor->atom->index] : INFINITY;
    return count;
}

bool form_is_finite(Scope *scope, const Form *form) {
    const Reach reach = form_reach(scope, form);
    double *known = NEW(scope, double, reach.span);
    for (size_t i = 0; i < reach.atom_count; i++)
        for (size_t k = 0; k < reach.atoms[i]->count; k++)
            known[reach.atoms[i]->index] +=
                reach.atoms[i]->kind == ATOM_SUM ? count_chains(reach.atoms[i]->parts[k], known) : INFINITY;
    return count_chains(form, known) <= CHAIN_LIMIT;
}

/* With c = 2/h, w - r is ((c - r) - (c + r)/z)/(1 + 1/z), and also ((c - r)(z - 1) - 2r)/((z - 1) + 2). */
static void expand_roots(const double complex *roots, int count, int degree, double step, bool in_changes,
                         long double gain, long double real[3]) {
    const long double c = 2 / step;
    long double complex polynomial[3] = {gain, 0, 0};
    for (int k = 0; k < degree; k++) {
        const long double complex r = k < count ? roots[k] : 0;
        if (in_changes)
            times_linear(polynomial, k < count ? -2 * r : 2, k < count ? c - r : 1);
        else
            times_linear(polynomial, k < count ? c - r : 1, k < count ? -(c + r) : 1);
    }
    for (int n = 0; n < 3; n++)
        real[n] = creall(polynomial[n]);
}

int section_polynomials(const Section *section, double step, bool in_changes, long double above[3],
                        long double below[3]) {
    const int degree = section->zero_count > section->pole_count ? section->zero_count : section->pole_count;
    expand_roots(section->zeros, section->zero_count, degree, step, in_changes, section->gain, above);
    expand_roots(section->poles, section->pole_count, degree, step, in_changes, 1, below);
    return degree;
}

size_t discrete_stages(Scope *scope, Rational rational, double step, Stage **stages) {
    const Cascade cascade = discrete_cascade_of(scope, rational);
    *stages = NEW(scope, Stage, cascade.count);
    for (size_t i = 0; i < cascade.count; i++) {
        long double above[3], below[3];
        const int degree = section_polynomials(&cascade.sections[i], step, true, above, below);
        (*stages)[i] = stage_of(above, below, degree);
    }
    return cascade.count;
}

/* A sum is run as (sum / divisor), whose terms are all stable and proper, and the divisor joins the rational part
 * outside. So no part of a stable loop is unstable, even if its plant is. */
typedef struct Builder {
    Scope *scope;
    double step;
    Rational *divisors; /* by atom */
} Builder;

static Rational with_divisors(const Builder *builder, const Form *form) {
    Rational rational = form->rational;
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        rational =
            rational_multiply(builder->scope, rational,
                              rational_power(builder->scope, builder->divisors[factor->atom->index], factor->power));
    return rational;
}

/* The roots of the term of highest degree, moved into the left half-plane. */
static Rational choose_divisor(const Builder *builder, const Atom *atom, double corner) {
    Rational highest = with_divisors(builder, atom->parts[0]);
    for (size_t k = 1; k < atom->count; k++) {
        const Rational term = with_divisors(builder, atom->parts[k]);
        highest = rational_degree(term) > rational_degree(highest) ? term : highest;
    }
    Root *roots = scope_copy(builder->scope, highest.roots, highest.count, sizeof(Root));
    for (Root *root = roots; root < roots + highest.count; root++) {
        const double damping = creal(root->at) != 0 ? fabs(creal(root->at))
                               : root->at != 0      ? cimag(root->at) / 100
                                                    : corner;
        *root = (Root){CMPLX(-damping, cimag(root->at)), root->power, true};
    }
    highest.roots = roots;
    return rational_product(builder->scope, &highest, 1);
}

static Chain build(const Builder *builder, const Form *form, Rational divisor) {
    Scope *scope = builder->scope;
    Rational rational = rational_multiply(scope, with_divisors(builder, form), rational_power(scope, divisor, -1));
    rational = rational_reduce(scope, rational);
    Chain chain = {.delay = take_sample_delay(scope, &rational, builder->step)};
    Stage *stages = NULL;
    chain.line = NEW(scope, double, chain.delay);
    chain.stage_count = discrete_stages(scope, rational, builder->step, &stages);
    chain.stages = stages;
    chain.states = scope_allocate(scope, chain.stage_count, sizeof *chain.states);
    chain_prepare(scope, &chain);
    LIST(Bank) banks = {0};
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        for (int copy = 0; copy < fabs(factor->power); copy++) {
            Bank bank = {factor->atom->count, NEW(scope, Chain, factor->atom->count), factor->power < 0, 0};
            for (size_t k = 0; k < bank.count; k++) {
                bank.chains[k] = build(builder, factor->atom->parts[k], builder->divisors[factor->atom->index]);
                bank.direct += chain_peek(&bank.chains[k], 1);
            }
            PUSH(scope, banks, bank);
        }
    chain.banks = banks.items;
    chain.bank_count = banks.count;
    return chain;
}

Chain *chain_of(Scope *scope, const Form *form, double step) {
    const Reach reach = form_reach(scope, form);
    const Builder builder = {scope, step, NEW(scope, Rational, reach.span)};
    const double corner = reach.atom_count > 0 ? form_corners(scope, form).low : 1;
    for (size_t i = 0; i < reach.atom_count; i++)
        builder.divisors[reach.atoms[i]->index] = choose_divisor(&builder, reach.atoms[i], corner);
    const Chain chain = build(&builder, form, rational_constant(1));
    return scope_copy(scope, &chain, 1, sizeof chain);
}
