/* Zeros and peaks of a real function within a bracket, by GSL's versions of Brent's methods. */
#ifndef BASE_BRACKET_H
#define BASE_BRACKET_H

#include "base/scope.h"

typedef double RealFunction(double x, void *data);

/* A zero between two points, to the last digit. If the function has one sign at both, the nearer to a zero. */
double bracket_zero(Scope *scope, RealFunction *function, void *data, double low, double high);

/* A maximum between `low` and `high`, where the function is below its value at `middle`; otherwise `middle`. */
double bracket_peak(Scope *scope, RealFunction *function, void *data, double low, double middle, double high);

#endif
