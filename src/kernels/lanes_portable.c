/* Two lanes are SSE2 or NEON, and plain arithmetic on a processor with no vectors. */
#define LANE_NAME "portable"
#define LANE_WIDTH 2
#include "kernels/lanes_kernel.h"

const LaneKernel *lanes_portable(void) {
    return &kernel;
}
