#include "language/names.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* The entry that holds a name, or the empty one where it belongs. The hash is FNV-1a. */
static Entry *find_entry(const Names *names, const char *name) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (const char *at = name; *at != '\0'; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001B3U;
    for (hash ^= hash >> 32U;; hash++) {
        Entry *entry = &names->entries[hash & (names->capacity - 1)];
        if (entry->name == NULL || strcmp(entry->name, name) == 0)
            return entry;
    }
}

size_t names_find(const Names *names, const char *name) {
    const Entry *entry = names->capacity > 0 ? find_entry(names, name) : NULL;
    return entry != NULL && entry->name != NULL ? entry->number : NOT_FOUND;
}

void names_put(Scope *scope, Names *names, const char *name, size_t number) {
    if (2 * names->count >= names->capacity) {
        const Names old = *names;
        names->capacity = old.capacity > 0 ? 2 * old.capacity : 8;
        names->entries = NEW(scope, Entry, names->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.entries[i].name != NULL)
                *find_entry(names, old.entries[i].name) = old.entries[i];
    }
    Entry *entry = find_entry(names, name);
    names->count += entry->name == NULL;
    *entry = (Entry){name, number};
}

static int compare_numbers(const void *a, const void *b) {
    const size_t x = ((const Entry *)a)->number, y = ((const Entry *)b)->number;
    return (x > y) - (x < y);
}

const char *names_suggest(Scope *scope, const Names *names, const char *word) {
    Entry *entries = scope_copy(scope, names->entries, names->capacity, sizeof(Entry));
    qsort(entries, names->capacity, sizeof(Entry), compare_numbers); /* of two equally near, the earlier wins */
    LIST(const char *) others = {0};
    for (size_t i = 0; i < names->capacity; i++)
        if (entries[i].name != NULL && strcmp(entries[i].name, word) != 0)
            PUSH(scope, others, entries[i].name);
    return bilin_suggest(word, others.items, others.count);
}

const char *names_mend(Scope *scope, const Names *names, const char *word, const char *otherwise) {
    const char *likely = names_suggest(scope, names, word);
    return likely != NULL ? text_format(scope, "; did you mean %s?", likely) : otherwise;
}
