/* The verdict on a form. */
#ifndef ANALYSIS_STABILITY_H
#define ANALYSIS_STABILITY_H

#include "bilin/analysis.h"
#include "model/form.h"

typedef struct Judgement {
    bilin_verdict verdict;
    long unstable_roots;
    const char *reason; /* NULL unless asked for */
} Judgement;

/* `step` says which plane the form is in (see plane.h). */
Judgement judge(Algebra *algebra, const Form *form, double step, bool explain);

#endif
