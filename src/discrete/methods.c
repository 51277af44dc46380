#include "discrete/methods.h"

#include <math.h>

#define ROOT6 2.44948974278317809819728407470589139

static const char ANY[] = "any model";
static const char RESPONSES[] = "time responses of any model";
static const char RATIONAL[] = "rational models and delays";
static const char EXACT[] = "keeps poles stable";

static const Method METHODS[BILIN_METHOD_COUNT] = {
    [BILIN_TUSTIN] = {{"tustin", 2, "A-stable", ANY}, FAMILY_MAP, .map = {{1, 0}, 0, 0}, .lag = 0.5},
    [BILIN_BACKWARD_EULER] = {{"backward-euler", 1, "L-stable", ANY}, FAMILY_MAP, .map = {{1, 0}, 1, 1}},
    [BILIN_BDF2] = {{"bdf2", 2, "L-stable", ANY}, FAMILY_MAP, .map = {{1, 2}, 1, 2}, .lag = 1.0 / 3, .memory = 1.0 / 3},
    [BILIN_RADAU3] = {{"radau3", 3, "L-stable", RESPONSES},
                      FAMILY_RUNGE_KUTTA,
                      .tableau = {2, {1.0 / 3, 1}, {{1.5, 0.5}, {-4.5, 2.5}}, {1, 1.0 / 3}, {1, -2.0 / 3, 1.0 / 6}}},
    [BILIN_RADAU5] = {{"radau5", 5, "L-stable", RESPONSES},
                      FAMILY_RUNGE_KUTTA,
                      .tableau = {3,
                                  {0.4 - ROOT6 / 10, 0.4 + ROOT6 / 10, 1},
                                  {{2 + ROOT6 / 2, -1.2 + 29 * ROOT6 / 30, 0.4 - 4 * ROOT6 / 15},
                                   {-1.2 - 29 * ROOT6 / 30, 2 - ROOT6 / 2, 0.4 + 4 * ROOT6 / 15},
                                   {-1 + 8 * ROOT6 / 3, -1 - 8 * ROOT6 / 3, 5}},
                                  {1, 0.4, 0.05},
                                  {1, -0.6, 0.15, -1.0 / 60}}},
    [BILIN_LOBATTO4] =
        {{"lobatto4", 4, "L-stable", RESPONSES},
         FAMILY_RUNGE_KUTTA,
         .tableau = {3, {0, 0.5, 1}, {{3, 4, -1}, {-1, 0, 1}, {1, -4, 3}}, {1, 0.25}, {1, -0.75, 0.25, -1.0 / 24}}},
    [BILIN_BDF] = {{"bdf", 5, "stiffly stable", "time responses of lumped models"}, .family = FAMILY_VARIABLE},
    [BILIN_ZOH] = {{"zoh", 1, EXACT, RATIONAL}, FAMILY_HOLD, true},
    [BILIN_FOH] = {{"foh", 2, EXACT, RATIONAL}, FAMILY_HOLD, true, .lag = 0.5},
    [BILIN_MATCHED] = {{"matched", 1, EXACT, RATIONAL}, FAMILY_HOLD, true},
    [BILIN_IMPULSE_INVARIANT] = {{"impulse", 1, EXACT, RATIONAL}, FAMILY_HOLD, true},
    [BILIN_EULER] = {{"euler", 1, "not A-stable", RATIONAL}, FAMILY_MAP, true, .map = {{1, 0}, -1, 1}},
};

const bilin_method_info *bilin_method_describe(bilin_method method) {
    return (size_t)method < BILIN_METHOD_COUNT ? &METHODS[method].info : NULL;
}

bool method_is_rational_only(bilin_method method) {
    return bilin_method_describe(method) != NULL && METHODS[method].rational_only;
}

const Method *method_of(Scope *scope, bilin_method method) {
    if (bilin_method_describe(method) == NULL)
        scope_fail(scope, BILIN_BAD_INPUT, "there is no method number %d", (int)method);
    return &METHODS[method];
}

static double complex polynomial_at(const double coefficients[MOST_STAGES + 1], double complex x) {
    return coefficients[0] + x * (coefficients[1] + x * (coefficients[2] + x * coefficients[3]));
}

/* The largest |z| that the map takes to s h = x. With v = (z - 1)/(z + 1), that is a root of a v^2 + b v + c. */
static double map_growth(const Map *map, double complex x) {
    const double complex a = map->above[1] - (map->power == 2 ? x / 2 * map->below * map->below : 0);
    const double complex b = map->above[0] - x / 2 * map->power * map->below, c = -x / 2;
    if (map->power < 2)
        return cabs(b - c) / cabs(b + c);
    const double complex root = csqrt(b * b - 4 * a * c);
    return fmax(cabs(b + root - 2 * c) / cabs(b + root + 2 * c), cabs(b - root - 2 * c) / cabs(b - root + 2 * c));
}

double bilin_method_growth(bilin_method method, bilin_complex pole_times_step) {
    if (bilin_method_describe(method) == NULL)
        return NAN;
    const Method *row = &METHODS[method];
    const double complex x = CMPLX(pole_times_step.re, pole_times_step.im);
    if (row->family == FAMILY_RUNGE_KUTTA)
        return cabs(polynomial_at(row->tableau.above, x)) / cabs(polynomial_at(row->tableau.below, x));
    if (row->family == FAMILY_VARIABLE)
        return NAN;
    return row->family == FAMILY_MAP ? map_growth(&row->map, x) : exp(creal(x));
}
