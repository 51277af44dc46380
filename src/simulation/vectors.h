/* SUNDIALS's serial vector, with quicker code for the operations that IDA takes at every step. Debian builds the
 * library's own without optimization, and they are then most of a large network's run. */
#ifndef SIMULATION_VECTORS_H
#define SIMULATION_VECTORS_H

#include <nvector/nvector_serial.h>

/* Its clones have the same code. NULL if memory is short. */
N_Vector vector_new(size_t size, SUNContext context);

#endif
