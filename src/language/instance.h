/* Building a network from a model's body, with a copy of its element for each part. */
#ifndef LANGUAGE_INSTANCE_H
#define LANGUAGE_INSTANCE_H

#include "language/body.h"
#include "language/evaluate.h"

/* Adds the model's signals, equations and outputs to the interpreter's wiring. `steps` are the definitions to compute,
 * in order; `values` holds those of the others that are needed, and takes the rest. */
void instance_build(Interpreter *interpreter, const Body *model, Indices steps, Value *values);

#endif
