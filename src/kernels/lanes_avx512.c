#include "kernels/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANE_NAME "AVX-512"
#define LANE_WIDTH 8
#define LANE_TARGET __attribute__((target("avx512f,fma")))
#define LANE_FUSED _mm512_fmadd_pd
#include "kernels/lanes_kernel.h"
#endif

const LaneKernel *lanes_avx512(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma"))
        return &kernel;
#endif
    return NULL;
}
