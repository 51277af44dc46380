#include "kernels/fourier.h"

#include <fftw3.h>
#include <pthread.h>
#include <string.h>

/* Up to this length the direct sum is as quick, and each term is accurate beside its own size. */
enum { DIRECT_LIMIT = 1024 };

size_t fourier_size(size_t count) {
    size_t size = 8;
    while (size < count)
        size *= 2;
    return size / 8 * 5 >= count && size > 8 ? size / 8 * 5 : size / 4 * 3 >= count ? size / 4 * 3 : size;
}

/* Plans are estimated, not measured: measuring takes longer than a transform that is used once. */
static void transform(Scope *scope, double complex *data, size_t size, bool forward) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftw_make_planner_thread_safe);
    fftw_plan plan = forward ? fftw_plan_dft_r2c_1d((int)size, (double *)data, data, FFTW_ESTIMATE)
                             : fftw_plan_dft_c2r_1d((int)size, data, (double *)data, FFTW_ESTIMATE);
    if (plan == NULL)
        scope_fail(scope, BILIN_FAILED, "FFTW could not plan a transform of size %zu", size);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
}

void fourier_forward(Scope *scope, double complex *data, size_t size) {
    transform(scope, data, size, true);
}

void fourier_backward(Scope *scope, double complex *data, size_t size) {
    transform(scope, data, size, false);
}

void convolve(Scope *scope, const double *a, const double *b, size_t count, double *result) {
    if (count <= DIRECT_LIMIT) {
        for (size_t n = count; n-- > 0;) {
            double sum = 0;
            for (size_t k = 0; k <= n; k++)
                sum += a[k] * b[n - k];
            result[n] = sum;
        }
        return;
    }
    const Allocation *mark = scope_mark(scope);
    const size_t size = fourier_size(2 * count), half = size / 2 + 1;
    double complex *x = NEW(scope, double complex, 2 * half), *y = x + half;
    fourier_forward(scope, memcpy(x, a, count * sizeof *a), size);
    fourier_forward(scope, memcpy(y, b, count * sizeof *b), size);
    for (size_t k = 0; k < half; k++)
        x[k] *= y[k] / (double)size;
    fourier_backward(scope, x, size);
    memcpy(result, x, count * sizeof *result);
    scope_release(scope, mark);
}
