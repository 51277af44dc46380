/* load(), with the model and its matrix in a folder that is not the working one. */
#include "reading.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct Folder {
    char path[32], model[48], matrix[48];
} Folder;

static int make_folder(void **state) {
    static Folder folder = {.path = "/tmp/bilin-matrix-XXXXXX"};
    if (mkdtemp(folder.path) == NULL)
        return -1;
    snprintf(folder.model, sizeof folder.model, "%s/m.tf", folder.path);
    snprintf(folder.matrix, sizeof folder.matrix, "%s/A.mtx", folder.path);
    *state = &folder;
    return 0;
}

static int remove_folder(void **state) {
    const Folder *folder = *state;
    remove(folder->model);
    remove(folder->matrix);
    return rmdir(folder->path);
}

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

static Reading load(const Folder *folder, const char *contents) {
    write_file(folder->model, "ss(load(\"A.mtx\"), [1; 0], [1 2], 0)");
    write_file(folder->matrix, contents);
    return read_source(folder->model, true, NULL);
}

/* The file holds [a b; c d]. */
static void holds(const Folder *folder, const char *contents, double a, double b, double c, double d) {
    const Reading reading = load(folder, contents);
    assert_value(contents, &reading, (s - d + 2 * c) / ((s - a) * (s - d) - b * c));
}

static void is_refused(const Folder *folder, const char *contents, bilin_status status, const char *words) {
    const Reading reading = load(folder, contents);
    assert_int_equal(reading.status, status);
    assert_says(reading.report.error, "m.tf:1:9: ");
    assert_says(reading.report.error, words);
}

#define MARKET "%%MatrixMarket matrix "

static void matrix_market_is_read(void **state) {
    holds(*state, MARKET "array real general\n% a comment\n\n2 2\n1\n3\n2.0e0\n4\n", 1, 2, 3, 4);
    holds(*state, MARKET "array integer symmetric\n2 2\n1\n3\n4\n", 1, 3, 3, 4);
    holds(*state, MARKET "array real skew-symmetric\n2 2\n3\n", 0, -3, 3, 0);
    holds(*state, MARKET "coordinate real general\n2 2 3\n1 2 5\n2 1 -1\n2 2 -2\n", 0, 5, -1, -2);
    holds(*state, MARKET "Coordinate Real Symmetric\n2 2 2\n1 1 5\n2 1 -1\n", 5, -1, -1, 0);
    holds(*state, MARKET "coordinate pattern general\n2 2 2\n1 1\n2 1\n", 1, 0, 1, 0);
}

static void plain_text_is_read(void **state) {
    holds(*state, "# A\n  1 2\n\n3\t4", 1, 2, 3, 4);
    holds(*state, "\xEF\xBB\xBF\"1\",\"2\",\r\n3, 4,\r\n,,\r\n", 1, 2, 3, 4);
    holds(*state, "1,5;2\n3;-0,25\n", 1.5, 2, 3, -0.25);
    holds(*state, "1,2;\n3,4;\n", 1, 2, 3, 4);
}

static void faults_name_the_file_and_the_line(void **state) {
    is_refused(*state, "1 2\n3 oops\n", BILIN_BAD_INPUT, "A.mtx:2: 'oops'");
    is_refused(*state, "1 2\n3 nan\n", BILIN_BAD_INPUT, "A.mtx:2: 'nan'");
    is_refused(*state, "1 2\n3\n", BILIN_BAD_INPUT, "A.mtx:2: this row has 1");
    is_refused(*state, "1,,2\n", BILIN_BAD_INPUT, "A.mtx:1: a cell is empty");
    is_refused(*state, "\n", BILIN_BAD_INPUT, "empty");
    is_refused(*state, MARKET "array complex general\n", BILIN_BAD_INPUT, "A.mtx:1: the Matrix Market header");
    is_refused(*state, MARKET "array real general\n2 2\n1\n", BILIN_BAD_INPUT, "ends early");
    is_refused(*state, MARKET "array real general\n1 1\n1\n2\n", BILIN_BAD_INPUT, "A.mtx:4: there are more");
    is_refused(*state, MARKET "coordinate real general\n2 2 1\n3 1 1\n", BILIN_BAD_INPUT, "A.mtx:3: the row is 3");
    is_refused(*state, MARKET "array real symmetric\n2 3\n", BILIN_BAD_INPUT, "must be square");
    is_refused(*state, MARKET "array real general\n2000000000 2000000000\n1\n", BILIN_LIMIT, "A.mtx:2: a 2000000000");
    assert_says(read_text("load(\"no such folder/B.mtx\")").report.error, "no such folder/B.mtx");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(matrix_market_is_read), cmocka_unit_test(plain_text_is_read),
                                       cmocka_unit_test(faults_name_the_file_and_the_line)};
    return cmocka_run_group_tests(tests, make_folder, remove_folder);
}
