#include "linear/rows.h"

#include "algebra/sum.h"
#include "model/asymptote.h"
#include "model/atom.h"
#include "model/series.h"

#include <math.h>

/* An order below this is a logarithm's stand-in, and no zero. */
static const double LEAST_ORDER = 1000 * LOGARITHM_ORDER;

const Form *form_reduced(Algebra *algebra, const Form *form) {
    return form_with_rational(algebra, form, rational_reduce(algebra->scope, form->rational));
}

double row_growth(const FormRow *row) {
    double growth = 0;
    for (size_t k = 0; k < row->count; k++)
        growth = fmax(growth, form_growth(row->items[k].form));
    return growth;
}

/* The atom, to the highest power that any of the terms divides by it. */
static const Form *with_divisor(Algebra *algebra, const Form *denominator, Factor factor) {
    double power = -factor.power;
    for (size_t k = 0; k < denominator->count; k++)
        power -= denominator->factors[k].atom == factor.atom ? denominator->factors[k].power : 0;
    return factor.power < 0 && power > 0 && factor.atom->kind != ATOM_EXP
               ? form_multiply(algebra, denominator, form_of_atom(algebra, factor.atom, power))
               : denominator;
}

static const Form *common_denominator(Algebra *algebra, const FormEntry *terms, size_t count) {
    Scope *scope = algebra->scope;
    Rational *poles = NEW(scope, Rational, count);
    for (size_t i = 0; i < count; i++)
        poles[i] = rational_power(scope, rational_part(scope, terms[i].form->rational, -1), -1);
    const Form *denominator = form_rational(algebra, rational_part(scope, rational_common(scope, poles, count), -1));
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < terms[i].form->count; k++)
            denominator = with_divisor(algebra, denominator, terms[i].form->factors[k]);
    return denominator;
}

/* Where irrational factors make all of a row vanish, as 1 - exp(-s) does beside s, the singularity was removable and
 * is no mode. What polynomial factors alone have in common is a hidden mode, and stays. */
static void drop_removable(Algebra *algebra, FormRow *row, double complex at) {
    double order = INFINITY, hidden = INFINITY;
    for (size_t k = 0; k < row->count; k++) {
        const Series series = form_series(algebra->scope, row->items[k].form, at);
        order = fmin(order, series.count > 0 ? series.terms[0].order : 0);
        hidden = fmin(hidden, rational_power_at(row->items[k].form->rational, at, 1));
    }
    if (!(order - hidden >= LEAST_ORDER))
        return;
    const Root root = {at, hidden - order, true};
    const Form *divisor = form_rational(algebra, (Rational){1, 1, &root, false});
    for (size_t k = 0; k < row->count; k++)
        row->items[k].form = form_multiply(algebra, row->items[k].form, divisor);
}

FormRow cleared_row(Algebra *algebra, FormEntry *terms, size_t count) {
    const Form *denominator = common_denominator(algebra, terms, count);
    for (size_t i = 0; i < count; i++)
        terms[i].form = form_reduced(algebra, form_multiply(algebra, terms[i].form, denominator));
    FormRow row = form_row_of(algebra, terms, count);
    bool irrational = false;
    for (size_t k = 0; k < row.count; k++)
        irrational |= row.items[k].form->count > 0;
    for (size_t k = 0; k < denominator->rational.count && irrational; k++)
        drop_removable(algebra, &row, denominator->rational.roots[k].at);
    if (irrational && denominator->count > 0)
        drop_removable(algebra, &row, 0);
    return row;
}

/* For each signal that is only a block's output on its way into one sum, that block; for the others NULL. */
static const Equation **blocks_in_sums(Scope *scope, const Network *network) {
    const Equation **blocks = NEW(scope, const Equation *, network->signals.count);
    size_t *uses = NEW(scope, size_t, 2 * network->signals.count), *summed = uses + network->signals.count;
    const Equation *end = network->equations.items + network->equations.count;
    for (const Equation *equation = network->equations.items; equation < end; equation++)
        for (const Term *term = equation->terms; term < equation->terms + equation->count; term++)
            if (term->signal != NO_SIGNAL) {
                uses[term->signal]++;
                summed[term->signal] += equation->kind == EQUATION_LINEAR;
            }
    for (size_t k = 0; k < network->outputs.count; k++)
        uses[network->outputs.items[k].signal]++;
    for (const Equation *equation = network->equations.items; equation < end; equation++) {
        const size_t signal = equation->kind == EQUATION_BLOCK ? equation->terms[0].signal : NO_SIGNAL;
        if (signal != NO_SIGNAL && network->signals.items[signal].name == NULL && uses[signal] == 2 &&
            summed[signal] == 1)
            blocks[signal] = equation;
    }
    return blocks;
}

/* What a block makes of its input. A constant input is at rest, and adds nothing but the block's poles. */
static FormEntry block_term(Algebra *algebra, const Equation *block, double factor) {
    const Term output = block->terms[0], input = block->terms[1];
    check_causal(algebra->scope, block->form);
    const long double gain = input.signal != NO_SIGNAL ? (long double)factor * input.coefficient : 0;
    return (FormEntry){input.signal != NO_SIGNAL ? input.signal : output.signal,
                       form_scale(algebra, block->form, gain / output.coefficient)};
}

static FormRow row_of_sum(Algebra *algebra, const Equation *equation, const Equation *const *blocks) {
    FormEntry *terms = NEW(algebra->scope, FormEntry, equation->count);
    size_t count = 0;
    bool constant = true;
    for (const Term *term = equation->terms; term < equation->terms + equation->count; term++) {
        if (term->signal == NO_SIGNAL)
            continue;
        const Equation *block = blocks[term->signal];
        terms[count++] = block != NULL ? block_term(algebra, block, term->coefficient)
                                       : (FormEntry){term->signal, form_constant(algebra, term->coefficient)};
        constant &= block == NULL;
    }
    return constant ? form_row_of(algebra, terms, count) : cleared_row(algebra, terms, count);
}

static FormRow row_of(Algebra *algebra, const Equation *equation, const Equation *const *blocks) {
    if (equation->kind == EQUATION_LINEAR)
        return row_of_sum(algebra, equation, blocks);
    const Term *given = equation->terms;
    FormEntry terms[2] = {{given[0].signal, form_constant(algebra, 1)}};
    if (equation->kind == EQUATION_BLOCK && blocks[given[0].signal] == NULL) {
        terms[1] = block_term(algebra, equation, -1);
        return cleared_row(algebra, terms, 2);
    }
    if (equation->kind != EQUATION_STATE)
        return form_row_of(algebra, terms, 1);
    terms[0].form = form_scale(algebra, form_s(algebra), given[0].coefficient);
    terms[1] = (FormEntry){given[1].signal, form_constant(algebra, -given[1].coefficient)};
    return form_row_of(algebra, terms, given[1].signal != NO_SIGNAL ? 2 : 1);
}

FormMatrix matrix_of_network(Algebra *algebra, const Network *network) {
    const FormMatrix matrix = form_matrix_new(algebra->scope, network->equations.count);
    const Equation *const *blocks = blocks_in_sums(algebra->scope, network);
    for (size_t i = 0; i < matrix.size; i++)
        matrix.rows[i] = row_of(algebra, &network->equations.items[i], blocks);
    return matrix;
}
