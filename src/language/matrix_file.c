/* Reading matrices from Matrix Market files and from plain text. */
#include "base/encoding.h"
#include "base/text.h"
#include "language/document.h"
#include "language/matrix.h"
#include "language/spelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char banner[] = "%%MatrixMarket";
static const char blanks[] = " \t\"";

typedef struct MatrixFile {
    Scope *scope;
    const char *path;
    LineReader *reader;
    LIST(double) numbers; /* those of the line last read */
} MatrixFile;

typedef struct MarketHeader {
    bool coordinate; /* entries come with their row and column; otherwise all of them, column by column */
    bool pattern;    /* entries have no values, and stand for 1 */
    int mirror;      /* the entry across the diagonal is this multiple; 0 if the file holds both halves */
} MarketHeader;

static _Noreturn void refuse(const MatrixFile *file, bilin_status status, const char *what) {
    scope_fail(file->scope, status, "%s:%zu: %s", file->path, lines_number(file->reader), what);
}

/* Where semicolons or tabs part the cells, a comma between digits is a decimal comma. */
static void mend_decimal_commas(char *line) {
    const char *separator = strpbrk(line + strspn(line, blanks), ";\t");
    if (separator == NULL || strpbrk(separator, "0123456789") == NULL)
        return;
    for (char *at = line + 1; *at != '\0'; at++)
        if (*at == ',' && is_digit(at[-1]) && is_digit(at[1]))
            *at = '.';
}

static void split_numbers(MatrixFile *file, char *line) {
    line[strcspn(line, "#%")] = '\0';
    mend_decimal_commas(line);
    file->numbers.count = 0;
    for (char *at = line + strspn(line, blanks); at[strspn(at, " \t\",;")] != '\0'; at += strspn(at, blanks)) {
        const size_t length = strcspn(at, " \t\",;");
        char *end = at;
        const double number = strtod(at, &end);
        if (length == 0)
            refuse(file, BILIN_BAD_INPUT, "a cell is empty; write 0 there");
        if (end != at + length || !isfinite(number))
            refuse(file, BILIN_BAD_INPUT,
                   text_format(file->scope, "'%s' is not a finite number; start a line of text with #",
                               clipped(file->scope, span_string(file->scope, (Span){at, length}))));
        if (file->numbers.count == ENTRY_LIMIT)
            refuse(file, BILIN_LIMIT,
                   text_format(file->scope, "this row is past the limit of %d entries", ENTRY_LIMIT));
        PUSH(file->scope, file->numbers, number);
        at = end + strspn(end, blanks);
        at += *at == ',' || *at == ';';
    }
}

/* Reads the next line that holds numbers. Returns false at the end of the file. */
static bool next_numbers(MatrixFile *file) {
    file->numbers.count = 0;
    for (char *line = NULL; file->numbers.count == 0 && (line = lines_next(file->reader)) != NULL;)
        split_numbers(file, line);
    return file->numbers.count > 0;
}

static void check_size(const MatrixFile *file, double rows, double columns) {
    if (rows > ENTRY_LIMIT || columns > ENTRY_LIMIT || rows * columns > ENTRY_LIMIT)
        refuse(file, BILIN_LIMIT,
               text_format(file->scope, "a %.15g by %.15g matrix is past the limit of %d entries", rows, columns,
                           ENTRY_LIMIT));
}

static Matrix read_plain(MatrixFile *file, char *first_line) {
    LIST(double complex) entries = {0};
    size_t rows = 0, columns = 0;
    split_numbers(file, first_line);
    for (bool more = file->numbers.count > 0 || next_numbers(file); more; more = next_numbers(file)) {
        if (rows > 0 && file->numbers.count != columns)
            refuse(file, BILIN_BAD_INPUT,
                   text_format(file->scope, "this row has %zu entries and the rows above have %zu; make them equal",
                               file->numbers.count, columns));
        columns = file->numbers.count;
        check_size(file, (double)++rows, (double)columns);
        for (size_t i = 0; i < columns; i++)
            PUSH(file->scope, entries, file->numbers.items[i]);
    }
    if (rows == 0)
        refuse(file, BILIN_BAD_INPUT, "the file holds no numbers");
    return (Matrix){rows, columns, entries.items};
}

/* Which of `words`, a list that ends in NULL, is next on the banner line. */
static size_t choose(const MatrixFile *file, const char **line, const char *const *words) {
    const char *word = *line + strspn(*line, blanks);
    const size_t length = strcspn(word, blanks);
    *line = word + length;
    Text known = {.scope = file->scope};
    for (size_t i = 0; words[i] != NULL; i++) {
        if (strlen(words[i]) == length && strncasecmp(word, words[i], length) == 0)
            return i;
        text_add(&known, "%s%s", i > 0 ? " or " : "", words[i]);
    }
    refuse(file, BILIN_BAD_INPUT,
           text_format(file->scope, "the Matrix Market header says '%s'; it must say %s",
                       clipped(file->scope, span_string(file->scope, (Span){word, length})), text_string(&known)));
}

