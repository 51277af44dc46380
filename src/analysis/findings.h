/* The evidence for a verdict, and its telling. */
#ifndef ANALYSIS_FINDINGS_H
#define ANALYSIS_FINDINGS_H

#include "analysis/singular.h"
#include "bilin/analysis.h"

typedef struct Findings {
    double unstable;      /* poles to the right of the axis */
    Pole rightmost;       /* of those that were located; its order is 0 if none was */
    Pole hidden;          /* one of them that a zero cancels */
    Pole on_axis;         /* the strongest; at INFINITY for z = -1 */
    Pole branch;          /* a branch point or an essential singularity to the right of the axis */
    const char *infinite; /* why there are infinitely many unstable poles */
    const char *unknown;  /* why the evidence falls short */
    bool axis_chain;      /* poles lie on the axis without end */
    bool creeping;        /* a chain of simple poles approaches the axis from the left */
    bool fragile, improper;
    const Atom *counted; /* an atom whose zeros were counted, and how far up the axis that went */
    double radius;
} Findings;

bilin_verdict findings_verdict(const Findings *findings);
const char *findings_reason(Scope *scope, const Findings *findings, const Form *form, double step);

#endif
