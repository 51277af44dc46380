/* Gives the processors to OpenMP, and none to OpenBLAS's own threads. */
#ifndef TOOLS_THREADS_H
#define TOOLS_THREADS_H

/* Call it at the start of main. */
void settle_threads(void);

#endif
