/* The reader of Matrix Market and plain matrices. */
#include "language/matrix.h"
#include "fuzz/folder.h"

void fuzz(const uint8_t *bytes, size_t size) {
    folder_write(bytes, size);
    Scope scope;
    if (SCOPE_ENTER(&scope, NULL) == 0)
        matrix_load(&scope, FOLDER_FILE);
    scope_close(&scope);
}
