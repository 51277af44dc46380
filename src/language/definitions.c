/* The table of definitions, their order, and which of them are signals. */
#include "language/definitions.h"

#include "language/function.h"

/* A message names this many of the definitions in a circle. */
enum { CIRCLE_SHOWN = 8 };

bool definition_has(const Definition *definition, unsigned traits) {
    return (definition->traits & traits) != 0;
}

bool definition_is_of_s(const Definition *definition) {
    return definition->statement != NULL && definition->statement->left.suffix == SUFFIX_OF_S;
}

size_t definitions_find(const Definitions *definitions, const char *name) {
    return names_find(&definitions->names, name);
}

size_t definitions_add(Definitions *definitions, const char *name, Origin origin) {
    const unsigned traits = origin == ORIGIN_PARAMETER ? TRAIT_VARIES
                            : origin >= ORIGIN_INPUT   ? TRAIT_DRIVEN | TRAIT_SIGNAL
                                                       : 0;
    if (name != NULL)
        names_put(definitions->scope, &definitions->names, name, definitions->list.count);
    PUSH(definitions->scope, definitions->list, (Definition){.name = name, .origin = origin, .traits = traits});
    return definitions->list.count - 1;
}

/* Hands each definition's traits on to those that use it. */
static void spread_traits(Definitions *definitions) {
    Scope *scope = definitions->scope;
    Definition *list = definitions->list.items;
    const size_t count = definitions->list.count;
    const Mark mark = scope_mark(scope);
    size_t *first = NEW(scope, size_t, count + 1); /* where the users of each start */
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < list[i].use_count; k++)
            first[list[i].uses[k].index]++;
    for (size_t i = 0; i < count; i++)
        first[i + 1] += first[i];
    size_t *users = NEW(scope, size_t, first[count]);
    Indices changed = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < list[i].use_count; k++)
            users[--first[list[i].uses[k].index]] = i;
        PUSH(scope, changed, i);
    }
    while (changed.count > 0) {
        const size_t used = changed.items[--changed.count];
        for (size_t k = first[used]; k < first[used + 1]; k++)
            if ((list[used].traits & ~list[users[k]].traits) != 0) {
                list[users[k]].traits |= list[used].traits;
                PUSH(scope, changed, users[k]);
            }
    }
    scope_release(scope, mark);
}

/* Whether an unbound tree names a signal. */
static bool names_signal(const Definitions *definitions, const Node *node) {
    if (node->kind == NODE_NAME) {
        const size_t index = definitions_find(definitions, node->text);
        return index != NOT_FOUND ? definition_has(&definitions->list.items[index], TRAIT_DRIVEN)
                                  : node_is_name(node, "t") || node_is_dotted(node);
    }
    for (size_t i = 0; i < node->count; i++)
        if (names_signal(definitions, &node->parts[i]))
            return true;
    return false;
}

/* A signal that is set to a number stays a signal. */
static void keep_overridden_signals(Definitions *definitions) {
    for (size_t i = 0; i < definitions->list.count; i++) {
        Definition *definition = &definitions->list.items[i];
        if (definition->origin <= ORIGIN_SETTING && definition->statement != NULL &&
            names_signal(definitions, &definition->statement->right)) {
            definition->early = true;
            definition->traits |= TRAIT_DRIVEN | TRAIT_SIGNAL;
            spread_traits(definitions);
        }
    }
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
                         : "close a loop with feedback(G, H), give a changed value a new name, or for a diagram "
                           "declare its input");
}

/* Marks as `early` the definitions at which circles close, or unless `loops` fails at those not marked. */
static const size_t *search(Definitions *definitions, bool loops) {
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
            const Definition *definition = &definitions->list.items[visit->definition];
            progress[visit->definition] = ON_PATH;
            if (visit->next_use == definition->use_count) {
                progress[visit->definition] = ORDERED;
                order[ordered++] = path[--depth].definition;
                continue;
            }
            const Node *use = &definition->uses[visit->next_use++];
            Definition *used = &definitions->list.items[use->index];
            if (progress[use->index] == UNSEEN) {
                path[depth++] = (Visit){use->index, 0};
            } else if (progress[use->index] == ON_PATH) {
                if (!loops && !used->early)
                    refuse_circle(definitions, path, depth, use);
                used->early = true;
                used->traits |= TRAIT_SIGNAL;
            }
        }
    }
    return order;
}

/* What the trees of a circle show of its writer's meaning. */
typedef struct Evidence {
    bool stepped; /* a number is added to a signal */
    bool doubted; /* a signal stands where a transfer function would, or on a line that may be meant as a new one */
} Evidence;

/* Returns the tree's traits. */
static unsigned weigh(const Definition *list, const Node *node, Evidence *evidence) {
    if (node->kind == NODE_REFERENCE) {
        evidence->doubted = evidence->doubted || (list[node->index].early && place_line_opener(node->place) == '-');
        return list[node->index].traits;
    }
    const bool constructs = node->kind == NODE_CALL && node->function->construct != NULL;
    unsigned traits = node->kind == NODE_VARIABLE || constructs ? TRAIT_STRUCTURED : 0;
    bool number = false, block = false;
    for (size_t i = 0; i < node->count; i++) {
        const unsigned part = weigh(list, &node->parts[i], evidence);
        if ((part & TRAIT_SIGNAL) == 0)
            *((part & TRAIT_STRUCTURED) != 0 ? &block : &number) = true;
        else if (constructs || (node->kind == NODE_PRODUCT && node->parts[i].inverse))
            evidence->doubted = true;
        traits |= part;
    }
    if (node->kind == NODE_SUM && (traits & TRAIT_SIGNAL) != 0)
        *evidence = (Evidence){evidence->stepped || number, evidence->doubted || block};
    return traits;
}

/* Whether a circle that nothing drives can be a loop of signals: there are other signals, or a number steps into it. */
static bool is_diagram(const Definitions *definitions) {
    const Definition *list = definitions->list.items;
    for (size_t i = 0; i < definitions->list.count; i++)
        if (definition_has(&list[i], TRAIT_DRIVEN) ||
            (list[i].statement != NULL && list[i].statement->kind == STATEMENT_OUTPUT))
            return true;
    Evidence evidence = {false, false};
    for (size_t i = 0; i < definitions->list.count; i++)
        if (definition_has(&list[i], TRAIT_SIGNAL))
            weigh(list, &list[i].bound, &evidence);
    return evidence.stepped && !evidence.doubted;
}

const size_t *definitions_order(Definitions *definitions) {
    const size_t *order = search(definitions, true);
    spread_traits(definitions);
    keep_overridden_signals(definitions);
    const unsigned enough = is_diagram(definitions) ? TRAIT_DRIVEN | TRAIT_STRUCTURED : TRAIT_DRIVEN;
    bool sound = true;
    for (size_t i = 0; i < definitions->list.count; i++) {
        Definition *definition = &definitions->list.items[i];
        if (definition->early && (!definition_has(definition, enough) || definition->origin == ORIGIN_ARGUMENT))
            sound = definition->early = false;
    }
    return sound ? order : search(definitions, false);
}
