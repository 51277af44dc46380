/* Runs recorded samples through a finite discrete model in constant memory, so that sim is a filter in a pipe. */
#ifndef TOOLS_STREAM_H
#define TOOLS_STREAM_H

#include "bilin/response.h"

/* Reads a table, or bare samples if `raw`, and writes the same kind. Returns false, having read nothing, if the model
 * is not a finite recursion. */
bool stream_samples(const bilin_model *model, const bilin_response_request *request, const char *path,
                    const char *column, bool raw);

#endif
