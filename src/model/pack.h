/* Complex arithmetic on a block of numbers at once, written so that the compiler makes vector code of it. */
#ifndef MODEL_PACK_H
#define MODEL_PACK_H

#include "base/complex_number.h"

#include <math.h>

/* A block is large enough to hide the cost of a call, and small enough for its work to stay in the first cache. */
enum { LANES = 64 };

typedef struct Pack {
    double re[LANES], im[LANES];
} Pack;

/* mantissa * exp(level) in each lane. */
typedef struct ScaledPack {
    Pack mantissa;
    double level[LANES];
} ScaledPack;

/* A function so marked is built for each width of vector, and the processor's widest is chosen at run time. glibc's
 * vector functions are then used too: its header offers them only to code that gives up exact arithmetic.
 * The choice is made as the program loads, which is too early for ThreadSanitizer. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && defined(__GLIBC__) &&               \
    (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)
#define VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#pragma omp declare simd notinbranch
double exp(double);
#pragma omp declare simd notinbranch
double log(double);
#pragma omp declare simd notinbranch
double sin(double);
#pragma omp declare simd notinbranch
double cos(double);
#pragma omp declare simd notinbranch
double atan2(double, double);
#else
#define VECTORIZED
#endif

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name that the loop declares */
#define EACH_LANE(i) _Pragma("omp simd") for (int i = 0; i < LANES; i++)

static inline double complex lane(const Pack *x, int i) {
    return CMPLX(x->re[i], x->im[i]);
}

static inline void set_lane(Pack *x, int i, double complex value) {
    x->re[i] = creal(value);
    x->im[i] = cimag(value);
}

/* In all of these a result may be an argument. Sizes must be such that their squares are in the range of a double. */
void pack_fill(Pack *x, double complex value);

/* result = constant + factor * x */
void pack_affine(Pack *result, double complex constant, double factor, const Pack *x);

/* result = a + factor * b */
void pack_add(Pack *result, const Pack *a, double factor, const Pack *b);
void pack_multiply(Pack *result, const Pack *a, const Pack *b);
void pack_divide(Pack *result, const Pack *a, const Pack *b);

/* On their principal branches. */
void pack_sqrt(Pack *result, const Pack *x);
void pack_log(Pack *result, const Pack *x);

/* Multiplies by exp(j angle), and by exp(level - base). */
void pack_turn(Pack *x, const double angle[LANES]);
void pack_rescale(Pack *x, const double level[LANES], const double base[LANES]);

#endif
