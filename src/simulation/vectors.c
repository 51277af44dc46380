#include "simulation/vectors.h"

#include "model/pack.h"

#include <math.h>

/* In each operation, the result may be one of the operands. */

static size_t length_of(N_Vector vector) {
    return (size_t)NV_LENGTH_S(vector);
}

VECTORIZED static void linear_sum(double a, N_Vector first, double b, N_Vector second, N_Vector result) {
    const double *x = NV_DATA_S(first), *y = NV_DATA_S(second);
    double *z = NV_DATA_S(result);
    const size_t length = length_of(result);
#pragma omp simd
    for (size_t i = 0; i < length; i++)
        z[i] = a * x[i] + b * y[i];
}

VECTORIZED static void scale(double a, N_Vector vector, N_Vector result) {
    const double *x = NV_DATA_S(vector);
    double *z = NV_DATA_S(result);
    const size_t length = a == 1 && x == z ? 0 : length_of(result);
#pragma omp simd
    for (size_t i = 0; i < length; i++)
        z[i] = a * x[i];
}

VECTORIZED static void fill(double a, N_Vector result) {
    double *z = NV_DATA_S(result);
    const size_t length = length_of(result);
#pragma omp simd
    for (size_t i = 0; i < length; i++)
        z[i] = a;
}

/* Only the first of the vectors may be the result. IDA's sums at the end of a step are mostly of zeros. */
VECTORIZED static int combine(int count, double *factors, N_Vector *vectors, N_Vector result) {
    double *z = NV_DATA_S(result);
    const size_t length = length_of(result);
    while (count > 1 && factors[count - 1] == 0)
        count--;
    if (count % 2 == 1)
        scale(factors[0], vectors[0], result);
    else
        linear_sum(factors[0], vectors[0], factors[1], vectors[1], result);
    for (int k = 2 - count % 2; k < count; k += 2) {
        const double a = factors[k], b = factors[k + 1], *x = NV_DATA_S(vectors[k]), *y = NV_DATA_S(vectors[k + 1]);
#pragma omp simd
        for (size_t i = 0; i < length; i++)
            z[i] = z[i] + a * x[i] + b * y[i];
    }
    return 0;
}

/* The root of the mean square. The mask holds ones and zeros. */
VECTORIZED static double masked_norm(N_Vector vector, N_Vector weights, N_Vector mask) {
    const double *x = NV_DATA_S(vector), *w = NV_DATA_S(weights), *m = NV_DATA_S(mask);
    const size_t length = length_of(vector);
    double sum = 0;
#pragma omp simd simdlen(8) reduction(+ : sum)
    for (size_t i = 0; i < length; i++)
        sum += (m[i] * x[i] * w[i]) * (m[i] * x[i] * w[i]);
    return sqrt(sum / (double)length);
}

VECTORIZED static double norm(N_Vector vector, N_Vector weights) {
    const double *x = NV_DATA_S(vector), *w = NV_DATA_S(weights);
    const size_t length = length_of(vector);
    double sum = 0;
#pragma omp simd simdlen(8) reduction(+ : sum)
    for (size_t i = 0; i < length; i++)
        sum += (x[i] * w[i]) * (x[i] * w[i]);
    return sqrt(sum / (double)length);
}

N_Vector vector_new(size_t size, SUNContext context) {
    N_Vector vector = N_VNew_Serial((sunindextype)size, context);
    if (vector != NULL) {
        vector->ops->nvlinearsum = linear_sum;
        vector->ops->nvscale = scale;
        vector->ops->nvconst = fill;
        vector->ops->nvlinearcombination = combine;
        vector->ops->nvwrmsnorm = norm;
        vector->ops->nvwrmsnormmask = masked_norm;
    }
    return vector;
}
