#include "kernels/fourier.h"

#include <fftw3.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>

/* Up to this length the direct sum is as quick, and each term is accurate beside its own size. */
enum { DIRECT_LIMIT = 1024 };

/* From this size on FFTW takes as long to plan a transform as to run it, and runs it out of the cache. It is then done
 * as a table of short ones, a strip of this many columns at a time. */
enum { LONG_SIZE = 1 << 16, STRIP = 16 };

/* exp(2 pi j k/size) is the product of an entry of each of two short tables. */
enum { FINE_TURNS = 1024 };

typedef struct Turns {
    double complex *coarse, *fine;
} Turns;

/* The size/2 complex numbers of a long transform, as a table. */
typedef struct Table {
    double complex *data;
    size_t rows, columns;
    Turns turns;
} Table;

size_t fourier_size(size_t count) {
    size_t size = 8;
    while (size < count)
        size *= 2;
    return size / 8 * 5 >= count && size > 8 ? size / 8 * 5 : size / 4 * 3 >= count ? size / 4 * 3 : size;
}

static void destroy_plan(void *memory) {
    fftw_destroy_plan(*(fftw_plan *)memory);
}

/* A place for a plan that the scope destroys. Plans are estimated: measuring takes longer than one use saves. */
static fftw_plan *plan_place(Scope *scope) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftw_make_planner_thread_safe);
    return scope_guard(scope, sizeof(fftw_plan), destroy_plan);
}

static fftw_plan checked(Scope *scope, fftw_plan plan) {
    if (plan == NULL)
        scope_fail(scope, BILIN_FAILED, "FFTW could not plan a transform");
    return plan;
}

static void transform(Scope *scope, double complex *data, size_t size, bool forward) {
    const Mark mark = scope_mark(scope);
    fftw_plan *plan = plan_place(scope);
    *plan = forward ? fftw_plan_dft_r2c_1d((int)size, (double *)data, data, FFTW_ESTIMATE)
                    : fftw_plan_dft_c2r_1d((int)size, data, (double *)data, FFTW_ESTIMATE);
    fftw_execute(checked(scope, *plan));
    scope_release(scope, mark);
}

static double complex turn(Turns turns, size_t k) {
    return turns.coarse[k / FINE_TURNS] * turns.fine[k % FINE_TURNS];
}

static double complex exact_turn(size_t k, size_t size) {
    const long double angle = 2 * acosl(-1) * (long double)k / (long double)size;
    return CMPLX((double)cosl(angle), (double)sinl(angle));
}

static bool is_long(size_t size) {
    return size >= LONG_SIZE && size == fourier_size(size);
}

static Table table_of(Scope *scope, double complex *data, size_t size) {
    const Turns turns = {NEW(scope, double complex, size / FINE_TURNS), NEW(scope, double complex, FINE_TURNS)};
    Table table = {NULL, size / 2, 1, turns};
    table.data = data;
    for (; table.columns < table.rows; table.rows /= 2)
        table.columns *= 2;
    for (size_t k = 0; k < size / FINE_TURNS; k++)
        table.turns.coarse[k] = exact_turn(k * FINE_TURNS, size);
    for (size_t k = 0; k < FINE_TURNS; k++)
        table.turns.fine[k] = exact_turn(k, size);
    return table;
}

static void transform_strip(const Table *table, fftw_plan plan, size_t first, double complex *in, double complex *out) {
    const size_t rows = table->rows;
    for (size_t row = 0; row < rows; row++)
        memcpy(in + row * STRIP, table->data + row * table->columns + first, STRIP * sizeof *in);
    fftw_execute_dft(plan, in, out);
    for (size_t row = 0; row < rows; row++)
        for (size_t k = 0; k < STRIP; k++)
            table->data[row * table->columns + first + k] =
                out[row * STRIP + k] * turn(table->turns, 2 * row * (first + k));
}

