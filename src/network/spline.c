/* Tables as operations: the natural cubic spline through their points. */
#include "network/operation.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_interp.h>
#include <math.h>

typedef struct Spline {
    Operation operation;
    gsl_interp *curve;
    const double *x, *y;
    size_t count;
} Spline;

static void release(void *memory) {
    gsl_interp_free(((Spline *)memory)->curve);
}

/* With no accelerator, GSL changes nothing as it evaluates, so threads may share the curve. */
static double apply(const Operation *operation, const double *x, double *slopes) {
    const Spline *spline = operation->data;
    const size_t last = spline->count - 1;
    if (!(x[0] >= spline->x[0] && x[0] < spline->x[last])) {
        slopes[0] = 0;
        return isnan(x[0]) ? x[0] : spline->y[x[0] < spline->x[0] ? 0 : last];
    }
    slopes[0] = gsl_interp_eval_deriv(spline->curve, spline->x, spline->y, x[0], NULL);
    return gsl_interp_eval(spline->curve, spline->x, spline->y, x[0], NULL);
}

const Operation *operation_of_table(Scope *scope, const double *x, const double *y, size_t count) {
    bool sound = count >= 2;
    for (size_t i = 1; i < count && sound; i++)
        sound = x[i] > x[i - 1] && isfinite(x[i] - x[0]) && isfinite((y[i] - y[i - 1]) / (x[i] - x[i - 1]));
    if (!sound)
        scope_fail(scope, BILIN_BAD_INPUT, "a table needs at least two points, with rising x and finite slopes");
    Spline *spline = scope_guard(scope, sizeof(Spline), release);
    spline->x = scope_copy(scope, x, count, sizeof *x);
    spline->y = scope_copy(scope, y, count, sizeof *y);
    spline->count = count;
    spline->operation = (Operation){"table", 1, apply, .data = spline};
    spline->curve = gsl_interp_alloc(count > 2 ? gsl_interp_cspline : gsl_interp_linear, count);
    if (spline->curve == NULL || gsl_interp_init(spline->curve, spline->x, spline->y, count) == GSL_ENOMEM)
        scope_fail(scope, BILIN_NO_MEMORY, "out of memory");
    return &spline->operation;
}
