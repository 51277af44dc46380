#include "linear/matrix.h"

#include <btf.h>
#include <stdint.h>
#include <stdlib.h>

FormMatrix form_matrix_new(Scope *scope, size_t size) {
    return (FormMatrix){size, NEW(scope, FormRow, size)};
}

static int compare_columns(const void *a, const void *b) {
    const size_t x = ((const FormEntry *)a)->column, y = ((const FormEntry *)b)->column;
    return (x > y) - (x < y);
}

FormRow form_row_of(Algebra *algebra, FormEntry *terms, size_t count) {
    FormRow row = {NEW(algebra->scope, FormEntry, count), 0, count};
    const Form **forms = NEW(algebra->scope, const Form *, count);
    if (count > 1)
        qsort(terms, count, sizeof *terms, compare_columns);
    for (size_t i = 0; i < count;) {
        const size_t column = terms[i].column;
        size_t size = 0;
        while (i < count && terms[i].column == column)
            forms[size++] = terms[i++].form;
        const Form *sum = size == 1 ? forms[0] : form_sum(algebra, forms, size);
        if (!form_is_zero(sum))
            row.items[row.count++] = (FormEntry){column, sum};
    }
    return row;
}

Sparsity sparsity_of(Scope *scope, FormMatrix matrix) {
    int *starts = NEW(scope, int, matrix.size + 1);
    for (size_t i = 0; i < matrix.size; i++)
        starts[i + 1] = starts[i] + (int)matrix.rows[i].count;
    int *columns = NEW(scope, int, (size_t)starts[matrix.size]);
    for (size_t i = 0; i < matrix.size; i++)
        for (size_t k = 0; k < matrix.rows[i].count; k++)
            columns[(size_t)starts[i] + k] = (int)matrix.rows[i].items[k].column;
    return (Sparsity){starts, columns};
}

Partition partition_of(Scope *scope, FormMatrix matrix) {
    const size_t size = matrix.size;
    size_t *places = NEW(scope, size_t, 4 * size + 1);
    Partition partition = {.rows = places, places + size, places + 2 * size};
    partition.starts = places + 3 * size;
    if (size == 0)
        return partition;
    const Mark mark = scope_mark(scope);
    const Sparsity sparsity = sparsity_of(scope, matrix);
    int *columns = NEW(scope, int, 8 * size + 1), *rows = columns + size, *starts = rows + size, matched = 0;
    double work = 0;
    partition.count = (size_t)btf_order((int)size, sparsity.starts, sparsity.columns, 0, &work, columns, rows, starts,
                                        &matched, starts + size + 1);
    partition.singular = (size_t)matched < size;
    for (size_t place = 0; place < size; place++) {
        partition.rows[place] = (size_t)BTF_UNFLIP(rows[place]);
        partition.columns[place] = (size_t)columns[place];
        partition.place_of[columns[place]] = place;
    }
    for (size_t group = 0; group <= partition.count; group++)
        partition.starts[group] = (size_t)starts[group];
    scope_release(scope, mark);
    return partition;
}

FormMatrix partition_block(Scope *scope, FormMatrix matrix, const Partition *partition, size_t group) {
    const size_t first = partition->starts[group];
    const FormMatrix block = form_matrix_new(scope, partition->starts[group + 1] - first);
    for (size_t i = 0; i < block.size; i++) {
        const FormRow *row = &matrix.rows[partition->rows[first + i]];
        for (const FormEntry *entry = row->items; entry < row->items + row->count; entry++)
            if (partition->place_of[entry->column] >= first)
                PUSH(scope, block.rows[i], (FormEntry){partition->place_of[entry->column] - first, entry->form});
    }
    return block;
}

/* Marks the places whose unknowns the right side of a row acts on. */
static bool *places_driven(Scope *scope, FormMatrix matrix, const Partition *partition, size_t source) {
    bool *driven = NEW(scope, bool, matrix.size);
    for (const size_t *start = partition->starts; start < partition->starts + partition->count; start++) {
        bool found = false;
        for (size_t place = start[0]; place < start[1]; place++) {
            const FormRow *row = &matrix.rows[partition->rows[place]];
            found |= partition->rows[place] == source;
            for (size_t k = 0; k < row->count; k++)
                found |= driven[partition->place_of[row->items[k].column]];
        }
        for (size_t place = start[0]; place < start[1]; place++)
            driven[place] = found;
    }
    return driven;
}

/* Marks the places that an unknown depends on. A group's places all depend on each other. */
static bool *places_needed(Scope *scope, FormMatrix matrix, const Partition *partition, size_t column) {
    bool *needed = NEW(scope, bool, matrix.size);
    LIST(size_t) pending = {0};
    needed[partition->place_of[column]] = true;
    PUSH(scope, pending, partition->place_of[column]);
    while (pending.count > 0) {
        const FormRow *row = &matrix.rows[partition->rows[pending.items[--pending.count]]];
        for (size_t k = 0; k < row->count; k++) {
            const size_t place = partition->place_of[row->items[k].column];
            if (!needed[place])
                PUSH(scope, pending, place);
            needed[place] = true;
        }
    }
    return needed;
}

FormMatrix matrix_between(Scope *scope, FormMatrix matrix, size_t *row, size_t *column) {
    const Partition partition = partition_of(scope, matrix);
    const bool *driven = places_driven(scope, matrix, &partition, *row);
    const bool *needed = places_needed(scope, matrix, &partition, *column);
    size_t *numbers = NEW(scope, size_t, matrix.size), count = 0;
    for (size_t place = 0; place < matrix.size; place++)
        numbers[partition.columns[place]] = driven[place] && needed[place] ? count++ : SIZE_MAX;
    const FormMatrix part = form_matrix_new(scope, count);
    const size_t source = *row;
    for (size_t place = 0; place < matrix.size; place++) {
        const size_t number = numbers[partition.columns[place]];
        const FormRow *whole = &matrix.rows[partition.rows[place]];
        for (size_t k = 0; k < whole->count && number != SIZE_MAX; k++)
            if (numbers[whole->items[k].column] != SIZE_MAX)
                PUSH(scope, part.rows[number], (FormEntry){numbers[whole->items[k].column], whole->items[k].form});
        *row = partition.rows[place] == source ? number : *row;
    }
    *column = numbers[*column];
    return part;
}

int permutation_sign(Scope *scope, const size_t *images, size_t count) {
    bool *seen = NEW(scope, bool, count);
    int sign = 1;
    for (size_t first = 0; first < count; first++)
        for (size_t at = first; !seen[at]; at = images[at]) {
            seen[at] = true;
            sign = at == first ? sign : -sign;
        }
    return sign;
}
