#include "network/rows.h"

#include <math.h>

Rows rows_new(Scope *scope, const Network *network, const Law *laws, size_t stages) {
    const Rows rows = {network, laws, stages, scope_allocate(scope, network->equations.count, sizeof *rows.slopes),
                       NULL};
    for (size_t i = 0; i < network->equations.count; i++)
        if (network->equations.items[i].kind == EQUATION_OPERATION)
            rows.slopes[i] = scope_allocate(scope, stages, sizeof *rows.slopes[i]);
    return rows;
}

static double apply(const Rows *rows, size_t index, const double *values, size_t stage) {
    const Equation *equation = &rows->network->equations.items[index];
    double operands[MOST_OPERANDS], *slopes = rows->slopes[index][stage];
    for (size_t k = 1; k < equation->count; k++) {
        const Term *term = &equation->terms[k];
        operands[k - 1] =
            term->coefficient * (term->signal == NO_SIGNAL ? 1 : values[term->signal * rows->stages + stage]);
    }
    const double value = equation->operation->apply(equation->operation, operands, slopes);
    const bool held = rows->frozen != NULL && equation->operation->jumps;
    for (size_t k = 0; k + 1 < equation->count; k++) /* an infinite slope, as sqrt has at 0, would stop Newton dead */
        slopes[k] = held ? 0 : isfinite(slopes[k]) ? slopes[k] : 1;
    return held ? equation->terms[0].coefficient * rows->frozen[equation->terms[0].signal] : value;
}

/* The terms but for number `skipped`, less the offset; or with `linearized`, their change. The number of stages is a
 * constant in each caller, so that the loops over them unroll. */
static inline __attribute__((always_inline)) void sum_terms(const Rows *rows, size_t index, size_t skipped,
                                                            const double *values, bool linearized, size_t stages,
                                                            double *sums) {
    const Equation *equation = &rows->network->equations.items[index];
    const Law *law = &rows->laws[index];
    const Term *terms = equation->terms;
    const size_t plain = equation->kind == EQUATION_LINEAR ? equation->count : !law->free_output;
    for (size_t i = 0; i < stages; i++)
        sums[i] = linearized ? 0 : -law->offset[i];
    for (size_t k = 0; k < plain; k++)
        for (size_t i = 0; i < stages && k != skipped; i++)
            sums[i] += terms[k].coefficient * values[terms[k].signal * stages + i];
    for (size_t i = 0; i < stages && law->gain != NULL; i++)
        for (size_t j = 0; j < stages; j++)
            sums[i] -= law->gain[i * stages + j] * terms[1].coefficient * values[terms[1].signal * stages + j];
    for (size_t i = 0; i < stages && equation->kind == EQUATION_OPERATION; i++) {
        if (!linearized)
            sums[i] -= apply(rows, index, values, i);
        for (size_t k = 1; linearized && k < equation->count; k++)
            if (terms[k].signal != NO_SIGNAL)
                sums[i] -= rows->slopes[index][i][k - 1] * terms[k].coefficient * values[terms[k].signal * stages + i];
    }
}

static inline __attribute__((always_inline)) void sum_any(const Rows *rows, size_t index, size_t skipped,
                                                          const double *values, bool linearized, double *sums) {
    if (rows->stages == 1)
        sum_terms(rows, index, skipped, values, linearized, 1, sums);
    else if (rows->stages == 2)
        sum_terms(rows, index, skipped, values, linearized, 2, sums);
    else
        sum_terms(rows, index, skipped, values, linearized, MOST_STAGES, sums);
}

double row_residual(const Rows *rows, size_t equation, const double *values, double *residual) {
    const Equation *row = &rows->network->equations.items[equation];
    sum_any(rows, equation, SIZE_MAX, values, false, residual);
    double size = fabs(rows->laws[equation].offset[0]);
    for (size_t k = 0; k < (row->kind == EQUATION_LINEAR ? row->count : 1); k++) {
        const double term = fabs(row->terms[k].coefficient * values[(row->terms[k].signal + 1) * rows->stages - 1]);
        size = term > size ? term : size;
    }
    return size;
}

void row_change(const Rows *rows, size_t equation, const double *changes, double *change) {
    sum_any(rows, equation, SIZE_MAX, changes, true, change);
}

static inline __attribute__((always_inline)) void assign(const Rows *rows, const Assignment *chain, size_t count,
                                                         double *values, bool linearized) {
    for (const Assignment *link = chain; link < chain + count; link++) {
        const Term *term = &rows->network->equations.items[link->equation].terms[link->term];
        const double factor = -1 / term->coefficient;
        double sums[MOST_STAGES];
        sum_any(rows, link->equation, link->term, values, linearized, sums);
        for (size_t i = 0; i < rows->stages; i++)
            values[term->signal * rows->stages + i] = factor * sums[i];
    }
}

void rows_assign(const Rows *rows, const Assignment *chain, size_t count, double *values) {
    assign(rows, chain, count, values, false);
}

void rows_assign_changes(const Rows *rows, const Assignment *chain, size_t count, double *changes) {
    assign(rows, chain, count, changes, true);
}

static double derivative(const Rows *rows, size_t index, size_t k, size_t stage, size_t other) {
    const Equation *equation = &rows->network->equations.items[index];
    const double coefficient = equation->terms[k].coefficient;
    if (k == 0 || equation->kind == EQUATION_LINEAR)
        return coefficient;
    return -coefficient * (equation->kind == EQUATION_OPERATION ? rows->slopes[index][stage][k - 1]
                                                                : rows->laws[index].gain[stage * rows->stages + other]);
}

size_t rows_jacobian(const Rows *rows, const Group *group, const size_t *places, Entry *entries, double *values) {
    const size_t stages = rows->stages;
    size_t count = 0;
    for (size_t i = 0; i < group->count; i++) {
        const size_t index = group->equations[i];
        const Equation *equation = &rows->network->equations.items[index];
        for (size_t k = 0; k < equation->count; k++) {
            const size_t place = takes_part(equation, &rows->laws[index], k) ? places[equation->terms[k].signal] : 0;
            const bool full = k == 1 && is_dynamic(equation);
            for (size_t stage = 0; stage < stages && place > 0; stage++)
                for (size_t other = full ? 0 : stage; other < (full ? stages : stage + 1); other++, count++) {
                    if (entries != NULL)
                        entries[count] = (Entry){(int)(i * stages + stage), (int)((place - 1) * stages + other)};
                    if (values != NULL)
                        values[count] = derivative(rows, index, k, stage, other);
                }
        }
    }
    return count;
}
