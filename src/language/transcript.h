/* A model's statements as they were read: one a line, with every product written out. */
#ifndef LANGUAGE_TRANSCRIPT_H
#define LANGUAGE_TRANSCRIPT_H

#include "language/definitions.h"

/* The needed definitions of a transfer function, with that numbered `model` last. */
const char *transcript_of_definitions(Scope *scope, const Definitions *definitions, const bool *needed, size_t model);

/* All of a network's own statements, with the settings in force, and then `of` unless that is NULL. */
const char *transcript_of_statements(Scope *scope, const Definitions *definitions, Statements statements,
                                     const Node *of);

#endif
