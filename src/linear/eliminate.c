/* An entry is kept as unlike terms whose gains alone are added, in long double, so that what cancels is seen to. */
#include "linear/eliminate.h"

#include "model/evaluate.h"
#include "model/series.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

/* A sum this small beside its terms is rounding: of the model's numbers, and of values at a root that was computed. */
static const double CANCELLED = 16 * DBL_EPSILON, CANCELLED_AT_ROOT = 1e-9;

/* gain * shape. The shape has a gain of 1, and is NULL for a constant. */
typedef struct Cell {
    size_t column;
    const Form *shape;
    long double gain;
} Cell;

typedef LIST(Cell) Cells;

typedef struct Column {
    LIST(size_t) rows; /* that have, or once had, a cell in it */
    size_t cells, shaped_cells;
    bool gone;
} Column;

typedef struct Elimination {
    Algebra *algebra;
    size_t size, left;
    Cells *rows;
    Column *columns;
    size_t *pivot_of; /* each row's column, or SIZE_MAX while the row is left */
    long double factor;
    double cancelled;
} Elimination;

static Elimination start(Algebra *algebra, size_t size, double cancelled) {
    Scope *scope = algebra->scope;
    size_t *pivots = NEW(scope, size_t, size);
    for (size_t i = 0; i < size; i++)
        pivots[i] = SIZE_MAX;
    return (Elimination){algebra, size, size, NEW(scope, Cells, size), NEW(scope, Column, size), pivots, 1, cancelled};
}

static Cell take_cell(Elimination *work, size_t row, size_t index) {
    Cells *cells = &work->rows[row];
    const Cell cell = cells->items[index];
    cells->items[index] = cells->items[--cells->count];
    work->columns[cell.column].cells--;
    work->columns[cell.column].shaped_cells -= cell.shape != NULL;
    return cell;
}

static void put_cell(Elimination *work, size_t row, Cell cell) {
    if (cell.gain == 0)
        return;
    Column *column = &work->columns[cell.column];
    PUSH(work->algebra->scope, work->rows[row], cell);
    PUSH(work->algebra->scope, column->rows, row);
    column->cells++;
    column->shaped_cells += cell.shape != NULL;
}

static void add_cell(Elimination *work, size_t row, Cell cell) {
    for (size_t k = 0; k < work->rows[row].count; k++) {
        Cell *old = &work->rows[row].items[k];
        if (old->column != cell.column || (old->shape == NULL) != (cell.shape == NULL) ||
            (cell.shape != NULL && !form_same_shape(old->shape, cell.shape)))
            continue;
        old->gain += cell.gain;
        if (fabsl(old->gain) <= work->cancelled * fabsl(cell.gain))
            take_cell(work, row, k);
        return;
    }
    put_cell(work, row, cell);
}

static void pivot_on(Elimination *work, size_t row, size_t index) {
    const Cell pivot = take_cell(work, row, index);
    const Cells *rest = &work->rows[row];
    Column *column = &work->columns[pivot.column];
    for (size_t i = 0; i < column->rows.count; i++) {
        const size_t other = column->rows.items[i];
        for (size_t k = 0; k < work->rows[other].count;) {
            if (work->rows[other].items[k++].column != pivot.column)
                continue;
            const Cell cell = take_cell(work, other, k - 1);
            for (const Cell *term = rest->items; term < rest->items + rest->count; term++) {
                const Form *shape = cell.shape == NULL    ? term->shape
                                    : term->shape == NULL ? cell.shape
                                                          : form_multiply(work->algebra, cell.shape, term->shape);
                add_cell(work, other, (Cell){term->column, shape, -cell.gain / pivot.gain * term->gain});
            }
            k = 0;
        }
    }
    while (rest->count > 0)
        take_cell(work, row, rest->count - 1);
    column->gone = true;
    work->pivot_of[row] = pivot.column;
    work->factor *= pivot.gain;
    work->left--;
}

static bool is_whole_entry(const Cells *cells, const Cell *cell) {
    for (const Cell *other = cells->items; other < cells->items + cells->count; other++)
        if (other != cell && other->column == cell->column)
            return false;
    return true;
}

/* The row's pivot that makes the fewest new cells, and how many. A pivot in a constant column leaves the states as
 * they are, so those go first. Later one may be in a constant row, or join two blocks in series. */
