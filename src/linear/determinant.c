/* The determinant is the product of those of the strongly connected groups. Each group loses its constant pivots. What
 * is left is expanded by minors, which keeps its factors exact, or if it is large and lumped goes to LAPACK. */
#include "linear/determinant.h"

#include "linear/eliminate.h"
#include "linear/pencil.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* A set of columns is one word. */
enum { MOST_ROWS = 64 };

/* The most products in an expansion by minors: where LAPACK can take over, and where it cannot. */
enum { LUMPED_PRODUCTS = 600, MOST_PRODUCTS = 6000 };

/* A root this much smaller than the largest may be 0 but for rounding. */
static const double TINY_ROOT = 1e-9;

/* Of the rows so far and these columns. */
typedef struct Minor {
    uint64_t columns;
    const Form *form;
} Minor;

typedef LIST(Minor) Minors;

static uint64_t bit(size_t number) {
    return (uint64_t)1 << number;
}

static uint64_t columns_of(const FormRow *row) {
    uint64_t columns = 0;
    for (size_t k = 0; k < row->count; k++)
        columns |= bit(row->items[k].column);
    return columns;
}

/* Each next row is the one that brings in the fewest columns, which keeps the minors few. */
static void order_rows(FormMatrix matrix, size_t *order) {
    uint64_t taken = 0, seen = 0;
    for (size_t level = 0; level < matrix.size; level++) {
        int least = MOST_ROWS + 1;
        for (size_t row = 0; row < matrix.size; row++) {
            const int fresh = __builtin_popcountll(columns_of(&matrix.rows[row]) & ~seen);
            if (!(taken & bit(row)) && fresh < least) {
                least = fresh;
                order[level] = row;
            }
        }
        taken |= bit(order[level]);
        seen |= columns_of(&matrix.rows[order[level]]);
    }
}

static int compare_minors(const void *a, const void *b) {
    const uint64_t x = ((const Minor *)a)->columns, y = ((const Minor *)b)->columns;
    return (x > y) - (x < y);
}

/* The terms of the minors with one row more. Each must have the `due` columns, which no later row has. */
static Minors extend(Algebra *algebra, const Minors *minors, const FormRow *row, uint64_t due) {
    Minors terms = {0};
    for (const Minor *minor = minors->items; minor < minors->items + minors->count; minor++)
        for (const FormEntry *entry = row->items; entry < row->items + row->count; entry++) {
            Minor term = {minor->columns | bit(entry->column), NULL};
            if (term.columns == minor->columns || (due & ~term.columns) != 0)
                continue;
            if (minor->form != NULL)
                term.form = form_scale(algebra, form_multiply(algebra, minor->form, entry->form),
                                       __builtin_parityll(minor->columns >> entry->column) ? -1 : 1);
            PUSH(algebra->scope, terms, term);
        }
    return terms;
}

static void add_up(Algebra *algebra, Minors *terms) {
    if (terms->count == 0)
        return;
    qsort(terms->items, terms->count, sizeof(Minor), compare_minors);
    const Form **forms = NEW(algebra->scope, const Form *, terms->count);
    size_t kept = 0;
    for (size_t i = 0; i < terms->count;) {
        Minor sum = terms->items[i];
        size_t size = 0;
        while (i < terms->count && terms->items[i].columns == sum.columns)
            forms[size++] = terms->items[i++].form;
        if (sum.form != NULL && size > 1)
            sum.form = form_sum(algebra, forms, size);
        if (sum.form == NULL || !form_is_zero(sum.form))
            terms->items[kept++] = sum;
    }
    terms->count = kept;
}

/* Expands by minors, unless that takes more than `most` products. With a NULL `result` it only counts them. */
static bool expand(Algebra *algebra, FormMatrix matrix, size_t most, const Form **result) {
    size_t order[MOST_ROWS] = {0}, products = 0;
    order_rows(matrix, order);
    const int sign = permutation_sign(algebra->scope, order, matrix.size);
    Minors minors = {0};
    PUSH(algebra->scope, minors, (Minor){0, result != NULL ? form_constant(algebra, sign) : NULL});
    for (size_t level = 0; level < matrix.size && products <= most; level++) {
        uint64_t due = UINT64_MAX >> (MOST_ROWS - matrix.size);
        for (size_t later = level + 1; later < matrix.size; later++)
            due &= ~columns_of(&matrix.rows[order[later]]);
        minors = extend(algebra, &minors, &matrix.rows[order[level]], due);
        products += minors.count;
        add_up(algebra, &minors);
    }
    if (result != NULL)
        *result = minors.count > 0 ? minors.items[0].form : form_constant(algebra, 0);
    return products <= most;
}

