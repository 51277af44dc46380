/* What the fuzz targets share. The library, as they link it, sees the files of the working folder and no others. */
#ifndef FUZZ_FOLDER_H
#define FUZZ_FOLDER_H

#include <stddef.h>
#include <stdint.h>

#define FOLDER_FILE "data"

/* Makes these bytes the content of FOLDER_FILE. */
void folder_write(const uint8_t *bytes, size_t size);

/* Each target defines this, and libFuzzer calls it through the next. */
void fuzz(const uint8_t *bytes, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