static size_t best_pivot(const Elimination *work, size_t row, bool later, size_t *cost) {
    const Cells *cells = &work->rows[row];
    bool constant_row = true;
    for (size_t k = 0; k < cells->count; k++)
        constant_row &= cells->items[k].shape == NULL;
    size_t best = SIZE_MAX;
    *cost = SIZE_MAX;
    for (size_t k = 0; k < cells->count; k++) {
        const Cell *cell = &cells->items[k];
        const Column *column = &work->columns[cell->column];
        const size_t fill = (cells->count - 1) * (column->cells - 1);
        const bool better = fill < *cost || (fill == *cost && fabsl(cell->gain) > fabsl(cells->items[best].gain));
        if (cell->shape == NULL && better &&
            (column->shaped_cells == 0 || (later && (constant_row || fill <= 1) && is_whole_entry(cells, cell)))) {
            best = k;
            *cost = fill;
        }
    }
    return best;
}

static void eliminate(Elimination *work, bool later) {
    for (size_t allowed = 1, cheapest = 0; cheapest != SIZE_MAX;) {
        const size_t before = work->left;
        cheapest = SIZE_MAX;
        for (size_t row = 0; row < work->size; row++) {
            size_t cost = 0;
            const size_t index = best_pivot(work, row, later, &cost);
            cheapest = cost < cheapest ? cost : cheapest;
            if (cost <= allowed)
                pivot_on(work, row, index);
        }
        allowed = work->left == before && cheapest != SIZE_MAX ? cheapest + cheapest / 2 : allowed;
    }
}

static FormMatrix remainder_of(Elimination *work) {
    Algebra *algebra = work->algebra;
    Scope *scope = algebra->scope;
    const FormMatrix rest = form_matrix_new(scope, work->left);
    size_t *numbers = NEW(scope, size_t, work->size), *kept = NEW(scope, size_t, work->left), count = 0;
    for (size_t column = 0; column < work->size; column++)
        if (!work->columns[column].gone) {
            numbers[column] = count;
            kept[count++] = column;
        }
    for (size_t row = 0, number = 0; row < work->size; row++) {
        if (work->pivot_of[row] != SIZE_MAX)
            continue;
        const Cells *cells = &work->rows[row];
        FormEntry *terms = NEW(scope, FormEntry, cells->count);
        for (size_t k = 0; k < cells->count; k++) {
            const Cell *cell = &cells->items[k];
            terms[k] =
                (FormEntry){numbers[cell->column], cell->shape != NULL ? form_scale(algebra, cell->shape, cell->gain)
                                                                       : form_constant(algebra, cell->gain)};
        }
        work->pivot_of[row] = kept[number];
        rest.rows[number++] = form_row_of(algebra, terms, cells->count);
    }
    return rest;
}

FormMatrix eliminate_constants(Algebra *algebra, FormMatrix matrix, long double *factor) {
    Elimination work = start(algebra, matrix.size, CANCELLED);
    for (size_t row = 0; row < matrix.size; row++)
        for (size_t k = 0; k < matrix.rows[row].count; k++) {
            const FormEntry entry = matrix.rows[row].items[k];
            const long double gain = entry.form->rational.gain;
            const Form *shape = form_is_constant(entry.form) ? NULL : form_scale(algebra, entry.form, 1 / gain);
            put_cell(&work, row, (Cell){entry.column, shape, gain});
        }
    eliminate(&work, false);
    eliminate(&work, true);
    const FormMatrix rest = remainder_of(&work);
    *factor = work.factor * permutation_sign(algebra->scope, work.pivot_of, work.size);
    return rest;
}

static double complex value_at_root(Scope *scope, const Form *form, double complex at) {
    if (at == 0)
        return form_dc_gain(scope, form);
    if (rational_power_at(form->rational, at, 1) > 0)
        return 0;
    const double complex value = evaluator_value(evaluator_new(scope, form), at);
    const double noise = isfinite(cabs(value)) ? CANCELLED_AT_ROOT * cabs(value) : 0;
    return CMPLX(fabs(creal(value)) < noise ? 0 : creal(value), fabs(cimag(value)) < noise ? 0 : cimag(value));
}

/* The real matrix [Re -Im; Im Re] has twice the nullity of the complex one. */
size_t matrix_nullity(Algebra *algebra, FormMatrix matrix, double complex at) {
    const size_t size = matrix.size;
    Elimination work = start(algebra, 2 * size, at == 0 ? CANCELLED : CANCELLED_AT_ROOT);
    for (size_t row = 0; row < size; row++)
        for (size_t k = 0; k < matrix.rows[row].count; k++) {
            const size_t column = matrix.rows[row].items[k].column;
            const double complex value = value_at_root(algebra->scope, matrix.rows[row].items[k].form, at);
            if (!isfinite(cabs(value)))
                return SIZE_MAX;
            put_cell(&work, row, (Cell){column, NULL, creal(value)});
            put_cell(&work, row, (Cell){column + size, NULL, -cimag(value)});
            put_cell(&work, row + size, (Cell){column, NULL, cimag(value)});
            put_cell(&work, row + size, (Cell){column + size, NULL, creal(value)});
        }
    eliminate(&work, false);
    return work.left / 2;
}
