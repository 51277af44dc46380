#include "kernels/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANE_NAME "AVX2"
#define LANE_WIDTH 4
#define LANE_TARGET __attribute__((target("avx2,fma")))
#define LANE_FUSED _mm256_fmadd_pd
#include "kernels/lanes_kernel.h"
#endif

const LaneKernel *lanes_avx2(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &kernel;
#endif
    return NULL;
}
