#include "network/operation.h"

#include <math.h>
#include <string.h>

/* Defines a function of one operand v from its value y and its slope. */
#define SMOOTH(function, value, slope)                                                                                 \
    static double function(const Operation *operation, const double *x, double *slopes) {                              \
        (void)operation;                                                                                               \
        const double v = x[0], y = (value);                                                                            \
        slopes[0] = (slope);                                                                                           \
        return y;                                                                                                      \
    }

SMOOTH(apply_exp, exp(v), y)
SMOOTH(apply_log, log(v), 1 / v)
SMOOTH(apply_log10, log10(v), M_LOG10E / v)
SMOOTH(apply_log2, log2(v), M_LOG2E / v)
SMOOTH(apply_sqrt, sqrt(v), 0.5 / y)
SMOOTH(apply_sin, sin(v), cos(v))
SMOOTH(apply_cos, cos(v), -sin(v))
SMOOTH(apply_tan, tan(v), 1 + y * y)
SMOOTH(apply_asin, asin(v), 1 / sqrt(1 - v * v))
SMOOTH(apply_acos, acos(v), -1 / sqrt(1 - v * v))
SMOOTH(apply_atan, atan(v), 1 / (1 + v * v))
SMOOTH(apply_sinh, sinh(v), cosh(v))
SMOOTH(apply_cosh, cosh(v), sinh(v))
SMOOTH(apply_tanh, tanh(v), 1 - y * y)
SMOOTH(apply_coth, 1 / tanh(v), 1 - y * y)
SMOOTH(apply_sech, 1 / cosh(v), -y *tanh(v))
SMOOTH(apply_csch, 1 / sinh(v), -y / tanh(v))
SMOOTH(apply_asinh, asinh(v), 1 / hypot(1, v))
SMOOTH(apply_acosh, acosh(v), 1 / sqrt(v * v - 1))
SMOOTH(apply_atanh, atanh(v), 1 / (1 - v * v))
SMOOTH(apply_erf, erf(v), M_2_SQRTPI *exp(-v *v))
SMOOTH(apply_erfc, erfc(v), -M_2_SQRTPI *exp(-v *v))
SMOOTH(apply_abs, fabs(v), v < 0 ? -1 : 1)
SMOOTH(apply_sign, (v > 0) - (v < 0), 0)
SMOOTH(apply_step, v >= 0, 0)
SMOOTH(apply_floor, floor(v), 0)
SMOOTH(apply_ceil, ceil(v), 0)
SMOOTH(apply_round, round(v), 0)

static double apply_product(const Operation *operation, const double *x, double *slopes) {
    (void)operation;
    slopes[0] = x[1];
    slopes[1] = x[0];
    return x[0] * x[1];
}

static double apply_quotient(const Operation *operation, const double *x, double *slopes) {
    (void)operation;
    slopes[0] = 1 / x[1];
    slopes[1] = -x[0] / x[1] / x[1];
    return x[0] / x[1];
}

static double apply_power(const Operation *operation, const double *x, double *slopes) {
    (void)operation;
    const double y = x[1] == 2 ? x[0] * x[0] : x[1] == 3 ? x[0] * x[0] * x[0] : pow(x[0], x[1]);
    slopes[0] = x[0] != 0 ? x[1] * y / x[0] : x[1] == 0 ? 0 : x[1] * pow(x[0], x[1] - 1);
    slopes[1] = x[0] > 0 ? y * log(x[0]) : 0;
    return y;
}

static double apply_mod(const Operation *operation, const double *x, double *slopes) {
    (void)operation;
    slopes[0] = 1;
    slopes[1] = -floor(x[0] / x[1]);
    return x[0] + slopes[1] * x[1];
}

/* The operand of that number. */
static double pick(const Operation *operation, const double *x, double *slopes, size_t chosen) {
    for (size_t k = 0; k < operation->count; k++)
        slopes[k] = k == chosen;
    return x[chosen];
}

