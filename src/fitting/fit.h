/* Rational stand-ins for models and for measured responses. */
#ifndef FITTING_FIT_H
#define FITTING_FIT_H

#include "bilin/fit.h"
#include "fitting/measure.h"

typedef struct FitGoal {
    Band band; /* all zeros for a table's own */
    Yardstick yardstick;
    double tolerance;
    size_t order;        /* 0 for the least that meets the tolerance */
    size_t least_saving; /* a rational model stands for itself unless a fit has more than this many poles fewer */
} FitGoal;

typedef struct Fitted {
    const Form *form;
    Band band;
    Measure measure;
} Fitted;

/* Checks a user's request, and fills in the tolerance. The band stays all zeros if none was given. */
FitGoal fit_goal(Scope *scope, const bilin_fit_request *request);

/* Each gives the best that it reached, whether or not that meets the tolerance. */
Fitted fit_form(Algebra *algebra, const Form *form, FitGoal goal);
Fitted fit_table(Algebra *algebra, Knots rows, FitGoal goal);

#endif
