/* New unknowns bring the matrix to the first degree, s E + A. Elimination then makes E diagonal: each row in which E
 * vanishes is a constraint, which removes an unknown, so no eigenvalue at infinity is left, whatever the index. */
#include "linear/pencil.h"

#include "algebra/eigenvalues.h"
#include "algebra/state_space.h"
#include "algebra/zeros.h"
#include "linear/pointwise.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* A difference this small beside its terms is the rounding of an elimination in doubles. */
static const double CANCELLED = 1e-12;

/* The factors must match the matrix's determinant this well, in the logarithm, at each of a few points. */
static const double MATCH = 1e-6;
enum { CHECK_POINTS = 3 };

static const size_t NONE = SIZE_MAX;

typedef struct Pencil {
    Scope *scope;
    size_t size, used;
    double *E, *A;     /* by rows */
    size_t *column_of; /* each row's pivot, or NONE */
    size_t *row_of;    /* the row whose pivot in E each column is, or NONE */
    long double gain;
} Pencil;

/* (s - shift) x[column] + weight x[other] */
typedef struct Combination {
    size_t column, other;
    double shift, weight;
} Combination;

static void add_combination(Pencil *pencil, size_t row, Combination combination, double factor) {
    pencil->E[row * pencil->size + combination.column] += factor;
    pencil->A[row * pencil->size + combination.column] -= factor * combination.shift;
    pencil->A[row * pencil->size + combination.other] += factor * combination.weight;
}

static size_t new_unknown(Pencil *pencil, Combination value) {
    const size_t unknown = pencil->used++;
    pencil->A[unknown * pencil->size + unknown] = 1;
    add_combination(pencil, unknown, value, -1);
    return unknown;
}

static void add_entry(Pencil *pencil, size_t row, FormEntry entry) {
    const Rational polynomial = entry.form->rational;
    Combination last = {.column = NONE};
    for (const Root *root = polynomial.roots; root < polynomial.roots + polynomial.count; root++)
        for (int copy = 0; copy < root->power; copy++) {
            const size_t operand = last.column == NONE ? entry.column : new_unknown(pencil, last);
            last = (Combination){operand, operand, creal(root->at), 0};
            if (root_width(root) == 2)
                last = (Combination){new_unknown(pencil, last), operand, last.shift, cimag(root->at) * cimag(root->at)};
        }
    if (last.column == NONE)
        pencil->A[row * pencil->size + entry.column] += (double)polynomial.gain;
    else
        add_combination(pencil, row, last, (double)polynomial.gain);
}

static Pencil pencil_of(Scope *scope, FormMatrix matrix) {
    size_t size = matrix.size;
    for (const FormRow *row = matrix.rows; row < matrix.rows + matrix.size; row++)
        for (size_t k = 0; k < row->count; k++)
            size += (size_t)fmax(0, rational_degree(row->items[k].form->rational) - 1);
    if (size > STATE_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "a loop of %zu states is past the limit of %d for finding poles", size,
                   STATE_LIMIT);
    Pencil pencil = {scope,    size, matrix.size, NEW(scope, double, size *size), NEW(scope, double, size *size),
                     .gain = 1};
    pencil.column_of = NEW(scope, size_t, 2 * size);
    pencil.row_of = pencil.column_of + size;
    for (size_t i = 0; i < 2 * size; i++)
        pencil.column_of[i] = NONE;
    for (size_t row = 0; row < matrix.size; row++)
        for (size_t k = 0; k < matrix.rows[row].count; k++)
            add_entry(&pencil, row, matrix.rows[row].items[k]);
    return pencil;
}

static void subtract(double *row, double factor, const double *other, size_t size) {
    for (size_t k = 0; k < size && factor != 0; k++) {
        const double term = factor * other[k], difference = row[k] - term;
        row[k] = fabs(difference) <= CANCELLED * fabs(term) ? 0 : difference;
    }
}

/* Clears E's entry in a row with the pivot row of its column. */
static void clear(Pencil *pencil, size_t row, size_t column) {
    const size_t size = pencil->size, pivot = pencil->row_of[column];
    const double factor = pencil->E[row * size + column] / pencil->E[pivot * size + column];
    subtract(&pencil->E[row * size], factor, &pencil->E[pivot * size], size);
    subtract(&pencil->A[row * size], factor, &pencil->A[pivot * size], size);
}

static size_t largest_of(const double *row, size_t size) {
    size_t best = 0;
    for (size_t k = 1; k < size; k++)
        best = fabs(row[k]) > fabs(row[best]) ? k : best;
    return row[best] != 0 ? best : NONE;
}

static bool is_dynamic(const Pencil *pencil, size_t row) {
    return pencil->column_of[row] != NONE && pencil->row_of[pencil->column_of[row]] == row;
}

/* Solves a row without s for one unknown, and puts that into the others. Those whose E changes lose their pivots. */
static void apply_constraint(Pencil *pencil, size_t row, size_t column) {
    const size_t size = pencil->size;
    double *constraint = &pencil->A[row * size];
    for (size_t other = 0; other < size; other++) {
        double *E = &pencil->E[other * size], *A = &pencil->A[other * size];
        if (E[column] != 0 && is_dynamic(pencil, other)) {
            pencil->row_of[pencil->column_of[other]] = NONE;
            pencil->column_of[other] = NONE;
        }
        if (other != row) {
            subtract(E, E[column] / constraint[column], constraint, size);
            subtract(A, A[column] / constraint[column], constraint, size);
        }
    }
    pencil->gain *= constraint[column];
    pencil->column_of[row] = column;
    memset(constraint, 0, size * sizeof(double));
}

