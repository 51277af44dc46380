#include "kernels/linear_system.h"

#include "kernels/subnormals.h"

#include <klu.h>
#include <math.h>
#include <string.h>

/* Up to this size, elimination in place is quicker than any library's call. */
enum { DENSE_LIMIT = 12 };

/* Old pivots are kept for new values unless their spread, or the growth of the factors, gets this much worse. */
static const double PIVOT_DECAY = 1e-3, GROWTH_DECAY = 1e-2;

/* Each is a reciprocal, which is 1 at best. */
typedef struct Quality {
    double spread, growth;
} Quality;

struct LinearSystem {
    Scope *scope;
    size_t size, count, places;
    const Entry *entries;
    double *numbers; /* dense by rows, or by compressed columns */
    double *scales;  /* that bring the largest entry of each sparse row to 1 */
    int *starts, *rows, *slots;
    size_t pivots[DENSE_LIMIT];
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
    Quality chosen; /* when the pivots were */
    double least_pivot;
};

/* The entries by compressed columns, with `slots` saying where each is added in. Returns how many places there are. */
static size_t compress_columns(Scope *scope, size_t size, const Entry *entries, size_t count, int **starts, int **rows,
                               int **slots) {
    *starts = NEW(scope, int, size + 1);
    *rows = NEW(scope, int, count);
    *slots = NEW(scope, int, count);
    const Mark mark = scope_mark(scope);
    size_t *first = NEW(scope, size_t, size), *next = NEW(scope, size_t, count); /* each column's entries, from 1 */
    int *seen = NEW(scope, int, size), places = 0;                               /* each row's last place, from 1 */
    for (size_t k = count; k-- > 0;) {
        next[k] = first[entries[k].column];
        first[entries[k].column] = k + 1;
    }
    for (size_t column = 0; column < size; column++) {
        for (size_t k = first[column]; k > 0; k = next[k - 1]) {
            const int row = entries[k - 1].row;
            if (seen[row] <= (*starts)[column]) {
                (*rows)[places++] = row;
                seen[row] = places;
            }
            (*slots)[k - 1] = seen[row] - 1;
        }
        (*starts)[column + 1] = places;
    }
    scope_release(scope, mark);
    return (size_t)places;
}

static void release(void *memory) {
    LinearSystem *system = memory;
    klu_free_numeric(&system->numeric, &system->common);
    klu_free_symbolic(&system->symbolic, &system->common);
}

static void check_memory(const LinearSystem *system) {
    if (system->common.status < KLU_OK)
        scope_fail(system->scope, BILIN_NO_MEMORY, "out of memory");
}

LinearSystem *linear_system_new(Scope *scope, size_t size, const Entry *entries, size_t count) {
    LinearSystem *system = scope_guard(scope, sizeof *system, release);
    *system = (LinearSystem){scope, size, count, size * size, .entries = entries};
    if (size > DENSE_LIMIT) {
        system->places = compress_columns(scope, size, entries, count, &system->starts, &system->rows, &system->slots);
        klu_defaults(&system->common);
        system->common.tol = 0.1;  /* the diagonal is no better a pivot here than any other entry */
        system->common.scale = -1; /* its own scaling costs a division for each row of each solution */
        system->scales = NEW(scope, double, size);
        system->symbolic = klu_analyze((int)size, system->starts, system->rows, &system->common);
        check_memory(system);
    }
    system->numbers = NEW(scope, double, system->places);
    return system;
}

