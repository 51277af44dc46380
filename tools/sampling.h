/* From --dt, --method, --prewarp and --delay to ways of sampling. */
#ifndef TOOLS_SAMPLING_H
#define TOOLS_SAMPLING_H

#include "bilin/discrete.h"
#include "options.h"

/* More curves than this cannot be told apart in a picture. */
enum { MOST_CURVES = 64 };

typedef struct Samplings {
    bilin_sampling items[MOST_CURVES];
    const char *labels[MOST_CURVES]; /* what sets each apart from the others; NULL if there is one */
    size_t count;
} Samplings;

/* Every combination of the lists. Without --dt, or for the word "continuous" in it, the step is 0. */
const Samplings *read_samplings(const Arguments *arguments);

/* For a command that takes no lists. */
bilin_sampling read_sampling(const Arguments *arguments);

/* The first option given that only has a meaning with a step, or OPTION_COUNT. */
Option option_needing_step(const Arguments *arguments);

/* Refuses such an option without --dt. */
void require_step_for_sampling(const Arguments *arguments);

/* Ends the command if there are more curves than MOST_CURVES. */
void limit_curves(size_t count);

/* "first, second", where either may be NULL. */
const char *join_labels(const char *first, const char *second);

#endif
