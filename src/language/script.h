/* From the text of a model to its expression graph. */
#ifndef LANGUAGE_SCRIPT_H
#define LANGUAGE_SCRIPT_H

#include "bilin/model.h"
#include "network/network.h"

/* Parsed statements. Immutable, and all in the memory of the scope that parsed them. */
typedef struct Source Source;

/* Parses UTF-8 text. `path` names the file for messages and for finding what it loads; NULL for typed text. */
const Source *source_parse(Scope *scope, const char *text, const char *path);

/* A source with its settings applied and its names resolved. Immutable: threads may build from it at once. */
typedef struct Script Script;

/* `parameters` are names that script_build will give values for. Each must be used by the model. What is costly and
 * depends on none of them (files, state-space models) is computed here, once. */
const Script *script_prepare(Scope *scope, const Source *source, const bilin_choices *choices,
                             const char *const *parameters, size_t parameter_count);

/* Computes the model, given one value for each parameter. */
const Block *script_build(Algebra *algebra, const Script *script, const double *values);

/* Whether the model has signals or a sampled block. It is then built by script_build_network, not script_build. The
 * network's outputs are those declared, or with --of or a bare last expression that one, or else the last signal
 * defined. It shares no memory with the script, so that it can outlive it. */
bool script_is_network(const Script *script);
const Network *script_build_network(Algebra *algebra, const Script *script, const double *values);

/* The statements that the model needs, as they were read: one a line, with every product written out. */
const char *script_reading(Scope *scope, const Script *script);

#endif
