#include "language/matrix.h"

#include <string.h>

Matrix matrix_new(Scope *scope, size_t rows, size_t columns) {
    if (rows > 0 && columns > ENTRY_LIMIT / rows)
        scope_fail(scope, BILIN_LIMIT, "a %zu by %zu matrix is past the limit of %d entries", rows, columns,
                   ENTRY_LIMIT);
    return (Matrix){rows, columns, NEW(scope, double complex, rows *columns)};
}

size_t matrix_size(Matrix matrix) {
    return matrix.rows * matrix.columns;
}

Matrix matrix_transpose(Scope *scope, Matrix matrix) {
    const Matrix transpose = matrix_new(scope, matrix.columns, matrix.rows);
    for (size_t row = 0; row < matrix.rows; row++)
        for (size_t column = 0; column < matrix.columns; column++)
            transpose.entries[column * matrix.rows + row] = conj(matrix.entries[row * matrix.columns + column]);
    return transpose;
}

Matrix matrix_join(Scope *scope, const Matrix *parts, size_t count, bool side_by_side) {
    size_t across = 0, along = 0;
    for (size_t i = 0; i < count; i++) {
        if (matrix_size(parts[i]) == 0)
            continue;
        const size_t width = side_by_side ? parts[i].rows : parts[i].columns;
        if (along > 0 && width != across)
            scope_fail(scope, BILIN_BAD_INPUT,
                       side_by_side ? "the parts of this row have %zu and %zu rows; make them equal"
                                    : "the rows of this matrix have %zu and %zu entries; make them equal (a blank "
                                      "parts entries, so [1 -2] has two and [1 - 2] one)",
                       across, width);
        across = width;
        along += side_by_side ? parts[i].columns : parts[i].rows;
    }
    const Matrix whole = side_by_side ? matrix_new(scope, across, along) : matrix_new(scope, along, across);
    double complex *corner = whole.entries;
    for (size_t i = 0; i < count; i++) {
        const Matrix part = parts[i];
        if (matrix_size(part) == 0)
            continue;
        for (size_t row = 0; row < part.rows; row++)
            memcpy(corner + row * whole.columns, part.entries + row * part.columns, part.columns * sizeof *corner);
        corner += side_by_side ? part.columns : matrix_size(part);
    }
    return whole;
}
