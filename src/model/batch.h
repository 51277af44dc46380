/* Values of a form at a block of points at once, from a flat program. */
#ifndef MODEL_BATCH_H
#define MODEL_BATCH_H

#include "model/evaluate.h"
#include "model/pack.h"

/* A form's program and its working space. It allocates nothing as it runs, and serves one thread. */
typedef struct Batch Batch;

/* `step` is that of every point: see Point. */
Batch *batch_new(Scope *scope, const Form *form, double step);

/* What evaluator_at gives in each lane, to rounding or better. `log_q` is read only if there is a step. */
void batch_at(Batch *batch, const Pack *s, const Pack *log_q, ScaledPack *values);

#endif