static MarketHeader read_header(const MatrixFile *file, const char *line) {
    static const char *const objects[] = {"matrix", NULL}, *const formats[] = {"array", "coordinate", NULL};
    static const char *const fields[] = {"pattern", "real", "double", "integer", NULL};
    static const char *const symmetries[] = {"skew-symmetric", "general", "symmetric", NULL};
    MarketHeader header = {0};
    choose(file, &line, objects);
    header.coordinate = choose(file, &line, formats) == 1;
    header.pattern = choose(file, &line, fields) == 0;
    header.mirror = (int)choose(file, &line, symmetries) - 1;
    if (header.pattern && !header.coordinate)
        refuse(file, BILIN_BAD_INPUT, "a pattern must be in coordinate format");
    return header;
}

static void expect_numbers(MatrixFile *file, size_t count, const char *what) {
    if (!next_numbers(file))
        refuse(file, BILIN_BAD_INPUT, text_format(file->scope, "the file ends early; expected %s", what));
    if (file->numbers.count != count)
        refuse(file, BILIN_BAD_INPUT, text_format(file->scope, "expected %s on this line", what));
}

static size_t whole_number(const MatrixFile *file, size_t position, size_t least, size_t most, const char *what) {
    const double number = file->numbers.items[position];
    if (number != floor(number) || number < (double)least || number > (double)most)
        refuse(file, BILIN_BAD_INPUT,
               text_format(file->scope, "%s is %.15g; it must be a whole number from %zu to %zu", what, number, least,
                           most));
    return (size_t)number;
}

/* Entries that are given twice add up. */
static void add_entry(Matrix matrix, int mirror, size_t row, size_t column, double value) {
    matrix.entries[row * matrix.columns + column] += value;
    if (mirror != 0 && row != column)
        matrix.entries[column * matrix.columns + row] += mirror * value;
}

static void read_coordinates(MatrixFile *file, MarketHeader header, Matrix matrix) {
    const size_t count = whole_number(file, 2, 0, ENTRY_LIMIT, "the number of entries");
    for (size_t i = 0; i < count; i++) {
        expect_numbers(file, header.pattern ? 2 : 3,
                       header.pattern ? "a row and a column" : "a row, a column and a value");
        const size_t row = whole_number(file, 0, 1, matrix.rows, "the row") - 1;
        const size_t column = whole_number(file, 1, 1, matrix.columns, "the column") - 1;
        add_entry(matrix, header.mirror, row, column, header.pattern ? 1 : file->numbers.items[2]);
    }
}

/* A symmetric array holds its lower triangle, and a skew-symmetric one that without the diagonal. */
static void read_array(MatrixFile *file, MarketHeader header, Matrix matrix) {
    for (size_t column = 0; column < matrix.columns; column++) {
        for (size_t row = header.mirror == 0 ? 0 : column + (header.mirror < 0); row < matrix.rows; row++) {
            expect_numbers(file, 1, "one value");
            add_entry(matrix, header.mirror, row, column, file->numbers.items[0]);
        }
    }
}

static Matrix read_market(MatrixFile *file, MarketHeader header) {
    expect_numbers(file, header.coordinate ? 3 : 2,
                   header.coordinate ? "the numbers of rows, columns and entries" : "the numbers of rows and columns");
    check_size(file, file->numbers.items[0], file->numbers.items[1]);
    const size_t rows = whole_number(file, 0, 0, ENTRY_LIMIT, "the number of rows");
    const size_t columns = whole_number(file, 1, 0, ENTRY_LIMIT, "the number of columns");
    if (header.mirror != 0 && rows != columns)
        refuse(file, BILIN_BAD_INPUT, "a symmetric matrix must be square; is it a general one?");
    const Matrix matrix = matrix_new(file->scope, rows, columns);
    if (header.coordinate)
        read_coordinates(file, header, matrix);
    else
        read_array(file, header, matrix);
    if (next_numbers(file))
        refuse(file, BILIN_BAD_INPUT, "there are more entries than the line of sizes says");
    return matrix;
}

Matrix matrix_load(Scope *scope, const char *path) {
    MatrixFile file = {.scope = scope, .path = path, .reader = lines_open(scope, path)};
    char *line = lines_next(file.reader);
    while (line != NULL && line[strspn(line, blanks)] == '\0')
        line = lines_next(file.reader);
    if (line == NULL)
        scope_fail(scope, BILIN_BAD_INPUT, "%s: the file is empty", path);
    line += strspn(line, " \t");
    for (size_t skipped = 0; skipped < 2; skipped++) /* some programs write the banner with one % */
        if (strncasecmp(line, banner + skipped, strlen(banner + skipped)) == 0)
            return read_market(&file, read_header(&file, line + strlen(banner + skipped)));
    return read_plain(&file, line);
}
