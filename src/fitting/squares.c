/* A fit r of f moves its poles to the zeros of sigma = x[0] + the sum of x[k] times its free terms. Vector fitting
 * makes (a sum over the basis) - f sigma small. Newton's step does the same with r for f in all but the constant. */
#include "fitting/squares.h"

#include "algebra/eigenvalues.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

/* Each unknown is pulled to 0 by this share of its column's norm, so that dependent columns do no harm. */
static const double RIDGE = 1e-15;

/* A step is tried with ever more damping, this many times. The damping is relative to the norm of the errors. */
enum { DAMPING_TRIES = 4 };
static const double DAMPING_FACTOR = 5, LEAST_DAMPING = 1e-3, MOST_DAMPING = 1e4;

/* By columns. */
typedef struct Matrix {
    size_t rows, columns;
    double *entries;
} Matrix;

static double *entry(const Matrix *matrix, size_t row, size_t column) {
    return &matrix->entries[column * matrix->rows + row];
}

static Matrix matrix_new(Scope *scope, size_t rows, size_t columns) {
    return (Matrix){rows, columns, NEW(scope, double, rows *columns)};
}

static void set_pair(const Matrix *matrix, size_t row, size_t column, double complex value) {
    *entry(matrix, 2 * row, column) = creal(value);
    *entry(matrix, 2 * row + 1, column) = cimag(value);
}

/* Leaves R of the QR factors in the upper triangle. */
static void triangulate(Scope *scope, const Matrix *matrix) {
    const lapack_int rows = (lapack_int)matrix->rows, columns = (lapack_int)matrix->columns;
    const lapack_int block = columns < 16 ? columns : 16;
    double *work = NEW(scope, double, 2 * (size_t)block * matrix->columns);
    check_lapack(scope, LAPACKE_dgeqrt_work(LAPACK_COL_MAJOR, rows, columns, block, matrix->entries, rows, work, block,
                                            work + (size_t)block * matrix->columns));
}

/* The combination of a triangulated matrix's other columns that is nearest its last. */
static void back_substitute(const Matrix *matrix, double *x) {
    const int count = (int)matrix->columns - 1;
    cblas_dcopy(count, entry(matrix, 0, matrix->columns - 1), 1, x, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, count, matrix->entries, (int)matrix->rows, x, 1);
}

typedef enum Problem { FOR_COEFFICIENTS, FOR_LEAP, FOR_DESCENT } Problem;

/* The triangulated columns: the basis, then for a move -f or -r times each free term, and last f. */
static Matrix pose(const Squares *squares, const Expansion *expansion, Problem problem) {
    const Target *target = squares->target;
    const size_t width = expansion_width(target, expansion), moves = problem == FOR_COEFFICIENTS ? 0 : expansion->order;
    const size_t columns = width + moves + 1;
    const Matrix matrix = matrix_new(target->scope, 2 * squares->count + columns, columns);
    double complex basis[FIT_ORDER_LIMIT + 1];
    for (size_t i = 0; i < squares->count; i++) {
        const Knot *row = &squares->rows[i];
        const double weight = squares->weights[i] / row->scale;
        expansion_basis(target, expansion, CMPLX(0, row->w), basis);
        double complex value = problem == FOR_DESCENT ? 0 : row->value;
        for (size_t k = 0; k < width; k++) {
            set_pair(&matrix, i, k, weight * basis[k]);
            value += problem == FOR_DESCENT ? expansion->coefficients[k] * basis[k] : 0;
        }
        for (size_t k = 0; k < moves; k++)
            set_pair(&matrix, i, width + k, -weight * value * basis[k]);
        set_pair(&matrix, i, columns - 1, weight * row->value);
    }
    for (size_t k = 0; k + 1 < columns; k++)
        *entry(&matrix, 2 * squares->count + k, k) = RIDGE * cblas_dnrm2((int)matrix.rows, entry(&matrix, 0, k), 1);
    triangulate(target->scope, &matrix);
    return matrix;
}

