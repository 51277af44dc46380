/* The table of definitions, and their order. */
#include "language/definitions.h"

#include "base/text.h"

#include <string.h>

/* A message names this many of the definitions in a circle. */
enum { CIRCLE_SHOWN = 8 };

bool definition_is_of_s(const Definition *definition) {
    return definition->statement != NULL && definition->statement->left.suffix == SUFFIX_OF_S;
}

Definitions definitions_start(Scope *scope, size_t count) {
    size_t capacity = 8;
    while (capacity < 2 * count)
        capacity *= 2;
    return (Definitions){.scope = scope, .capacity = capacity, .slots = NEW(scope, size_t, capacity)};
}

/* The slot that holds a name, or the empty one where it belongs. The hash is FNV-1a. */
static size_t *find_slot(const Definitions *definitions, const char *name) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (const char *at = name; *at != '\0'; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001B3U;
    for (hash ^= hash >> 32U;; hash++) {
        size_t *slot = &definitions->slots[hash & (definitions->capacity - 1)];
        if (*slot == 0 || strcmp(definitions->list.items[*slot - 1].name, name) == 0)
            return slot;
    }
}

size_t definitions_find(const Definitions *definitions, const char *name) {
    const size_t slot = *find_slot(definitions, name);
    return slot > 0 ? slot - 1 : NO_DEFINITION;
}

size_t definitions_add(Definitions *definitions, const char *name, Origin origin) {
    PUSH(definitions->scope, definitions->list, (Definition){.name = name, .origin = origin});
    if (name != NULL)
        *find_slot(definitions, name) = definitions->list.count;
    return definitions->list.count - 1;
}

const char *definitions_suggest(const Definitions *definitions, const char *word) {
    LIST(const char *) names = {0};
    for (size_t i = 0; i < definitions->list.count; i++) {
        const char *name = definitions->list.items[i].name;
        if (name != NULL && strcmp(name, word) != 0)
            PUSH(definitions->scope, names, name);
    }
    return bilin_suggest(word, names.items, names.count);
}

/* A depth-first search with a stack of its own, since a chain of definitions may be of any length. */
typedef struct Visit {
    size_t definition, next_use;
} Visit;

typedef enum Progress { UNSEEN, ON_PATH, ORDERED } Progress;

static _Noreturn void refuse_circle(const Definitions *definitions, const Visit *path, size_t depth, const Node *use) {
    Scope *scope = definitions->scope;
    size_t start = 0, shown = 0;
    while (path[start].definition != use->index)
        start++;
    Text circle = {.scope = scope};
    for (size_t i = start; i < depth && shown <= CIRCLE_SHOWN; i++) {
        const char *name = definitions->list.items[path[i].definition].name;
        if (name != NULL)
            text_add(&circle, "%s -> ", shown++ < CIRCLE_SHOWN ? clipped(scope, name) : "...");
    }
    const char *name = clipped(scope, definitions->list.items[use->index].name);
    const bool continued = place_line_opener(use->place) == '-';
    place_fail(scope, use->place, "the definition of %s is circular (%s%s); %s", name, text_string(&circle), name,
               continued ? "a line that starts with - continues the one before, unless that ends with ;"
                         : "close a loop with feedback(G, H), and give a changed value a new name");
}

static void inherit(Definitions *definitions, Definition *definition) {
    definition->varies = definition->origin == ORIGIN_PARAMETER;
    for (size_t i = 0; i < definition->use_count; i++) {
        const Definition *used = &definitions->list.items[definition->uses[i].index];
        definition->varies = definition->varies || used->varies;
        definition->structured = definition->structured || used->structured;
    }
}

const size_t *definitions_order(Definitions *definitions) {
    const size_t count = definitions->list.count;
    size_t *order = NEW(definitions->scope, size_t, count), ordered = 0;
    Progress *progress = NEW(definitions->scope, Progress, count);
    Visit *path = NEW(definitions->scope, Visit, count);
    for (size_t root = 0; root < count; root++) {
        size_t depth = 0;
        if (progress[root] == UNSEEN)
            path[depth++] = (Visit){root, 0};
        while (depth > 0) {
            Visit *visit = &path[depth - 1];
            Definition *definition = &definitions->list.items[visit->definition];
            progress[visit->definition] = ON_PATH;
            if (visit->next_use == definition->use_count) {
                inherit(definitions, definition);
                progress[visit->definition] = ORDERED;
                order[ordered++] = path[--depth].definition;
                continue;
            }
            const Node *use = &definition->uses[visit->next_use++];
            if (progress[use->index] == ON_PATH)
                refuse_circle(definitions, path, depth, use);
            if (progress[use->index] == UNSEEN)
                path[depth++] = (Visit){use->index, 0};
        }
    }
    return order;
}
