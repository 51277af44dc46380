/* What an analysis works on: a model itself, or its discrete model. */
#ifndef API_SUBJECT_H
#define API_SUBJECT_H

#include "analysis/roots.h"
#include "api/handles.h"

typedef struct Subject {
    Algebra *algebra;
    const Form *form;
    double step; /* 0 for a continuous model */
} Subject;

/* A discrete loop is made one rational function only up to the order `merge_limit`. */
Subject subject_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, double merge_limit);

/* The least stable poles, as the user knows them: in s, or in z. At most `count`, unless that is 0. */
Poles subject_poles(const Subject *subject, size_t count);

/* Finding the roots of a higher order takes longer than counting them does. */
enum { QUICK_ORDER = 64 };

#endif
