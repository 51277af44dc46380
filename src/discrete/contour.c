#include "discrete/contour.h"

#include "base/bracket.h"
#include "kernels/fourier.h"

#include <float.h>
#include <omp.h>
#include <string.h>

/* The fewest samples; how many make threads worth their start; and how many blocks a thread takes at a time. */
enum { LEAST_SIZE = 256, THREADED_SIZE = 1 << 16, CHUNK = 64 };

/* How often a circle may shrink. */
enum { SHRINK_LIMIT = 16 };

/* The transform's last numbers may be this much of the samples' size through rounding alone. */
static const double ROUNDING = 1e-12;

/* Last numbers that stay below this on so many circles in a row are noise in the samples, not a singularity. */
static const double NOISE = 1e-5;
enum { NOISY_CIRCLES = 3 };

/* e to a power up to this is well within the range of a double. */
static const double SAFE_LEVEL = 500;

/* One thread's means of sampling. */
typedef struct Sampler {
    const Contour *contour;
    Batch *batch;
} Sampler;

/* With q = r exp(-j a): 1 - q = 1 - r + 2 r sin^2(a/2) + j r sin(a), and 1 + q likewise with the cosine. */
VECTORIZED static void place_arc(Circle circle, Arc *arc) {
    const double radius = exp(circle.log_radius), inset = -expm1(circle.log_radius), unit = M_PI / (double)circle.size;
    const double log_radius = circle.log_radius, half = (double)circle.size / 2;
    double place[LANES];
    for (int i = 0; i < LANES; i++)
        place[i] = (int)arc->k[i];
    EACH_LANE(i) {
        const double sine = sin(unit * place[i]), cosine = sin(unit * (half - place[i]));
        arc->log_q.re[i] = log_radius;
        arc->log_q.im[i] = -2 * unit * place[i];
        arc->gap.re[i] = inset + 2 * radius * sine * sine;
        arc->gap.im[i] = 2 * radius * sine * cosine;
        arc->sum.re[i] = inset + 2 * radius * cosine * cosine;
        arc->sum.im[i] = -2 * radius * sine * cosine;
    }
}

static void sample_arc(const Sampler *sampler, Circle circle, Arc *arc, ScaledPack *values) {
    place_arc(circle, arc);
    sampler->contour->sample(sampler->contour, sampler->batch, arc, values);
}

/* The logarithm of the largest of a few samples, which crowd towards q = 1 and q = -1. */
static double gauge(const Sampler *sampler, Circle circle) {
    Arc arc;
    ScaledPack values[MOST_STAGES];
    for (int i = 0; i < LANES; i++)
        arc.k[i] = (size_t)rint((double)circle.size / 4 * (1 - cos(M_PI * i / (LANES - 1))));
    sample_arc(sampler, circle, &arc, values);
    double largest = -INFINITY;
    for (size_t row = 0; row < sampler->contour->width; row++)
        for (int i = 0; i < LANES; i++)
            largest = fmax(largest, scaled_log_size((Scaled){lane(&values[row].mantissa, i), values[row].level[i]}));
    return largest;
}

typedef struct Saddle {
    const Sampler *sampler;
    size_t size, last;
} Saddle;

/* Rounding in the last coefficient goes as the samples' size over radius^last. This is minus its logarithm. */
static double merit(double log_radius, void *data) {
    const Saddle *saddle = data;
    return (double)saddle->last * log_radius - gauge(saddle->sampler, (Circle){saddle->size, log_radius});
}

/* The merit is concave, by Hadamard's three circles, and is greatest where the circle meets a saddle point. */
static double seek_radius(Scope *scope, const Sampler *sampler, Circle circle, size_t last) {
    Saddle saddle = {sampler, circle.size, last};
    const double limit = sampler->contour->log_limit;
    double outer = circle.log_radius, best = outer, reached = merit(best, &saddle);
    for (;;) {
        const double inner = limit + 1.3 * (best - limit), next = merit(inner, &saddle);
        if (!(next > reached) || inner < log(DBL_EPSILON) / 2)
            return bracket_peak(scope, merit, &saddle, inner, best, outer);
        outer = best;
        best = inner;
        reached = next;
    }
}

/* Stores a block of samples, divided by exp(level). Returns the sum of their squares. */
static double take_block(const Sampler *sampler, Circle circle, double level, size_t first, double complex *rows) {
    const size_t half = circle.size / 2 + 1, count = half - first < LANES ? half - first : LANES;
    Arc arc;
    ScaledPack values[MOST_STAGES];
    double base[LANES], square = 0;
    for (size_t i = 0; i < LANES; i++) {
        arc.k[i] = i < count ? first + i : first;
        base[i] = level;
    }
    sample_arc(sampler, circle, &arc, values);
    for (size_t row = 0; row < sampler->contour->width; row++) {
        Pack *x = &values[row].mantissa;
        pack_rescale(x, values[row].level, base);
        for (size_t i = 0; i < count; i++) {
            rows[row * half + first + i] = lane(x, (int)i);
            square += x->re[i] * x->re[i] + x->im[i] * x->im[i];
        }
    }
    return square;
}

