/* What an analysis works on: a model itself, or its discrete model. */
#ifndef API_SUBJECT_H
#define API_SUBJECT_H

#include "analysis/roots.h"
#include "analysis/stability.h"
#include "api/handles.h"

typedef struct Subject {
    Algebra *algebra;
    const Form *form;
    double step; /* 0 for a continuous model */
} Subject;

/* A discrete loop is made one rational function only up to the order `merge_limit`. */
Subject subject_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, double merge_limit);

/* Computes a script's transfer function, or its network, into a model that has nothing else set. */
bilin_model model_of_script(Algebra *algebra, const Script *script, const double *values);

/* A model's transfer function, or a network's channel. */
Subject subject_of_channel(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling);

/* What has all of a model's modes for its poles. */
Subject subject_of_modes(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling);

/* The verdict on all of a model's modes. `modes` gets what subject_of_modes gives, or, if the network cannot be
 * analysed and the verdict is undecided for that reason, a NULL form. */
Judgement judge_model(Algebra *algebra, const bilin_model *model, const bilin_sampling *sampling, bool explain,
                      Subject *modes);

/* The least stable poles, as the user knows them: in s, or in z. At most `count`, unless that is 0. */
Poles subject_poles(const Subject *subject, size_t count);

/* Finding the roots of a higher order takes longer than counting them does. */
enum { QUICK_ORDER = 64 };

#endif
