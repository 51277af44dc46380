/* Arithmetic on subnormal numbers is very slow on some processors, and a signal that decays is full of them. */
#ifndef KERNELS_SUBNORMALS_H
#define KERNELS_SUBNORMALS_H

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

/* Has the processor take them as 0, and returns its modes before that. Nothing may fail until those are restored. */
static inline unsigned flush_subnormals(void) {
#ifdef __x86_64__
    const unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return modes;
#else
    return 0;
#endif
}

static inline void restore_modes(unsigned modes) {
#ifdef __x86_64__
    _mm_setcsr(modes);
#else
    (void)modes;
#endif
}

#endif