static double take_samples(const Sampler *samplers, Circle circle, double level, double complex *rows) {
    double square = 0;
#pragma omp parallel for schedule(dynamic, CHUNK) reduction(+ : square) if (circle.size >= THREADED_SIZE)
    for (size_t first = 0; first <= circle.size / 2; first += LANES)
        square += take_block(&samplers[omp_get_thread_num()], circle, level, first, rows);
    return square / (double)samplers->contour->width;
}

/* Multiplies number n by exp(level)/(size radius^n). */
VECTORIZED static void restore(double *numbers, size_t count, Circle circle, double level) {
    const double share = 1 / (double)circle.size, rate = -circle.log_radius;
    if (fabs(level) + rate * (double)count < SAFE_LEVEL) {
        const double scale = share * exp(level);
#pragma omp simd
        for (int n = 0; n < (int)count; n++)
            numbers[n] *= scale * exp(n * rate);
        return;
    }
    for (size_t n = 0; n < count; n++)
        numbers[n] = creal(scaled_value((Scaled){numbers[n] * share, level + (double)n * rate}));
}

static const Sampler *new_samplers(Scope *scope, const Contour *contour, size_t count) {
    Sampler *samplers = NEW(scope, Sampler, count);
    for (size_t i = 0; i < count; i++)
        samplers[i] = (Sampler){contour, batch_new(scope, contour->form, contour->step)};
    return samplers;
}

/* Returns the size of the transform's last numbers beside the samples'. A singularity inside the circle shows in it, as
 * do coefficients that have not died out. */
static double try_circle(Scope *scope, Contour *contour, const Sampler *samplers, Circle circle, size_t count,
                         double *coefficients) {
    const Mark mark = scope_mark(scope);
    const size_t half = circle.size / 2 + 1;
    double complex *rows = NEW(scope, double complex, contour->width *half);
    if (contour->prepare != NULL)
        contour->prepare(scope, contour, circle);
    const double gauged = gauge(samplers, circle), level = isfinite(gauged) ? gauged : 0;
    if (level - (double)count * circle.log_radius < -2 * SAFE_LEVEL) { /* every coefficient underflows */
        memset(coefficients, 0, contour->width * count * sizeof *coefficients);
        scope_release(scope, mark);
        return 0;
    }
    const double square = take_samples(samplers, circle, level, rows);
    double largest = 0;
    for (size_t row = 0; row < contour->width; row++) {
        double last[LAST_NUMBERS];
        fourier_ends(scope, rows + row * half, circle.size, coefficients + row * count, count, last);
        restore(coefficients + row * count, count, circle, level);
        for (size_t n = 0; n < LAST_NUMBERS; n++)
            largest = fmax(largest, fabs(last[n]));
    }
    scope_release(scope, mark);
    return !isfinite(square) ? INFINITY : largest > 0 ? largest / sqrt(square * (double)circle.size) : 0;
}

static void shrink_until_sound(Scope *scope, Contour *contour, const Sampler *samplers, Circle circle, size_t count,
                               double *coefficients) {
    const double oversample = (double)contour->oversample;
    const double allowed = fmax(ROUNDING, 100 * pow(DBL_EPSILON, oversample / (oversample + 1)));
    Circle quiet = circle;
    for (int attempt = 0, faint = 0; attempt < SHRINK_LIMIT; attempt++, circle.log_radius *= 1.5) {
        const double remains = try_circle(scope, contour, samplers, circle, count, coefficients);
        if (remains <= allowed)
            return;
        faint = remains <= NOISE ? faint + 1 : 0;
        quiet = faint == 1 ? circle : quiet;
        contour->noisy = contour->bear_noise && faint == NOISY_CIRCLES;
        if (contour->noisy) {
            try_circle(scope, contour, samplers, quiet, count, coefficients);
            return;
        }
    }
    scope_fail(scope, BILIN_FAILED, "no contour was found that keeps clear of the model's singularities");
}

void contour_fill(Scope *scope, Contour *contour, size_t count, double *coefficients) {
    const Mark mark = scope_mark(scope);
    const size_t wanted = contour->oversample * count + LAST_NUMBERS;
    Circle circle = {fourier_size(wanted > LEAST_SIZE ? wanted : LEAST_SIZE), 0};
    circle.log_radius = contour->log_limit + log(DBL_EPSILON) / (double)(circle.size + count);
    const Sampler *samplers =
        new_samplers(scope, contour, circle.size >= THREADED_SIZE ? (size_t)omp_get_max_threads() : 1);
    if (contour->seek_radius)
        circle.log_radius = seek_radius(scope, samplers, circle, count - 1);
    shrink_until_sound(scope, contour, samplers, circle, count, coefficients);
    scope_release(scope, mark);
}

double *contour_coefficients(Scope *scope, Contour *contour, size_t count) {
    double *coefficients = NEW(scope, double, contour->width *count);
    contour_fill(scope, contour, count, coefficients);
    return coefficients;
}
