/* The curves that a command overlays: each model, with each choice of settings, sampled in each way. */
#ifndef TOOLS_CURVES_H
#define TOOLS_CURVES_H

#include "sampling.h"

typedef struct Curves {
    const bilin_model *models[MOST_CURVES];
    bilin_sampling samplings[MOST_CURVES];
    const char *labels[MOST_CURVES];       /* NULL where there is one curve */
    const char *model_labels[MOST_CURVES]; /* the part of a label that is not about sampling */
    size_t count;
} Curves;

const Curves *read_curves(const Arguments *arguments);

/* The labels as the library's plots take them: NULL for one curve. */
const char *const *labels_to_draw(const Curves *curves);

/* Writes the JSON document. The first curve's members are the document's own; where there are several curves, the
 * list "curves" holds the members of each. `write_members` is given `results` and a curve's index. */
void write_curves_json(const Curves *curves, void (*write_members)(const void *results, size_t index),
                       const void *results);

/* Starts a CSV header with the column of labels, if the curves have them. */
void write_label_header(const Curves *curves);

#endif