/* Pivots are chosen relative to their rows' sizes, since equations come in any units. The diagonal is left inverted. */
static bool factor_dense(LinearSystem *system) {
    const size_t n = system->size;
    double *a = system->numbers, scales[DENSE_LIMIT];
    for (size_t i = 0; i < n; i++) {
        scales[i] = 0;
        for (size_t k = 0; k < n; k++)
            scales[i] += fabs(a[i * n + k]);
    }
    system->least_pivot = 1;
    for (size_t k = 0; k < n; k++) {
        size_t best = k;
        for (size_t i = k + 1; i < n; i++)
            best = fabs(a[i * n + k]) * scales[best] > fabs(a[best * n + k]) * scales[i] ? i : best;
        system->pivots[k] = best;
        if (fabs(a[best * n + k]) < system->least_pivot * scales[best])
            system->least_pivot = fabs(a[best * n + k]) / scales[best];
        scales[best] = scales[k];
        for (size_t j = 0; j < n && best != k; j++) {
            const double swapped = a[k * n + j];
            a[k * n + j] = a[best * n + j];
            a[best * n + j] = swapped;
        }
        if (!isnormal(a[k * n + k]))
            return false;
        a[k * n + k] = 1 / a[k * n + k];
        for (size_t i = k + 1; i < n; i++) {
            a[i * n + k] *= a[k * n + k];
            for (size_t j = k + 1; j < n; j++)
                a[i * n + j] -= a[i * n + k] * a[k * n + j];
        }
    }
    return true;
}

static bool scale_rows(LinearSystem *system) {
    double *scales = memset(system->scales, 0, system->size * sizeof(double)), total = 0;
    for (size_t k = 0; k < system->places; k++) {
        const double size = fabs(system->numbers[k]), largest = scales[system->rows[k]];
        scales[system->rows[k]] = size > largest ? size : largest;
    }
    for (size_t i = 0; i < system->size; i++)
        scales[i] = 1 / scales[i];
    for (size_t k = 0; k < system->places; k++) {
        system->numbers[k] *= scales[system->rows[k]];
        total += system->numbers[k];
    }
    return isfinite(total);
}

static Quality measure_factors(LinearSystem *system) {
    const double *pivots = system->numeric->Udiag;
    double least = INFINITY, largest = 0;
    for (size_t i = 0; i < system->size; i++) {
        least = fabs(pivots[i]) < least ? fabs(pivots[i]) : least;
        largest = fabs(pivots[i]) > largest ? fabs(pivots[i]) : largest;
    }
    system->least_pivot = least;
    klu_rgrowth(system->starts, system->rows, system->numbers, system->symbolic, system->numeric, &system->common);
    return (Quality){least / largest, system->common.rgrowth};
}

static bool factor_sparse(LinearSystem *system) {
    klu_common *common = &system->common;
    if (system->numeric != NULL &&
        klu_refactor(system->starts, system->rows, system->numbers, system->symbolic, system->numeric, common)) {
        const Quality now = measure_factors(system);
        if (now.spread > PIVOT_DECAY * system->chosen.spread && now.growth > GROWTH_DECAY * system->chosen.growth)
            return true;
    }
    klu_free_numeric(&system->numeric, common);
    system->numeric = klu_factor(system->starts, system->rows, system->numbers, system->symbolic, common);
    check_memory(system);
    if (system->numeric == NULL)
        return false;
    system->chosen = measure_factors(system);
    return system->chosen.spread > 0;
}

bool linear_system_factor(LinearSystem *system, const double *values) {
    const bool dense = system->size <= DENSE_LIMIT;
    memset(system->numbers, 0, system->places * sizeof(double));
    for (size_t k = 0; k < system->count; k++) {
        const Entry *entry = &system->entries[k];
        system->numbers[dense ? entry->row * (int)system->size + entry->column : system->slots[k]] += values[k];
    }
    return dense ? factor_dense(system) : scale_rows(system) && factor_sparse(system);
}

double linear_system_least_pivot(const LinearSystem *system) {
    return system->least_pivot;
}

void linear_system_solve(LinearSystem *system, double *vector) {
    const size_t n = system->size;
    if (n > DENSE_LIMIT) {
        const unsigned modes = flush_subnormals();
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            vector[i] *= system->scales[i];
        klu_solve(system->symbolic, system->numeric, (int)n, 1, vector, &system->common);
        restore_modes(modes);
        return;
    }
    const double *a = system->numbers;
    for (size_t i = 0; i < n; i++) {
        double sum = vector[system->pivots[i]];
        vector[system->pivots[i]] = vector[i];
        for (size_t k = 0; k < i; k++)
            sum -= a[i * n + k] * vector[k];
        vector[i] = sum;
    }
    for (size_t i = n; i-- > 0;) {
        for (size_t k = i + 1; k < n; k++)
            vector[i] -= a[i * n + k] * vector[k];
        vector[i] *= a[i * n + i];
    }
}