double squares_solve(Squares *squares, Expansion *expansion) {
    const Target *target = squares->target;
    const Mark mark = scope_mark(target->scope);
    const Matrix matrix = pose(squares, expansion, FOR_COEFFICIENTS);
    back_substitute(&matrix, expansion->coefficients);
    scope_release(target->scope, mark);
    double norm = 0, sum = 0;
    expansion->error = expansion->excess = 0;
    for (size_t i = 0; i < squares->count; i++) {
        const Knot *row = &squares->rows[i];
        const double error = cabs(expansion_value(target, expansion, CMPLX(0, row->w)) - row->value) / row->scale;
        double *worst = i < squares->knot_count ? &expansion->error : &expansion->excess;
        squares->errors[i] = isfinite(error) ? error : INFINITY;
        *worst = fmax(*worst, squares->errors[i]);
        sum += i < squares->knot_count ? squares->errors[i] * squares->errors[i] : 0;
        norm += error * error * squares->weights[i] * squares->weights[i];
    }
    expansion->spread = sqrt(sum / (double)squares->knot_count);
    return isfinite(norm) ? sqrt(norm) : INFINITY;
}

/* What is left of a move's problem once the coefficients are eliminated, with room for more rows and columns. */
static Matrix reduce(Scope *scope, const Matrix *posed, size_t order, size_t more_rows, size_t more_columns) {
    const Matrix reduced = matrix_new(scope, order + 1 + more_rows, order + 1 + more_columns);
    const size_t first = posed->columns - order - 1;
    for (size_t k = 0; k <= order; k++)
        for (size_t i = 0; i <= k; i++)
            *entry(&reduced, i, k) = *entry(posed, first + i, first + k);
    return reduced;
}

bool squares_leap(const Squares *squares, const Expansion *expansion, Expansion *moved) {
    const Target *target = squares->target;
    const size_t order = expansion->order;
    const Mark mark = scope_mark(target->scope);
    const Matrix posed = pose(squares, expansion, FOR_LEAP), reduced = reduce(target->scope, &posed, order, 1, 1);
    /* One more row holds sigma's mean real part at 1. Its weight only scales the solution. The constant is -x[order].
     */
    const double weight = fabs(*entry(&reduced, order, order)) + RIDGE;
    double complex basis[FIT_ORDER_LIMIT + 1];
    for (size_t i = 0; i < squares->knot_count; i++) {
        expansion_basis(target, expansion, CMPLX(0, squares->rows[i].w), basis);
        for (size_t k = 0; k < order; k++)
            *entry(&reduced, order + 1, k) += weight * creal(basis[k]) / (double)squares->knot_count;
    }
    *entry(&reduced, order + 1, order) = -weight;
    *entry(&reduced, order + 1, order + 1) = weight;
    triangulate(target->scope, &reduced);
    double x[FIT_ORDER_LIMIT + 1];
    back_substitute(&reduced, x);
    scope_release(target->scope, mark);
    for (size_t k = 0; k < order; k++)
        x[k] /= -x[order];
    return expansion_relocate(target, expansion, x, moved);
}

double squares_descend(Squares *squares, Expansion *expansion, double *damping) {
    Scope *scope = squares->target->scope;
    const size_t order = expansion->order;
    const double norm = squares_solve(squares, expansion);
    if (order == 0 || isinf(norm))
        return norm;
    const Mark mark = scope_mark(scope);
    const Matrix posed = pose(squares, expansion, FOR_DESCENT);
    Expansion moved;
    double reached = INFINITY, x[FIT_ORDER_LIMIT];
    for (int try = 0; try < DAMPING_TRIES && !(reached < norm); try++) {
        const Matrix reduced = reduce(scope, &posed, order, order, 0);
        for (size_t k = 0; k < order; k++)
            *entry(&reduced, order + 1 + k, k) = *damping * norm;
        triangulate(scope, &reduced);
        back_substitute(&reduced, x);
        if (expansion_relocate(squares->target, expansion, x, &moved))
            reached = squares_solve(squares, &moved);
        *damping = reached < norm ? fmax(LEAST_DAMPING, *damping / sqrt(DAMPING_FACTOR))
                                  : fmin(MOST_DAMPING, *damping * DAMPING_FACTOR);
    }
    scope_release(scope, mark);
    if (!(reached < norm))
        return squares_solve(squares, expansion);
    *expansion = moved;
    return reached;
}
