#include "discrete/contour.h"

#include "kernels/fourier.h"

#include <float.h>
#include <math.h>
#include <omp.h>

/* The fewest samples; and how many make threads worth their start. */
enum { LEAST_SIZE = 256, THREADED_SIZE = 8192 };

/* How many samples gauge a circle; how many last coefficients are checked; and how often a circle may shrink. */
enum { GAUGE_POINTS = 32, CHECKED = 8, SHRINK_LIMIT = 16 };

/* Those last coefficients may be this much of the samples' size through rounding alone. */
static const double ROUNDING = 1e-12;

static double complex sample_point(Circle circle, size_t k) {
    return CMPLX(circle.log_radius, -2 * M_PI * (double)k / (double)circle.size);
}

/* The logarithm of the largest of a few samples, which crowd towards q = 1 and q = -1. */
static double gauge(const Contour *contour, Evaluator *evaluator, Circle circle) {
    double largest = -INFINITY;
    for (int n = 0; n <= GAUGE_POINTS; n++) {
        const size_t k = (size_t)rint((double)circle.size / 4 * (1 - cos(M_PI * n / GAUGE_POINTS)));
        Scaled values[MOST_STAGES];
        contour->sample(contour, evaluator, k, sample_point(circle, k), values);
        for (size_t row = 0; row < contour->width; row++)
            largest = fmax(largest, scaled_log_size(values[row]));
    }
    return largest;
}

/* Rounding in the last coefficient goes as the samples' size over radius^count. That is least at a saddle point. */
static double seek_radius(const Contour *contour, Evaluator *evaluator, Circle circle, size_t count) {
    double best = gauge(contour, evaluator, circle) - (double)count * circle.log_radius;
    for (;;) {
        const Circle smaller = {circle.size, contour->log_limit + 1.3 * (circle.log_radius - contour->log_limit)};
        const double cost = gauge(contour, evaluator, smaller) - (double)count * smaller.log_radius;
        if (!(cost < best - 0.1) || smaller.log_radius < log(DBL_EPSILON) / 2)
            return circle.log_radius;
        best = cost;
        circle = smaller;
    }
}

static void take_samples(const Contour *contour, Evaluator **evaluators, Circle circle, double level,
                         double complex *rows) {
    const size_t half = circle.size / 2 + 1;
#pragma omp parallel for schedule(static) if (circle.size >= THREADED_SIZE)
    for (size_t k = 0; k < half; k++) {
        Scaled values[MOST_STAGES];
        contour->sample(contour, evaluators[omp_get_thread_num()], k, sample_point(circle, k), values);
        for (size_t row = 0; row < contour->width; row++)
            rows[row * half + k] =
                values[row].mantissa == 0 ? 0 : values[row].mantissa * exp(values[row].level - level);
    }
}

/* Transforms a row. A singularity inside the circle, or coefficients that have not died out, show in the last ones. */
static bool transform_row(Scope *scope, const Contour *contour, Circle circle, double complex *row) {
    double square = 0, last = 0;
    for (size_t k = 0; k <= circle.size / 2; k++)
        square += creal(row[k]) * creal(row[k]) + cimag(row[k]) * cimag(row[k]);
    fourier_backward(scope, row, circle.size);
    for (size_t n = circle.size - CHECKED; n < circle.size; n++)
        last = fmax(last, fabs(((const double *)row)[n]));
    const double oversample = (double)contour->oversample;
    const double aliasing = 100 * pow(DBL_EPSILON, oversample / (oversample + 1));
    return isfinite(square) && last <= fmax(aliasing, ROUNDING) * sqrt(square * (double)circle.size);
}

double *contour_coefficients(Scope *scope, Contour *contour, size_t count) {
    double *coefficients = NEW(scope, double, contour->width *count);
    const Allocation *mark = scope_mark(scope);
    const size_t wanted = contour->oversample * count + CHECKED;
    Circle circle = {fourier_size(wanted > LEAST_SIZE ? wanted : LEAST_SIZE), 0};
    circle.log_radius = contour->log_limit + log(DBL_EPSILON) / (double)(circle.size + count);
    const size_t half = circle.size / 2 + 1, threads = circle.size >= THREADED_SIZE ? (size_t)omp_get_max_threads() : 1;
    Evaluator **evaluators = NEW(scope, Evaluator *, threads);
    for (size_t i = 0; i < threads; i++)
        evaluators[i] = evaluator_new(scope, contour->form);
    if (contour->seek_radius)
        circle.log_radius = seek_radius(contour, evaluators[0], circle, count - 1);
    double complex *rows = NEW(scope, double complex, contour->width *half);
    double level = 0;
    for (int attempt = 0, sound = false; !sound; attempt++) {
        if (attempt == SHRINK_LIMIT)
            scope_fail(scope, BILIN_FAILED, "no contour was found that keeps clear of the model's singularities");
        circle.log_radius *= attempt > 0 ? 1.5 : 1;
        if (contour->prepare != NULL)
            contour->prepare(scope, contour, circle);
        level = gauge(contour, evaluators[0], circle);
        level = isfinite(level) ? level : 0;
        take_samples(contour, evaluators, circle, level, rows);
        sound = true;
        for (size_t row = 0; row < contour->width; row++)
            sound &= transform_row(scope, contour, circle, rows + row * half);
    }
    for (size_t n = 0; n < count; n++)
        for (size_t row = 0; row < contour->width; row++) {
            const double raw = ((const double *)(rows + row * half))[n] / (double)circle.size;
            coefficients[row * count + n] = creal(scaled_value((Scaled){raw, level - (double)n * circle.log_radius}));
        }
    scope_release(scope, mark);
    return coefficients;
}
