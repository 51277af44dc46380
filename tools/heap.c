/* The first touch of each 4 kB page is a fault, and on a virtual machine those can be half the time of a large model.
 * So the heap starts with room to spare, in huge pages where Linux offers them, and keeps what is freed. Room costs
 * addresses and no memory, so this is left undone only where addresses are rationed. */
#define _GNU_SOURCE
#include "heap.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#if defined(__linux__) && defined(__GLIBC__)

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* In bytes. Blocks from LARGE_BLOCK on are mapped on their own, and go back to the system when they are freed.
 * USUAL_PAD is the C library's own, and FIRST_BLOCK is more than that, so that the heap has to grow for it. */
enum { ROOM = 256 << 20, LARGE_BLOCK = 32 << 20, HUGE_PAGE = 2 << 20, USUAL_PAD = 128 << 10, FIRST_BLOCK = 256 << 10 };

/* The heap up to the first huge page, which is never used. */
static void *volatile skipped[2];

static bool is_unlimited(int resource) {
    struct rlimit limit;
    return getrlimit((unsigned)resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

void settle_heap(void) {
    if (!is_unlimited(RLIMIT_AS) || !is_unlimited(RLIMIT_DATA) || mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK) == 0)
        return;
    mallopt(M_TRIM_THRESHOLD, 2 * ROOM);
    mallopt(M_TOP_PAD, ROOM);
    char *const first = skipped[0] = malloc(FIRST_BLOCK);
    mallopt(M_TOP_PAD, USUAL_PAD);
    if (first == NULL || (intptr_t)sbrk(0) - (intptr_t)first < ROOM)
        return;
    char *const next = first + FIRST_BLOCK;
    const size_t gap = HUGE_PAGE - (uintptr_t)next % HUGE_PAGE;
    if (madvise(next + gap, ROOM - 2 * HUGE_PAGE, MADV_HUGEPAGE) == 0)
        skipped[1] = malloc(gap);
}

#else

void settle_heap(void) {
}

#endif
