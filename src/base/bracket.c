/* GSL's error handler is global and aborts, so nothing here may reach it: the solvers' memory is the scope's, their
 * brackets are checked first, and they never see a value that is not finite. */
#include "base/bracket.h"

#include <float.h>
#include <gsl/gsl_min.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum { ITERATION_LIMIT = 100 };

typedef struct Call {
    RealFunction *function;
    void *data;
    double sign;
} Call;

static double finite_value(double x, void *data) {
    const Call *call = data;
    const double value = call->sign * call->function(x, call->data);
    return isnan(value) ? 0 : fmax(-1e300, fmin(1e300, value));
}

double bracket_zero(Scope *scope, RealFunction *function, void *data, double low, double high) {
    Call call = {function, data, 1};
    const double at_low = finite_value(low, &call), at_high = finite_value(high, &call);
    if (!(low < high) || at_low == 0 || at_high == 0 || (at_low < 0) == (at_high < 0))
        return fabs(at_low) <= fabs(at_high) ? low : high;
    const Mark mark = scope_mark(scope);
    gsl_function wrapped = {finite_value, &call};
    gsl_root_fsolver solver = {.type = gsl_root_fsolver_brent,
                               .state = scope_allocate(scope, 1, gsl_root_fsolver_brent->size)};
    gsl_root_fsolver_set(&solver, &wrapped, low, high);
    for (int n = 0; n < ITERATION_LIMIT && solver.x_upper - solver.x_lower > 2 * DBL_EPSILON * fabs(solver.root); n++)
        gsl_root_fsolver_iterate(&solver);
    scope_release(scope, mark);
    return solver.root;
}

double bracket_peak(Scope *scope, RealFunction *function, void *data, double low, double middle, double high) {
    Call call = {function, data, -1};
    const double at_low = finite_value(low, &call), at_middle = finite_value(middle, &call);
    const double at_high = finite_value(high, &call);
    if (!(low < middle && middle < high && at_middle < at_low && at_middle < at_high))
        return middle;
    const Mark mark = scope_mark(scope);
    gsl_function wrapped = {finite_value, &call};
    gsl_min_fminimizer solver = {.type = gsl_min_fminimizer_brent,
                                 .state = scope_allocate(scope, 1, gsl_min_fminimizer_brent->size)};
    gsl_min_fminimizer_set_with_values(&solver, &wrapped, middle, at_middle, low, at_low, high, at_high);
    for (int n = 0; n < ITERATION_LIMIT && solver.x_upper - solver.x_lower > 8 * sqrt(DBL_EPSILON) * fabs(middle); n++)
        gsl_min_fminimizer_iterate(&solver);
    scope_release(scope, mark);
    return solver.x_minimum;
}
