#include "kernels/condensed.h"

#include <string.h>

/* Substitution is given up if it takes more than this many products for each entry. */
enum { FILL_LIMIT = 4 };

/* It adds like terms, such as a large conductance and a small one. Where that leaves a pivot this small beside its row,
 * the small one may be lost. */
static const double LEAST_PIVOT = 1e-6;

/* An entry times an earlier product; in a defining row, divided by minus the entry of the column that it defines. */
typedef struct Product {
    int entry, earlier, pivot; /* the last two are -1 if there is none */
    int column;                /* among the kept ones */
} Product;

/* The products that stand for a column. A kept one has none, and `first` is its number. */
typedef struct Range {
    int first, count;
    bool kept;
} Range;

struct Condensed {
    Scope *scope;
    Partition partition;
    const Entry *entries;
    size_t count;
    Product *products; /* those of the defining rows, and then the entries of the small system */
    size_t product_count, defining_count;
    double *values, *long_vector;
    LinearSystem *small, *whole; /* either may be NULL */
    bool whole_factored;
};

/* Adds the products of a row, or only counts them while there is no list. Returns them as a range. */
static Range substitute(Condensed *system, const Range *ranges, size_t from, size_t to, int own_column) {
    const size_t first = system->product_count;
    int pivot = -1;
    for (size_t k = from; k < to; k++)
        pivot = system->entries[k].column == own_column ? (int)k : pivot;
    for (size_t k = from; k < to && system->product_count <= FILL_LIMIT * system->count; k++) {
        const Range range = ranges[system->entries[k].column];
        const int count = (int)k == pivot ? 0 : range.kept ? 1 : range.count;
        for (int n = 0; n < count && system->products != NULL; n++)
            system->products[system->product_count + (size_t)n] =
                (Product){(int)k, range.kept ? -1 : range.first + n, pivot,
                          range.kept ? range.first : system->products[range.first + n].column};
        system->product_count += (size_t)count;
    }
    return (Range){(int)first, (int)(system->product_count - first), false};
}

/* Goes through every row. `small`, unless NULL, gets the places of the small system's entries. */
static void substitute_all(Condensed *system, Entry *small) {
    const Partition *partition = &system->partition;
    const Mark mark = scope_mark(system->scope);
    Range *ranges = NEW(system->scope, Range, partition->size);
    size_t *starts = NEW(system->scope, size_t, partition->size + 1);
    for (size_t k = 0; k < system->count; k++)
        starts[system->entries[k].row + 1]++;
    for (size_t i = 0; i < partition->size; i++)
        starts[i + 1] += starts[i];
    for (size_t i = 0; i < partition->kept_count; i++)
        ranges[partition->kept[i].column] = (Range){(int)i, 0, true};
    system->product_count = 0;
    for (size_t i = 0; i < partition->size - partition->kept_count; i++) {
        const Entry own = partition->defined[i];
        ranges[own.column] = substitute(system, ranges, starts[own.row], starts[own.row + 1], own.column);
    }
    system->defining_count = system->product_count;
    for (size_t i = 0; i < partition->kept_count; i++) {
        const int row = partition->kept[i].row;
        const Range range = substitute(system, ranges, starts[row], starts[row + 1], -1);
        for (int k = range.first; small != NULL && k < range.first + range.count; k++)
            *small++ = (Entry){(int)i, system->products[k].column};
    }
    scope_release(system->scope, mark);
}

Condensed *condensed_new(Scope *scope, Partition partition, const Entry *entries, size_t count) {
    Condensed *system = NEW(scope, Condensed, 1);
    *system = (Condensed){scope, partition, entries, .count = count};
    substitute_all(system, NULL);
    if (system->product_count > FILL_LIMIT * count || partition.kept_count == partition.size)
        return system;
    const size_t small_count = system->product_count - system->defining_count;
    Entry *small = NEW(scope, Entry, small_count);
    system->products = NEW(scope, Product, system->product_count);
    system->values = NEW(scope, double, system->product_count);
    substitute_all(system, small);
    system->small = linear_system_new(scope, partition.kept_count, small, small_count);
    return system;
}

static bool factor_small(Condensed *system, const double *values) {
    for (size_t k = 0; k < system->product_count; k++) {
        const Product *product = &system->products[k];
        const double value = values[product->entry] * (product->earlier >= 0 ? system->values[product->earlier] : 1);
        system->values[k] = product->pivot >= 0 ? -value / values[product->pivot] : value;
    }
    return linear_system_factor(system->small, system->values + system->defining_count) &&
           linear_system_least_pivot(system->small) > LEAST_PIVOT;
}

bool condensed_factor(Condensed *system, const double *values) {
    system->whole_factored = system->small == NULL || !factor_small(system, values);
    if (system->whole_factored && system->whole == NULL) {
        system->whole = linear_system_new(system->scope, system->partition.size, system->entries, system->count);
        system->long_vector = NEW(system->scope, double, system->partition.size);
    }
    return !system->whole_factored || linear_system_factor(system->whole, values);
}

void condensed_solve(Condensed *system, double *vector) {
    const Partition *partition = &system->partition;
    if (!system->whole_factored) {
        linear_system_solve(system->small, vector);
        return;
    }
    memset(system->long_vector, 0, partition->size * sizeof(double));
    for (size_t i = 0; i < partition->kept_count; i++)
        system->long_vector[partition->kept[i].row] = vector[i];
    linear_system_solve(system->whole, system->long_vector);
    for (size_t i = 0; i < partition->kept_count; i++)
        vector[i] = system->long_vector[partition->kept[i].column];
}
