/* The parser, and the building of the model. What follows a form feed is the one file that the model can load. */
#include "bilin/bilin.h"
#include "fuzz/folder.h"

#include <stdlib.h>
#include <string.h>

static void hear(void *user, bilin_level level, const char *text) {
    (void)level;
    *(size_t *)user += strlen(text);
}

void fuzz(const uint8_t *bytes, size_t size) {
    const uint8_t *feed = memchr(bytes, '\f', size);
    const size_t length = feed != NULL ? (size_t)(feed - bytes) : size, skipped = length + (feed != NULL);
    folder_write(bytes + skipped, size - skipped);

    char *text = strndup((const char *)bytes, length);
    size_t heard = 0;
    bilin_report report = {.notify = hear, .user = &heard};
    bilin_model *model = NULL;
    const bilin_status status = bilin_model_parse(text, &model, &report);
    if ((status == BILIN_OK) != (model != NULL) || (status != BILIN_OK && report.error[0] == '\0'))
        abort();
    bilin_free(model);
    free(text);
}