/* The backward complex transform, by columns and then by rows. Its result reads down the columns. */
static void transform_table(Scope *scope, const Table *table) {
    const int rows = (int)table->rows, columns = (int)table->columns;
    const size_t room = table->rows * STRIP;
    double complex *buffers = NEW(scope, double complex, 2 * room * (size_t)omp_get_max_threads());
    fftw_plan *down = plan_place(scope), *along = plan_place(scope);
    *down = checked(scope, fftw_plan_many_dft(1, &rows, STRIP, buffers, NULL, STRIP, 1, buffers + room, NULL, STRIP, 1,
                                              FFTW_BACKWARD, FFTW_ESTIMATE));
    *along = checked(scope, fftw_plan_dft_1d(columns, table->data, buffers, FFTW_BACKWARD, FFTW_ESTIMATE));
#pragma omp parallel
    {
        double complex *own = buffers + 2 * room * (size_t)omp_get_thread_num();
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < table->columns; first += STRIP)
            transform_strip(table, *down, first, own, own + room);
#pragma omp for schedule(dynamic, STRIP)
        for (size_t row = 0; row < table->rows; row++) {
            fftw_execute_dft(*along, table->data + row * table->columns, own);
            memcpy(table->data + row * table->columns, own, table->columns * sizeof *own);
        }
    }
}

static double table_number(const Table *table, size_t n) {
    return ((const double *)(table->data + n / 2 % table->rows * table->columns + n / 2 / table->rows))[n % 2];
}

static void read_table(const Table *table, double *numbers, size_t count) {
    const size_t whole = count / 2 / table->rows;
#pragma omp parallel for schedule(static)
    for (size_t first = 0; first < table->rows; first += STRIP)
        for (size_t column = 0; column < whole; column++)
            for (size_t row = first; row < first + STRIP; row++)
                memcpy(numbers + 2 * (column * table->rows + row), table->data + row * table->columns + column,
                       sizeof *table->data);
    for (size_t n = 2 * whole * table->rows; n < count; n++)
        numbers[n] = table_number(table, n);
}

/* Real numbers are transformed in pairs, as half as many complex ones. This takes the spectrum of the real numbers to
 * that of the pairs; with `forward`, it takes the backward transform of the pairs to the spectrum. */
static void untangle(const Table *table, const double complex *from, bool forward) {
    const size_t half = table->rows * table->columns;
#pragma omp parallel for schedule(static)
    for (size_t k = 0; k <= half / 2; k++) {
        const double complex a = forward ? conj(from[k]) / 2 : from[k];
        const double complex b = forward ? from[k > 0 ? half - k : 0] / 2 : conj(from[half - k]);
        const double complex twist = forward ? conj(turn(table->turns, k)) : turn(table->turns, k);
        const double complex odd = I * twist * (a - b);
        table->data[k] = a + b + odd;
        table->data[half - k] = conj(a + b - odd);
    }
}

void fourier_forward(Scope *scope, double complex *data, size_t size) {
    if (!is_long(size)) {
        transform(scope, data, size, true);
        return;
    }
    const Mark mark = scope_mark(scope);
    const Table table = table_of(scope, data, size);
    double complex *pairs = NEW(scope, double complex, size / 2);
    transform_table(scope, &table);
    read_table(&table, (double *)pairs, size);
    untangle(&table, pairs, true);
    scope_release(scope, mark);
}

void fourier_backward(Scope *scope, double complex *data, size_t size) {
    transform(scope, data, size, false);
}

void fourier_ends(Scope *scope, double complex *data, size_t size, double *first, size_t count, double *last) {
    if (!is_long(size)) {
        transform(scope, data, size, false);
        memcpy(first, data, count * sizeof *first);
        memcpy(last, (const double *)data + size - LAST_NUMBERS, LAST_NUMBERS * sizeof *last);
        return;
    }
    const Mark mark = scope_mark(scope);
    const Table table = table_of(scope, data, size);
    untangle(&table, data, false);
    transform_table(scope, &table);
    read_table(&table, first, count);
    for (size_t n = 0; n < LAST_NUMBERS; n++)
        last[n] = table_number(&table, size - LAST_NUMBERS + n);
    scope_release(scope, mark);
}

void convolve(Scope *scope, const double *a, const double *b, size_t count, double *result) {
    if (count <= DIRECT_LIMIT) {
        for (size_t n = count; n-- > 0;) {
            double sum = 0;
            for (size_t k = 0; k <= n; k++)
                sum += a[k] * b[n - k];
            result[n] = sum;
        }
        return;
    }
    const Mark mark = scope_mark(scope);
    const size_t size = fourier_size(2 * count), half = size / 2 + 1;
    double complex *x = NEW(scope, double complex, 2 * half), *y = x + half;
    fourier_forward(scope, memcpy(x, a, count * sizeof *a), size);
    fourier_forward(scope, memcpy(y, b, count * sizeof *b), size);
    for (size_t k = 0; k < half; k++)
        x[k] *= y[k] / (double)size;
    double last[LAST_NUMBERS];
    fourier_ends(scope, x, size, result, count, last);
    scope_release(scope, mark);
}
