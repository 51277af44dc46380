/* A hash table from names to numbers. */
#ifndef LANGUAGE_NAMES_H
#define LANGUAGE_NAMES_H

#include "base/scope.h"

#include <stdint.h>

#define NOT_FOUND SIZE_MAX

typedef LIST(size_t) Indices;

typedef struct Entry {
    const char *name;
    size_t number;
} Entry;

/* Start it as `Names names = {0};`. It does not copy the names. */
typedef struct Names {
    size_t count, capacity; /* the capacity is 0 or a power of 2 */
    Entry *entries;
} Names;

size_t names_find(const Names *names, const char *name);

/* Adds a name, or changes its number. */
void names_put(Scope *scope, Names *names, const char *name, size_t number);

/* Another name that `word` may be a misspelling of, or NULL. */
const char *names_suggest(Scope *scope, const Names *names, const char *word);

/* "; did you mean NAME?", or `otherwise` if no name is near. */
const char *names_mend(Scope *scope, const Names *names, const char *word, const char *otherwise);

#endif
