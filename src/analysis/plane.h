/* Analysis works on functions of one variable, whose left half-plane is the stable one. For a continuous model that is
 * s. For a discrete one it is w = (2/h)(z - 1)/(z + 1), so that one method serves both. A step h of 0 means s. */
#ifndef ANALYSIS_PLANE_H
#define ANALYSIS_PLANE_H

#include "base/complex_number.h"

#include <math.h>

/* A point as the user knows it: s, or z. */
static inline double complex plane_point(double complex w, double step) {
    return step == 0 ? w : isinf(creal(w)) ? -1 : (2 / step + w) / (2 / step - w);
}

/* The true frequency of a point on the imaginary axis, and the way back. */
static inline double plane_frequency(double w, double step) {
    return step == 0 ? w : 2 / step * atan(w * step / 2);
}

static inline double plane_height(double frequency, double step) {
    return step == 0 ? frequency : 2 / step * tan(fmin(frequency * step / 2, M_PI_2));
}

#endif
