#include "linear/pointwise.h"

#include "model/evaluate.h"

#include <klu.h>
#include <math.h>
#include <string.h>

struct Pointwise {
    Scope *scope;
    size_t size, count;
    Sparsity sparsity;
    Evaluator **evaluators; /* of each entry; NULL for a constant */
    double complex *values, *solution;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
};

static void release(void *memory) {
    Pointwise *pointwise = memory;
    klu_z_free_numeric(&pointwise->numeric, &pointwise->common);
    klu_free_symbolic(&pointwise->symbolic, &pointwise->common);
}

static void check_klu(const Pointwise *pointwise) {
    if (pointwise->common.status < KLU_OK)
        scope_fail(pointwise->scope, BILIN_NO_MEMORY, "out of memory");
}

Pointwise *pointwise_new(Scope *scope, FormMatrix matrix) {
    Pointwise *pointwise = scope_guard(scope, sizeof *pointwise, release);
    *pointwise = (Pointwise){scope, matrix.size, .sparsity = sparsity_of(scope, matrix)};
    const size_t count = (size_t)pointwise->sparsity.starts[matrix.size];
    pointwise->evaluators = NEW(scope, Evaluator *, count);
    pointwise->values = NEW(scope, double complex, count + matrix.size);
    pointwise->solution = pointwise->values + count;
    for (const FormRow *row = matrix.rows; row < matrix.rows + matrix.size; row++)
        for (const FormEntry *entry = row->items; entry < row->items + row->count; entry++) {
            pointwise->values[pointwise->count] = (double)entry->form->rational.gain;
            pointwise->evaluators[pointwise->count++] =
                form_is_constant(entry->form) ? NULL : evaluator_new(scope, entry->form);
        }
    klu_defaults(&pointwise->common);
    pointwise->common.tol = 1; /* true partial pivoting */
    pointwise->symbolic =
        klu_analyze((int)matrix.size, pointwise->sparsity.starts, pointwise->sparsity.columns, &pointwise->common);
    check_klu(pointwise);
    return pointwise;
}

static bool factor_at(Pointwise *pointwise, double complex s) {
    for (size_t k = 0; k < pointwise->count; k++)
        if (pointwise->evaluators[k] != NULL)
            pointwise->values[k] = evaluator_value(pointwise->evaluators[k], s);
    klu_z_free_numeric(&pointwise->numeric, &pointwise->common);
    pointwise->numeric = klu_z_factor(pointwise->sparsity.starts, pointwise->sparsity.columns,
                                      (double *)pointwise->values, pointwise->symbolic, &pointwise->common);
    check_klu(pointwise);
    return pointwise->numeric != NULL;
}

double pointwise_log_determinant(Pointwise *pointwise, double complex s) {
    if (!factor_at(pointwise, s))
        return -INFINITY;
    const double complex *diagonal = pointwise->numeric->Udiag;
    long double sum = 0;
    for (size_t i = 0; i < pointwise->size; i++)
        sum += log(cabs(diagonal[i])) + log(pointwise->numeric->Rs[i]);
    return (double)sum;
}

/* KLU holds the transpose, so the row and the column change places. */
double complex pointwise_inverse_entry(Pointwise *pointwise, double complex s, size_t row, size_t column) {
    if (!factor_at(pointwise, s))
        return NAN;
    memset(pointwise->solution, 0, pointwise->size * sizeof(double complex));
    pointwise->solution[column] = 1;
    klu_z_solve(pointwise->symbolic, pointwise->numeric, (int)pointwise->size, 1, (double *)pointwise->solution,
                &pointwise->common);
    return pointwise->solution[row];
}
