#include "fitting/expansion.h"

#include "algebra/sum.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* The least damping ratio of a free pole: it stays stable when it is printed and read back. */
static const double LEAST_DAMPING = 1e-10;

static size_t pole_width(double complex pole) {
    return cimag(pole) == 0 ? 1 : 2;
}

void expansion_add_pole(const Target *target, Expansion *expansion, double complex pole) {
    const double height = fabs(cimag(pole));
    const double outside = fmax(0, fmax(height - target->band.high, fmin(height, target->band.low - height)));
    const double damping = fmax(fabs(creal(pole)), fmax(LEAST_DAMPING * height, target->least_damping * outside));
    const double size = hypot(damping, height), allowed = fmin(fmax(size, target->reach.low), target->reach.high);
    pole = size > 0 ? CMPLX(-damping, height) * (allowed / size) : -allowed;
    size_t place = expansion->count++;
    for (; place > 0 && cabs(expansion->poles[place - 1]) < allowed; place--)
        expansion->poles[place] = expansion->poles[place - 1];
    expansion->poles[place] = pole;
    expansion->order += pole_width(pole);
}

void expansion_remove_pole(Expansion *expansion, size_t index) {
    expansion->order -= pole_width(expansion->poles[index]);
    expansion->count--;
    memmove(&expansion->poles[index], &expansion->poles[index + 1],
            (expansion->count - index) * sizeof(double complex));
}

size_t expansion_width(const Target *target, const Expansion *expansion) {
    return expansion->order + (size_t)rational_order(target->kept, 1) + target->direct;
}

/* Quicker than a complex division, and safe for the sizes that a band may have. */
static double complex reciprocal(double complex x) {
    return conj(x) * (1 / (creal(x) * creal(x) + cimag(x) * cimag(x)));
}

static double size_of(double complex pole) {
    return sqrt(creal(pole) * creal(pole) + cimag(pole) * cimag(pole));
}

void expansion_basis(const Target *target, const Expansion *expansion, double complex s, double complex *basis) {
    double complex passed = 1;
    for (const double complex *pole = expansion->poles; pole < expansion->poles + expansion->count; pole++) {
        const double complex lag = -creal(*pole) * passed * reciprocal(s - *pole);
        if (cimag(*pole) == 0) {
            *basis++ = lag;
            passed -= 2 * lag;
        } else {
            const double complex pair = 2 * lag * reciprocal(s - conj(*pole));
            *basis++ = pair * s;
            *basis++ = pair * size_of(*pole);
            passed -= 2 * pair * s;
        }
    }
    for (const Root *root = target->kept.roots; root < target->kept.roots + target->kept.count; root++) {
        const double complex factor = root_width(root) == 1 ? s - root->at : (s - root->at) * (s - conj(root->at));
        double complex fraction = 1;
        for (int power = 0; power < root->power; power++) {
            *basis++ = fraction /= factor;
            if (root_width(root) == 2)
                *basis++ = fraction * s;
        }
    }
    if (target->direct)
        *basis = 1;
}

double complex expansion_value(const Target *target, const Expansion *expansion, double complex s) {
    double complex basis[FIT_ORDER_LIMIT + 1], value = 0;
    expansion_basis(target, expansion, s, basis);
    const size_t width = expansion_width(target, expansion);
    for (size_t k = 0; k < width; k++)
        value += expansion->coefficients[k] * basis[k];
    return value;
}

/* The free terms are the states of x' = A x + B u, so the zeros are the eigenvalues of A - B weights. */
static void fill_matrix(const Expansion *expansion, const double *weights, double *matrix) {
    const size_t order = expansion->order;
    double passed[FIT_ORDER_LIMIT] = {0}; /* what the all-pass so far takes from each state */
    size_t row = 0;
    for (const double complex *pole = expansion->poles; pole < expansion->poles + expansion->count; pole++) {
        const double drive = -creal(*pole) * (double)pole_width(*pole);
        for (size_t k = 0; k < order; k++)
            matrix[k * order + row] = -drive * (weights[k] + passed[k] + (k == row));
        if (cimag(*pole) != 0) {
            matrix[(row + 1) * order + row] -= size_of(*pole);
            matrix[row * order + row + 1] = size_of(*pole);
        }
        passed[row] = 2;
        row += pole_width(*pole);
    }
}

bool expansion_relocate(const Target *target, const Expansion *expansion, const double *weights, Expansion *moved) {
    const size_t order = expansion->order;
    for (size_t k = 0; k < order; k++)
        if (!isfinite(weights[k]))
            return false;
    const Mark mark = scope_mark(target->scope);
    double *matrix = NEW(target->scope, double, order *order), re[FIT_ORDER_LIMIT], im[FIT_ORDER_LIMIT];
    fill_matrix(expansion, weights, matrix);
    const lapack_int n = (lapack_int)order;
    const bool found = LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, matrix, n, re, im, NULL, 1, NULL, 1) == 0;
    scope_release(target->scope, mark);
    moved->count = moved->order = 0;
    for (size_t k = 0; found && k < order; k++)
        if (im[k] >= 0)
            expansion_add_pole(target, moved, CMPLX(re[k], im[k]));
    return found;
}

typedef LIST(Rational) Terms;

/* Adds (constant + slope s) times a function. */
static void add_term(Scope *scope, Terms *terms, double constant, double slope, Rational function) {
    if (slope != 0)
        function = rational_multiply(scope, function, rational_factor(scope, -constant / slope, 1));
    function.gain *= slope != 0 ? slope : constant;
    if (function.gain != 0)
        PUSH(scope, *terms, function);
}

Rational expansion_factors(const Target *target, const Expansion *expansion) {
    Scope *scope = target->scope;
    const double *next = expansion->coefficients;
    Terms terms = {0};
    Rational passed = rational_constant(1);
    for (const double complex *pole = expansion->poles; pole < expansion->poles + expansion->count; pole++) {
        const Rational lag = rational_multiply(scope, passed, rational_factor(scope, *pole, -1));
        const double drive = -creal(*pole) * (double)pole_width(*pole);
        if (cimag(*pole) == 0)
            add_term(scope, &terms, drive * next[0], 0, lag);
        else
            add_term(scope, &terms, drive * size_of(*pole) * next[1], drive * next[0], lag);
        next += pole_width(*pole);
        passed = rational_multiply(scope, lag, rational_factor(scope, -conj(*pole), 1));
    }
    for (const Root *root = target->kept.roots; root < target->kept.roots + target->kept.count; root++)
        for (int power = 1; power <= root->power; power++, next += root_width(root))
            add_term(scope, &terms, next[0], root_width(root) == 2 ? next[1] : 0,
                     rational_factor(scope, root->at, -power));
    if (target->direct)
        add_term(scope, &terms, *next, 0, rational_constant(1));
    return terms.count > 0 ? rational_sum(scope, terms.items, terms.count) : rational_constant(0);
}
