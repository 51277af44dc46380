#include "algebra/state_space.h"

#include "algebra/eigenvalues.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { CHECK_POINTS = 4 };

/* Relative mismatches between the factors and the matrices: good enough to stop at, and bad enough to tell of. */
static const double GOOD_MATCH = 1e-10, POOR_MATCH = 1e-6;

/* The matrix [D C; B A] by rows, with `skip` leading rows and columns already deflated away. */
typedef struct Bordered {
    double *entries;
    size_t size, skip;
} Bordered;

typedef struct Checks {
    double complex at[CHECK_POINTS], value[CHECK_POINTS];
    size_t largest;
} Checks;

StateSpace state_space_new(Scope *scope, size_t order) {
    if (order > STATE_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "%zu states are past the limit of %d", order, STATE_LIMIT);
    double *entries = NEW(scope, double, order *(order + 2));
    return (StateSpace){order, entries, entries + order * order, entries + order * (order + 1), 0};
}

StateSpace state_space_of_stages(Scope *scope, const Stage *stages, size_t count) {
    size_t order = 0, first = 0;
    for (size_t i = 0; i < count; i++)
        order += (size_t)stages[i].order;
    StateSpace system = state_space_new(scope, order);
    system.D = 1; /* C and D give the output of the stages so far */
    for (const Stage *stage = stages; stage < stages + count; stage++) {
        const size_t size = (size_t)stage->order;
        for (size_t i = 0; i < size; i++) {
            double *row = &system.A[(first + i) * order];
            for (size_t k = 0; k < first + size; k++)
                row[k] = k < first ? stage->B[i] * system.C[k] : stage->A[i][k - first];
            system.B[first + i] = stage->B[i] * system.D;
        }
        for (size_t k = 0; k < first + size; k++)
            system.C[k] = k < first ? stage->D * system.C[k] : stage->C[k - first];
        system.D *= stage->D;
        first += size;
    }
    return system;
}

static double *entry(const Bordered *matrix, size_t row, size_t column) {
    return &matrix->entries[(matrix->skip + row) * matrix->size + matrix->skip + column];
}

/* A diagonal similarity evens out the rows and columns, and leaves the transfer function as it is. */
static Bordered border_and_balance(Scope *scope, const StateSpace *system) {
    const size_t order = system->order;
    const Bordered matrix = {NEW(scope, double, (order + 1) * (order + 1)), order + 1, 0};
    for (size_t i = 0; i < order; i++) {
        *entry(&matrix, 0, i + 1) = system->C[i];
        *entry(&matrix, i + 1, 0) = system->B[i];
        memcpy(entry(&matrix, i + 1, 1), &system->A[i * order], order * sizeof(double));
    }
    const lapack_int size = (lapack_int)matrix.size;
    lapack_int first = 0, last = 0;
    check_lapack(scope, LAPACKE_dgebal(LAPACK_COL_MAJOR, 'S', size, matrix.entries, size, &first, &last,
                                       NEW(scope, double, matrix.size)));
    *entry(&matrix, 0, 0) = system->D;
    return matrix;
}

/* With D = 0, turns the states until the input drives the first alone. That state is then the input of a smaller
 * system with the same zeros. Returns the factor that leaves the numerator. */
static double deflate(Bordered *matrix, double *work) {
    const int size = (int)(matrix->size - matrix->skip), stride = (int)matrix->size, order = size - 1;
    const size_t pivot = 1 + cblas_idamax(order, entry(matrix, 1, 0), stride);
    cblas_dswap(size, entry(matrix, 1, 0), 1, entry(matrix, pivot, 0), 1);
    cblas_dswap(size, entry(matrix, 0, 1), stride, entry(matrix, 0, pivot), stride);
    double *v = work, *product = work + size, tau = 0;
    cblas_dcopy(order, entry(matrix, 1, 0), stride, v, 1);
    LAPACKE_dlarfg(order, v, v + 1, 1, &tau);
    const double factor = v[0], noise = 8 * DBL_EPSILON * cblas_dnrm2(order, entry(matrix, 0, 1), 1);
    v[0] = 1;
    cblas_dgemv(CblasRowMajor, CblasTrans, order, order, 1, entry(matrix, 1, 1), stride, v, 1, 0, product, 1);
    cblas_dger(CblasRowMajor, order, order, -tau, v, 1, product, 1, entry(matrix, 1, 1), stride);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, size, order, 1, entry(matrix, 0, 1), stride, v, 1, 0, product, 1);
    cblas_dger(CblasRowMajor, size, order, -tau, product, 1, v, 1, entry(matrix, 0, 1), stride);
    cblas_dcopy(order, entry(matrix, 0, 1), 1, entry(matrix, 1, 1), 1);
    matrix->skip++;
    if (fabs(*entry(matrix, 0, 0)) <= noise)
        *entry(matrix, 0, 0) = 0;
    return factor;
}

/* The zeros as the poles of the inverse system, A - B C / D. Quick, but inaccurate where D is small. */
static Rational zeros_by_inverse(Scope *scope, const Bordered *matrix) {
    const size_t order = matrix->size - matrix->skip - 1;
    double *inverse = NEW(scope, double, order *order);
    for (size_t i = 0; i < order; i++)
        for (size_t k = 0; k < order; k++)
            inverse[i * order + k] = *entry(matrix, i + 1, k + 1) -
                                     *entry(matrix, i + 1, 0) / *entry(matrix, 0, 0) * *entry(matrix, 0, k + 1);
    return matrix_eigenvalues(scope, inverse, order);
}

