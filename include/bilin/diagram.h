/* How a diagram or a set of equations is solved: its order, its loops and their torn signals. */
#ifndef BILIN_DIAGRAM_H
#define BILIN_DIAGRAM_H

#include "bilin/discrete.h"

/* Signals that have to be solved together. All go by the model's own names. */
typedef struct bilin_loop {
    size_t first, count; /* its signals are these of the order */
    size_t tear_count;
    const char *const *tear; /* the fewest signals found from which the others follow */
    bool linear;
} bilin_loop;

typedef struct bilin_explanation {
    size_t signal_count;
    const char *const *order; /* every named signal, in order of solution */
    size_t loop_count;
    const bilin_loop *loops; /* in that order too */
    const char *dot;         /* the diagram for Graphviz, with its loops marked */
} bilin_explanation;

/* Every block counts as passing its input straight through, unless `sampling` makes its delay a shift of whole steps.
 */
BILIN_API bilin_status bilin_explain(const bilin_model *model, const bilin_sampling *sampling,
                                     bilin_explanation **explanation, bilin_report *report);

#endif