static bool is_lumped(FormMatrix matrix) {
    for (const FormRow *row = matrix.rows; row < matrix.rows + matrix.size; row++)
        for (const FormEntry *entry = row->items; entry < row->items + row->count; entry++)
            if (!form_is_rational(entry->form) || rational_order(entry->form->rational, -1) > 0)
                return false;
    return true;
}

/* Rounding in a long expansion may move a root off 0, to either side. The matrix at s = 0 tells if it is there. */
static const Form *settle_origin(Algebra *algebra, FormMatrix matrix, const Form *form) {
    const Rational rational = form->rational;
    size_t smallest = 0;
    double largest = 0;
    for (size_t k = 0; k < rational.count; k++) {
        smallest = cabs(rational.roots[k].at) < cabs(rational.roots[smallest].at) ? k : smallest;
        largest = fmax(largest, cabs(rational.roots[k].at));
    }
    if (!form_is_rational(form) || rational.count == 0)
        return form;
    const Root root = rational.roots[smallest];
    if (root.at == 0 || cimag(root.at) != 0 || root.power < 0 || cabs(root.at) > TINY_ROOT * largest ||
        matrix_nullity(algebra, matrix, 0) != 1)
        return form;
    Root *roots = scope_copy(algebra->scope, rational.roots, rational.count, sizeof(Root));
    roots[smallest].at = 0;
    return form_rational(algebra, (Rational){rational.gain, rational.count, roots, rational.doubtful});
}

static const Form *core_determinant(Algebra *algebra, FormMatrix matrix) {
    const bool lumped = is_lumped(matrix);
    const size_t most = lumped ? LUMPED_PRODUCTS : MOST_PRODUCTS;
    const Form *result = NULL;
    if (matrix.size <= MOST_ROWS && expand(algebra, matrix, most, NULL))
        expand(algebra, matrix, most, &result);
    else if (lumped)
        result = form_rational(algebra, pencil_determinant(algebra->scope, matrix));
    else
        scope_fail(algebra->scope, BILIN_LIMIT,
                   "a loop that couples %zu equations, with delays or other irrational blocks, is past the limit of "
                   "%d such equations, or %d products in their determinant",
                   matrix.size, MOST_ROWS, MOST_PRODUCTS);
    return result;
}

static const Form *group_determinant(Algebra *algebra, FormMatrix group) {
    if (group.size == 1)
        return group.rows[0].items[0].form;
    long double factor = 1;
    const FormMatrix rest = eliminate_constants(algebra, group, &factor);
    if (factor == 0 || !isfinite(factor))
        scope_fail(algebra->scope, BILIN_LIMIT, "the model's determinant is past the limits of a number");
    const Form *form = rest.size < group.size ? form_scale(algebra, determinant(algebra, rest), factor)
                                              : core_determinant(algebra, group);
    return settle_origin(algebra, group, form);
}

const Form *determinant(Algebra *algebra, FormMatrix matrix) {
    Scope *scope = algebra->scope;
    const Partition partition = partition_of(scope, matrix);
    if (partition.singular)
        return form_constant(algebra, 0);
    const Form **factors = NEW(scope, const Form *, partition.count + 1);
    factors[partition.count] = form_constant(algebra, permutation_sign(scope, partition.rows, matrix.size) *
                                                          permutation_sign(scope, partition.columns, matrix.size));
    for (size_t group = 0; group < partition.count; group++) {
        factors[group] = group_determinant(algebra, partition_block(scope, matrix, &partition, group));
        if (form_is_zero(factors[group]))
            return factors[group];
    }
    const Form *product = form_product(algebra, factors, partition.count + 1);
    if (form_is_zero(product))
        scope_fail(scope, BILIN_LIMIT, "the model's determinant is past the limits of a number");
    return product;
}

const Form *inverse_entry(Algebra *algebra, FormMatrix matrix, size_t row, size_t column) {
    const FormMatrix part = matrix_between(algebra->scope, matrix, &row, &column);
    if (part.size == 0)
        return form_constant(algebra, 0);
    const Form *below = determinant(algebra, part);
    if (form_is_zero(below))
        return NULL;
    FormEntry unit = {column, form_constant(algebra, 1)};
    part.rows[row] = (FormRow){&unit, 1, 1};
    return form_divide(algebra, determinant(algebra, part), below);
}
