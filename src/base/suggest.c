/* The likely mend for a misspelt name, by an edit distance in which a change of case costs little. */
#include "bilin/status.h"

#include <string.h>

enum {
    LONGEST_WORD = 64,            /* longer words are not typed by hand */
    EDIT_COST = LONGEST_WORD + 1, /* more than the change of every letter's case */
    SHORTEST_ABBREVIATION = 3,
    ABBREVIATION_COST = 4 * EDIT_COST, /* any misspelling is likelier */
    TOO_FAR = 5 * EDIT_COST
};

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The cheapest way from a to b by insertions, deletions, replacements and swaps of neighbours. */
static int distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    int rows[3][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = (int)(i + j) * EDIT_COST;
                continue;
            }
            const int change = lower(a[i - 1]) == lower(b[j - 1]) ? a[i - 1] != b[j - 1] : EDIT_COST;
            row[j] = least(above[j - 1] + change, least(above[j], row[j - 1]) + EDIT_COST);
            if (i > 1 && j > 1 && lower(a[i - 1]) == lower(b[j - 2]) && lower(a[i - 2]) == lower(b[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + EDIT_COST);
        }
    }
    return rows[a_length % 3][b_length];
}

/* One edit turns a very short name into an unrelated one, unless the first letter stays or the two are swapped. */
static int edits_allowed(const char *word, size_t word_length, const char *name, size_t name_length) {
    const size_t shorter = word_length < name_length ? word_length : name_length;
    if (shorter < 2)
        return 0;
    if (shorter == 2)
        return lower(word[0]) == lower(name[0]) ||
               (lower(word[0]) == lower(name[1]) && lower(word[1]) == lower(name[0]));
    return shorter < 6 ? 1 : shorter < 10 ? 2 : 3;
}

static int cost(const char *word, const char *name) {
    const size_t word_length = strlen(word), name_length = strlen(name);
    if (word_length == 0 || word_length > LONGEST_WORD || name_length > LONGEST_WORD)
        return TOO_FAR;
    const int apart = distance(word, word_length, name, name_length);
    if (apart / EDIT_COST <= edits_allowed(word, word_length, name, name_length))
        return apart;
    return word_length >= SHORTEST_ABBREVIATION && strncmp(word, name, word_length) == 0 ? ABBREVIATION_COST : TOO_FAR;
}

const char *bilin_suggest(const char *word, const char *const *names, size_t count) {
    const char *best = NULL;
    int best_cost = TOO_FAR;
    for (size_t i = 0; word != NULL && i < count; i++) {
        /* The dashes of an option say nothing about which one was meant. */
        const int this_cost = cost(word + strspn(word, "-"), names[i] + strspn(names[i], "-"));
        if (this_cost < best_cost) {
            best = names[i];
            best_cost = this_cost;
        }
    }
    return best;
}
