/* From MODEL, --set and --of to a model. */
#ifndef TOOLS_MODELS_H
#define TOOLS_MODELS_H

#include "bilin/model.h"
#include "options.h"

/* Standard input, "-", counts as a file. */
bool file_exists(const char *path);

/* The path, or "standard input". */
const char *file_title(const char *path);

/* Tells a file (or "-") from the text of an expression. A missing file is known by its extension. */
bool names_a_file(const char *word);

/* A model's file name or text, on one short line. */
const char *model_title(const char *model);

/* The same for MODEL with its --of and the settings that are no lists. NULL for a command without a model. */
const char *subject_title(const Arguments *arguments);

/* Refuses a second reader of standard input. Does nothing unless `path` is "-". */
void claim_standard_input(const char *path);

const bilin_source *read_source(const char *word);
const bilin_model *build_model(const bilin_source *source, const bilin_choices *choices);

/* The values of one --set, each as "NAME=VALUE". */
Words read_setting(const char *text);

/* Refuses a list of values, for a command that overlays nothing. */
void require_single(const Arguments *arguments, Option option, const char *text, size_t count);

/* --from, --to and --break alone. */
bilin_choices read_signal_choices(const Arguments *arguments);

/* These two serve commands that take one model. */
bilin_choices read_choices(const Arguments *arguments);
const bilin_model *read_model(const Arguments *arguments);

/* The model's loop gain, or with --as-loop the model itself. */
const bilin_model *loop_gain(const Arguments *arguments, const bilin_model *model);

#endif