static Rational zeros_by_pencil(Scope *scope, const Bordered *matrix) {
    const size_t size = matrix->size - matrix->skip;
    double *left = NEW(scope, double, 2 * size * size), *right = left + size * size;
    for (size_t i = 0; i < size; i++) {
        memcpy(&left[i * size], entry(matrix, i, 0), size * sizeof(double));
        right[i * size + i] = i > 0;
    }
    return pencil_eigenvalues(scope, left, right, size);
}

static double complex solve_at(Scope *scope, const Bordered *matrix, double complex s) {
    const size_t order = matrix->size - 1;
    const Mark mark = scope_mark(scope);
    double complex *shifted = NEW(scope, double complex, order *(order + 1)), *x = shifted + order * order;
    for (size_t i = 0; i < order; i++) {
        x[i] = *entry(matrix, i + 1, 0);
        for (size_t k = 0; k < order; k++)
            shifted[k * order + i] = (i == k ? s : 0) - *entry(matrix, i + 1, k + 1);
    }
    const lapack_int n = (lapack_int)order;
    check_lapack(scope, LAPACKE_zgesv(LAPACK_COL_MAJOR, n, 1, shifted, n, NEW(scope, lapack_int, order), x, n));
    double complex value = *entry(matrix, 0, 0);
    for (size_t i = 0; i < order; i++)
        value += *entry(matrix, 0, i + 1) * x[i];
    scope_release(scope, mark);
    return value;
}

/* Solves the matrices directly at a few points that span the poles. */
static Checks make_checks(Scope *scope, const Bordered *matrix, Rational poles) {
    double low = INFINITY, high = 0;
    for (size_t k = 0; k < poles.count; k++)
        if (poles.roots[k].at != 0) {
            low = fmin(low, cabs(poles.roots[k].at));
            high = fmax(high, cabs(poles.roots[k].at));
        }
    Checks checks = {0};
    for (size_t i = 0; i < CHECK_POINTS; i++) {
        const double radius = high == 0 ? 1 : low * pow(high / low, (double)i / (CHECK_POINTS - 1));
        checks.at[i] = 0.93 * radius * cexp(CMPLX(0, 1.1 + 0.1 * (double)i));
        checks.value[i] = solve_at(scope, matrix, checks.at[i]);
        checks.largest = cabs(checks.value[i]) > cabs(checks.value[checks.largest]) ? i : checks.largest;
    }
    return checks;
}

static double mismatch(const Checks *checks, Rational factors) {
    double worst = 0;
    for (size_t i = 0; i < CHECK_POINTS; i++) {
        const double size = cabs(checks->value[i]) + POOR_MATCH * cabs(checks->value[checks->largest]);
        worst = fmax(worst, (double)cabsl(rational_value(factors, checks->at[i]) - checks->value[i]) / size);
    }
    return worst;
}

/* Like modes that are apart from each other are one pole of the transfer function, and no double one. */
static Rational drop_twin_modes(Scope *scope, Rational factors) {
    Root *roots = NEW(scope, Root, factors.count);
    for (size_t k = 0; k < factors.count; k++) {
        roots[k] = factors.roots[k];
        const double twins =
            fmin(rational_power_at(factors, roots[k].at, 1), rational_power_at(factors, roots[k].at, -1) - 1);
        if (creal(roots[k].at) == 0 && twins > 0)
            roots[k].power -= copysign(twins, roots[k].power);
    }
    factors.roots = roots;
    return rational_product(scope, &factors, 1);
}

Rational state_space_factors(Scope *scope, const StateSpace *system, const Rational *poles) {
    const size_t order = system->order;
    if (order == 0)
        return rational_constant(system->D);
    const Rational modes =
        poles != NULL ? *poles
                      : matrix_eigenvalues(scope, scope_copy(scope, system->A, order * order, sizeof(double)), order);
    const Rational below = rational_power(scope, modes, -1);
    Bordered matrix = border_and_balance(scope, system);
    const Checks checks = make_checks(scope, &matrix, modes);
    double *work = NEW(scope, double, 2 * matrix.size);
    long double gain = 1;
    while (*entry(&matrix, 0, 0) == 0 && gain != 0)
        gain *= matrix.skip < order ? deflate(&matrix, work) : 0;
    if (gain == 0 || checks.value[checks.largest] == 0)
        return rational_constant(0);

    Rational above = zeros_by_inverse(scope, &matrix);
    above.doubtful = false; /* the side that a zero is on decides no verdict */
    above.gain = gain * *entry(&matrix, 0, 0);
    Rational best = rational_multiply(scope, above, below);
    if (!(mismatch(&checks, best) <= GOOD_MATCH)) {
        above = zeros_by_pencil(scope, &matrix);
        above.doubtful = false;
        Rational other = rational_multiply(scope, above, below);
        other.gain = creall(checks.value[checks.largest] / rational_value(other, checks.at[checks.largest]));
        best = mismatch(&checks, other) < mismatch(&checks, best) ? other : best;
    }
    if (mismatch(&checks, best) > POOR_MATCH)
        scope_warn(scope,
                   "the state-space model is ill-conditioned: its poles and zeros match its matrices only to %.1g",
                   mismatch(&checks, best));
    return drop_twin_modes(scope, best);
}
