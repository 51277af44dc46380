/* As it is loaded, OpenBLAS starts one thread for each processor that it may run on. Each spins, and maps a buffer of
 * 128 MB; on a large machine under a memory cap they never finish. The environment cannot be changed that early, so
 * the process keeps to one processor while its libraries load. */
#define _GNU_SOURCE
#include "threads.h"

#include <omp.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#if defined(__linux__) && defined(__GLIBC__)

static cpu_set_t all_processors;
static bool confined;

/* OpenMP would work these settings out from the one processor, and keep them. */
static bool places_threads(const char *variable) {
    return strstr(variable, "OMP_PLACES=") || strstr(variable, "OMP_PROC_BIND=") || strstr(variable, "_AFFINITY=");
}

static void confine(int argc, char **argv, char **environment) {
    (void)argc;
    (void)argv;
    for (char **variable = environment; *variable; variable++)
        if (places_threads(*variable))
            return;
    const int current = sched_getcpu();
    if (current < 0 || sched_getaffinity(0, sizeof all_processors, &all_processors) != 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)current, &one);
    confined = sched_setaffinity(0, sizeof one, &one) == 0;
}

/* The loader calls what is in this section before it starts any library. */
__attribute__((section(".preinit_array"), used)) static void (*confine_first)(int, char **, char **) = confine;

void settle_threads(void) {
    if (confined && sched_setaffinity(0, sizeof all_processors, &all_processors) == 0 && !getenv("OMP_NUM_THREADS"))
        omp_set_num_threads(CPU_COUNT(&all_processors));
}

#else

void settle_threads(void) {
}

#endif
