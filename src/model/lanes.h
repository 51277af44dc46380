/* Complex arithmetic on a block of numbers at once, written so that the compiler makes vector code of it. */
#ifndef MODEL_LANES_H
#define MODEL_LANES_H

#include <complex.h>
#include <math.h>

/* A block is large enough to hide the cost of a call, and small enough for its work to stay in the first cache. */
enum { LANES = 64 };

typedef struct Lanes {
    double re[LANES], im[LANES];
} Lanes;

/* mantissa * exp(level) in each lane. */
typedef struct ScaledLanes {
    Lanes mantissa;
    double level[LANES];
} ScaledLanes;

/* A function so marked is built for each width of vector, and the processor's widest is chosen at run time. glibc's
 * vector functions are then used too: its header offers them only to code that gives up exact arithmetic. */
#if defined(__x86_64__) && !defined(__clang__) && defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)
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

#define EACH_LANE(i) _Pragma("omp simd") for (int i = 0; i < LANES; i++)

static inline double complex lane(const Lanes *x, int i) {
    return CMPLX(x->re[i], x->im[i]);
}

static inline void set_lane(Lanes *x, int i, double complex value) {
    x->re[i] = creal(value);
    x->im[i] = cimag(value);
}

/* In all of these a result may be an argument. Sizes must be such that their squares are in the range of a double. */
void lanes_fill(Lanes *x, double complex value);

/* result = constant + factor * x */
void lanes_affine(Lanes *result, double complex constant, double factor, const Lanes *x);

/* result = a + factor * b */
void lanes_add(Lanes *result, const Lanes *a, double factor, const Lanes *b);
void lanes_multiply(Lanes *result, const Lanes *a, const Lanes *b);
void lanes_divide(Lanes *result, const Lanes *a, const Lanes *b);

/* On their principal branches. */
void lanes_sqrt(Lanes *result, const Lanes *x);
void lanes_log(Lanes *result, const Lanes *x);

/* Multiplies by exp(j angle), and by exp(level - base). */
void lanes_turn(Lanes *x, const double angle[LANES]);
void lanes_rescale(Lanes *x, const double level[LANES], const double base[LANES]);

#endif