/* Gives a row its pivot. Returns false if the row vanishes. */
static bool settle_row(Pencil *pencil, size_t row) {
    const size_t size = pencil->size;
    for (size_t column = 0; column < size; column++)
        if (pencil->row_of[column] != NONE && pencil->E[row * size + column] != 0)
            clear(pencil, row, column);
    size_t column = largest_of(&pencil->E[row * size], size);
    if (column == NONE) {
        column = largest_of(&pencil->A[row * size], size);
        if (column != NONE)
            apply_constraint(pencil, row, column);
        return column != NONE;
    }
    pencil->column_of[row] = column;
    pencil->row_of[column] = row;
    for (size_t other = 0; other < size; other++)
        if (other != row && is_dynamic(pencil, other) && pencil->E[other * size + column] != 0)
            clear(pencil, other, column);
    return true;
}

/* Scales a matrix into a symmetric one with the same eigenvalues, if it can, as that of resistors and capacitors. */
static bool symmetrize(Scope *scope, double *A, size_t order) {
    long double *weights = NEW(scope, long double, order);
    size_t *queue = NEW(scope, size_t, order), count = 0;
    for (size_t next = 0, seed = 0; next < order; next++) {
        while (next == count && weights[seed] != 0)
            seed++;
        if (next == count)
            weights[queue[count++] = seed] = 1;
        const size_t i = queue[next];
        for (size_t k = 0; k < order; k++) {
            const double there = A[i * order + k], back = A[k * order + i];
            if (there == 0 && back == 0)
                continue;
            const long double weight = weights[i] * there / back;
            if (!(weight > 0 && isfinite(weight)) || (weights[k] != 0 && fabsl(weights[k] / weight - 1) > CANCELLED))
                return false;
            if (weights[k] == 0)
                weights[queue[count++] = k] = weight;
        }
    }
    for (size_t i = 0; i < order; i++)
        for (size_t k = 0; k < i; k++)
            A[i * order + k] = A[k * order + i] =
                copysign(sqrt(fabs(A[i * order + k])) * sqrt(fabs(A[k * order + i])), A[i * order + k]);
    return true;
}

/* Many times quicker than the general method. Each eigenvalue is good to the rounding of the largest. */
static Rational symmetric_eigenvalues(Scope *scope, double *A, size_t order) {
    double *values = NEW(scope, double, order);
    check_lapack(scope, LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', (lapack_int)order, A, (lapack_int)order, values));
    const double noise = 8 * DBL_EPSILON * fmax(fabs(values[0]), fabs(values[order - 1]));
    long double complex *points = NEW(scope, long double complex, order);
    for (size_t i = 0; i < order; i++)
        points[i] = fabs(values[i]) <= noise ? 0 : values[i];
    return pair_conjugates(scope, points, order);
}

static Rational factors_of(const Pencil *pencil) {
    Scope *scope = pencil->scope;
    size_t *rows = NEW(scope, size_t, pencil->size), order = 0;
    for (size_t row = 0; row < pencil->size; row++)
        if (is_dynamic(pencil, row))
            rows[order++] = row;
    double *A = NEW(scope, double, order *order);
    long double gain = pencil->gain * permutation_sign(scope, pencil->column_of, pencil->size);
    for (size_t i = 0; i < order; i++) {
        const double pivot = pencil->E[rows[i] * pencil->size + pencil->column_of[rows[i]]];
        gain *= pivot;
        for (size_t k = 0; k < order; k++)
            A[i * order + k] = -pencil->A[rows[i] * pencil->size + pencil->column_of[rows[k]]] / pivot;
    }
    if (!isnormal(gain))
        scope_fail(scope, BILIN_LIMIT, "the model's determinant is past the limits of a number");
    Rational factors = order > 0 && symmetrize(scope, A, order) ? symmetric_eigenvalues(scope, A, order)
                                                                : matrix_eigenvalues(scope, A, order);
    factors.gain = gain;
    return factors;
}

static void check_factors(Scope *scope, FormMatrix matrix, Rational factors) {
    double low = INFINITY, high = 0;
    for (size_t k = 0; k < factors.count; k++) {
        low = factors.roots[k].at != 0 ? fmin(low, cabs(factors.roots[k].at)) : low;
        high = fmax(high, cabs(factors.roots[k].at));
    }
    Pointwise *pointwise = pointwise_new(scope, matrix);
    for (int i = 0; i < CHECK_POINTS; i++) {
        const double complex s = (high > 0 ? low * pow(high / low, i / (CHECK_POINTS - 1.0)) : 1) * cexp(CMPLX(0.1, 1));
        long double size = logl(fabsl(factors.gain));
        for (const Root *root = factors.roots; root < factors.roots + factors.count; root++)
            size += root->power * (log(cabs(s - root->at)) + (root_width(root) - 1) * log(cabs(s - conj(root->at))));
        if (!(fabsl(size - pointwise_log_determinant(pointwise, s)) <= MATCH))
            scope_fail(scope, BILIN_FAILED,
                       "the roots of a loop that couples %zu equations are too ill-conditioned to be found",
                       matrix.size);
    }
}

Rational pencil_determinant(Scope *scope, FormMatrix matrix) {
    Pencil pencil = pencil_of(scope, matrix);
    for (size_t row = 0; row < pencil.size;) {
        if (pencil.column_of[row] != NONE)
            row++;
        else if (settle_row(&pencil, row))
            row = 0;
        else
            return rational_constant(0);
    }
    const Rational factors = factors_of(&pencil);
    check_factors(scope, matrix, factors);
    return factors;
}
