/* The scheme of Hairer, Lubich and Schlichte (1985). The inputs of the present short block are summed directly. When
 * the count of inputs is an odd multiple of a power of two, that many last inputs are added into that many next outputs
 * by one transform. Every pair of an input and a later output is met exactly once. */
#include "kernels/online.h"

#include "kernels/fourier.h"

#include <fftw3.h>
#include <string.h>

enum { BLOCK = 32, LEVEL_LIMIT = 40 };

typedef struct Level {
    double complex *spectra; /* of the first 2 * span weights, scaled */
    fftw_plan forward, backward;
} Level;

struct Online {
    size_t width, length, steps, count;
    const double *weights;
    double *inputs, *future; /* `width` sequences each */
    double complex *work;    /* width + 1 rows of `row` numbers */
    size_t row, level_count;
    Level levels[LEVEL_LIMIT];
};

static void release(void *memory) {
    Online *online = memory;
    for (Level *level = online->levels; level < online->levels + LEVEL_LIMIT; level++) {
        if (level->forward != NULL)
            fftw_destroy_plan(level->forward);
        if (level->backward != NULL)
            fftw_destroy_plan(level->backward);
    }
}

static void prepare_level(Scope *scope, Online *online, Level *level, size_t span) {
    const size_t size = 2 * span, sequences = online->width * online->width;
    level->spectra = NEW(scope, double complex, sequences *(span + 1));
    for (size_t k = 0; k < sequences; k++) {
        double complex *spectrum = level->spectra + k * (span + 1);
        for (size_t n = 0; n < size && n < online->length; n++)
            ((double *)spectrum)[n] = online->weights[k * online->length + n] / (double)size;
        fourier_forward(scope, spectrum, size); /* which also makes FFTW's planner safe for threads */
    }
    level->forward = fftw_plan_dft_r2c_1d((int)size, (double *)online->work, online->work, FFTW_ESTIMATE);
    level->backward = fftw_plan_dft_c2r_1d((int)size, online->work, (double *)online->work, FFTW_ESTIMATE);
    if (level->forward == NULL || level->backward == NULL)
        scope_fail(scope, BILIN_FAILED, "FFTW could not plan a transform of size %zu", size);
}

Online *online_new(Scope *scope, const double *weights, size_t width, size_t length, size_t steps) {
    Online *online = scope_guard(scope, sizeof *online, release);
    *online = (Online){width, length, steps + 1, .weights = weights, .level_count = 1};
    size_t span = BLOCK; /* the longest: inputs further back than the weights reach add nothing */
    for (; 2 * span <= steps && span < length; span *= 2)
        online->level_count++;
    online->row = span + 4; /* so that every row is aligned as the first is */
    online->inputs = NEW(scope, double, width * online->steps);
    online->future = NEW(scope, double, width * online->steps);
    online->work = NEW(scope, double complex, (width + (width > 1)) * online->row);
    for (size_t k = 0; k < online->level_count; k++)
        prepare_level(scope, online, &online->levels[k], (size_t)BLOCK << k);
    return online;
}

void online_history(const Online *online, double *output) {
    const size_t n = online->count, recent = n % BLOCK < online->length ? n % BLOCK : online->length - 1;
    for (size_t i = 0; i < online->width; i++) {
        double sum = online->future[i * online->steps + n];
        for (size_t j = 0; j < online->width; j++) {
            const double *weights = online->weights + (i * online->width + j) * online->length;
            const double *inputs = online->inputs + j * online->steps + n;
#pragma omp simd reduction(+ : sum)
            for (size_t lag = 1; lag <= recent; lag++)
                sum += weights[lag] * *(inputs - lag);
        }
        output[i] = sum;
    }
}

static void spread_block(Online *online, const Level *level, size_t span) {
    const size_t width = online->width, n = online->count;
    for (size_t j = 0; j < width; j++) {
        double complex *row = online->work + j * online->row;
        memcpy(row, online->inputs + j * online->steps + n - span, span * sizeof(double));
        memset((double *)row + span, 0, span * sizeof(double));
        fftw_execute_dft_r2c(level->forward, (double *)row, row);
    }
    double complex *product = online->work + (width > 1 ? width * online->row : 0);
    for (size_t i = 0; i < width; i++) {
        for (size_t j = 0; j < width; j++) {
            const double complex *spectrum = level->spectra + (i * width + j) * (span + 1),
                                 *row = online->work + j * online->row;
            for (size_t k = 0; k <= span; k++)
                product[k] = (j > 0 ? product[k] : 0) + spectrum[k] * row[k];
        }
        fftw_execute_dft_c2r(level->backward, product, (double *)product);
        for (size_t k = 0; k < span && n + k < online->steps; k++)
            online->future[i * online->steps + n + k] += ((const double *)product)[span + k];
    }
}

void online_push(Online *online, const double *input) {
    for (size_t j = 0; j < online->width; j++)
        online->inputs[j * online->steps + online->count] = input[j];
    if (++online->count % BLOCK != 0)
        return;
    size_t level = 0;
    while (level + 1 < online->level_count && online->count % ((size_t)BLOCK << (level + 1)) == 0)
        level++;
    spread_block(online, &online->levels[level], (size_t)BLOCK << level);
}
