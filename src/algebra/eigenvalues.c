#include "algebra/eigenvalues.h"

#include "algebra/zeros.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

/* LAPACK's bounds are of first order, and leave out a modest factor. */
static const double BACKWARD_ERROR = 8 * DBL_EPSILON;

/* Relative to the matrix's norm: how much merging a cluster, or moving a root onto the axis, may change. */
static const double HARMLESS = 1e-11;

/* A defective eigenvalue of multiplicity up to 5 splits by no more than this, relative to the norm. */
static const double WIDEST_CLUSTER = 2e-3;

void check_lapack(Scope *scope, int code) {
    if (code == LAPACK_WORK_MEMORY_ERROR || code == LAPACK_TRANSPOSE_MEMORY_ERROR)
        scope_fail(scope, BILIN_NO_MEMORY, "out of memory");
    if (code != 0)
        scope_fail(scope, BILIN_FAILED, "a matrix computation failed (LAPACK's code is %d)", code);
}

/* The mean of a cluster is well-conditioned where its members are not. */
static void merge_clusters(Scope *scope, long double complex *values, double *errors, size_t count, double norm) {
    size_t *members = NEW(scope, size_t, count);
    for (size_t i = 0; i < count; i++) {
        size_t size = 0;
        long double complex mean = 0, moment = 0;
        for (size_t k = i; k < count; k++)
            if (cabs((double complex)(values[k] - values[i])) <=
                fmin(16 * fmin(errors[i], errors[k]), WIDEST_CLUSTER * norm)) {
                members[size++] = k;
                mean += values[k];
            }
        mean /= (long double)size;
        for (size_t m = 0; m < size; m++)
            moment += (values[members[m]] - mean) * (values[members[m]] - mean);
        for (size_t m = 0; size > 1 && m < size && cabsl(moment) <= HARMLESS * norm * norm; m++) {
            values[members[m]] = mean;
            errors[members[m]] = fmin(errors[members[m]], (double)size * BACKWARD_ERROR * norm);
        }
    }
}

static Rational settle(Scope *scope, long double complex *values, double *errors, size_t count, double norm) {
    merge_clusters(scope, values, errors, count, norm);
    bool doubtful = false;
    for (size_t i = 0; i < count; i++) {
        const long double distance = fabsl(creall(values[i]));
        if (distance > errors[i] || distance > WIDEST_CLUSTER * norm)
            continue;
        if (distance <= HARMLESS * norm)
            values[i] = CMPLXL(0, fabsl(cimagl(values[i])) <= errors[i] ? 0 : cimagl(values[i]));
        else
            doubtful = true;
    }
    Rational factors = pair_conjugates(scope, values, count);
    factors.doubtful = doubtful;
    return factors;
}

Rational matrix_eigenvalues(Scope *scope, double *A, size_t order) {
    if (order == 0)
        return rational_constant(1);
    const lapack_int n = (lapack_int)order;
    long double complex *values = NEW(scope, long double complex, order);
    double *errors = NEW(scope, double, order);
    const Mark mark = scope_mark(scope);
    double *re = NEW(scope, double, (5 + 2 * order) * order), *im = re + order, *scales = im + order;
    double *conditions = scales + order, *unused = conditions + order, *left = unused + order, norm = 0;
    lapack_int first = 0, last = 0;
    /* Read by columns, the matrix is its transpose, which has the same eigenvalues. */
    check_lapack(scope, LAPACKE_dgeevx(LAPACK_COL_MAJOR, 'B', 'V', 'V', 'E', n, A, n, re, im, left, n,
                                       left + order * order, n, &first, &last, scales, &norm, conditions, unused));
    for (lapack_int i = 0; i < n; i++) {
        const bool isolated = i + 1 < first || i + 1 > last || first == last; /* read off the diagonal, so exact */
        values[i] = CMPLX(re[i], im[i]);
        errors[i] = isolated ? 0 : BACKWARD_ERROR * norm / conditions[i];
    }
    scope_release(scope, mark);
    return settle(scope, values, errors, order, norm);
}

Rational pencil_eigenvalues(Scope *scope, double *A, double *E, size_t order) {
    const lapack_int n = (lapack_int)order;
    long double complex *values = NEW(scope, long double complex, order);
    double *re = NEW(scope, double, 4 * order), *im = re + order, *divisors = im + order, *errors = divisors + order;
    const double norm = LAPACKE_dlange(LAPACK_COL_MAJOR, '1', n, n, A, n);
    check_lapack(scope, LAPACKE_dggev(LAPACK_COL_MAJOR, 'N', 'N', n, A, n, E, n, re, im, divisors, NULL, 1, NULL, 1));
    size_t count = 0;
    for (size_t i = 0; i < order; i++)
        if (fabs(divisors[i]) * norm > HARMLESS * hypot(re[i], im[i])) {
            values[count] = CMPLX(re[i] / divisors[i], im[i] / divisors[i]);
            errors[count++] = BACKWARD_ERROR * norm;
        }
    return settle(scope, values, errors, count, norm);
}