static double apply_min(const Operation *operation, const double *x, double *slopes) {
    return pick(operation, x, slopes, x[1] <= x[0]);
}

static double apply_max(const Operation *operation, const double *x, double *slopes) {
    return pick(operation, x, slopes, x[1] > x[0]);
}

static double apply_sat(const Operation *operation, const double *x, double *slopes) {
    return pick(operation, x, slopes, x[0] < x[1] ? 1 : x[0] >= x[2] ? 2 : 0);
}

static double apply_deadzone(const Operation *operation, const double *x, double *slopes) {
    (void)operation;
    slopes[1] = x[0] >= x[1] ? -1 : x[0] < -x[1];
    slopes[0] = fabs(slopes[1]);
    return slopes[0] * x[0] + slopes[1] * x[1];
}

static double at_zero(const double *x) {
    return x[0];
}

static double at_equality(const double *x) {
    return x[0] - x[1];
}

static double at_limits(const double *x) {
    return fmin(x[0] - x[1], x[2] - x[0]);
}

static double at_edges(const double *x) {
    return fabs(x[0]) - x[1];
}

static double at_whole(const double *x) {
    const double half = x[0] / 2 - floor(x[0] / 2); /* a triangle wave */
    return half < 0.25 ? half : half < 0.75 ? 0.5 - half : half - 1;
}

static double at_halves(const double *x) {
    return at_whole((double[]){x[0] + 0.5});
}

static double at_periods(const double *x) {
    return at_whole((double[]){x[0] / x[1]});
}

static const Operation OPERATIONS[] = {{"*", 2, .apply = apply_product},
                                       {"/", 2, .apply = apply_quotient},
                                       {"^", 2, .apply = apply_power},
                                       {"exp", 1, .apply = apply_exp},
                                       {"log", 1, .apply = apply_log},
                                       {"ln", 1, .apply = apply_log},
                                       {"log10", 1, .apply = apply_log10},
                                       {"log2", 1, .apply = apply_log2},
                                       {"sqrt", 1, .apply = apply_sqrt},
                                       {"sin", 1, .apply = apply_sin},
                                       {"cos", 1, .apply = apply_cos},
                                       {"tan", 1, .apply = apply_tan},
                                       {"asin", 1, .apply = apply_asin},
                                       {"acos", 1, .apply = apply_acos},
                                       {"atan", 1, .apply = apply_atan},
                                       {"sinh", 1, .apply = apply_sinh},
                                       {"cosh", 1, .apply = apply_cosh},
                                       {"tanh", 1, .apply = apply_tanh},
                                       {"coth", 1, .apply = apply_coth},
                                       {"sech", 1, .apply = apply_sech},
                                       {"csch", 1, .apply = apply_csch},
                                       {"asinh", 1, .apply = apply_asinh},
                                       {"acosh", 1, .apply = apply_acosh},
                                       {"atanh", 1, .apply = apply_atanh},
                                       {"erf", 1, .apply = apply_erf},
                                       {"erfc", 1, .apply = apply_erfc},
                                       {"abs", 1, apply_abs, at_zero, .jumps = false},
                                       {"min", 2, apply_min, at_equality, .jumps = false},
                                       {"max", 2, apply_max, at_equality, .jumps = false},
                                       {"sat", 3, apply_sat, at_limits, .jumps = false},
                                       {"deadzone", 2, apply_deadzone, at_edges, .jumps = false},
                                       {"sign", 1, apply_sign, at_zero, .jumps = true},
                                       {"step", 1, apply_step, at_zero, .jumps = true},
                                       {"floor", 1, apply_floor, at_whole, .jumps = true},
                                       {"ceil", 1, apply_ceil, at_whole, .jumps = true},
                                       {"round", 1, apply_round, at_halves, .jumps = true},
                                       {"mod", 2, apply_mod, at_periods, .jumps = true}};

const Operation *operation_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(OPERATIONS); i++)
        if (strcmp(OPERATIONS[i].name, name) == 0)
            return &OPERATIONS[i];
    return NULL;
}
