/* What the public API's opaque handles hold. */
#ifndef API_HANDLES_H
#define API_HANDLES_H

#include "bilin/bilin.h"
#include "language/script.h"
#include "network/network.h"

struct bilin_source {
    const Source *source;
};

struct bilin_model {
    Algebra algebra;                  /* its scope has closed: start a child of it to make new forms */
    const Block *block;               /* NULL for a network */
    const Network *network;           /* NULL for a transfer function without a sampled block */
    const char *from, *to, *break_at; /* as chosen; each may be NULL */
    const char *reading;
    bool opened; /* the network is a loop gain: its input and its output are the ends of one signal */
};

/* Starts a child of the model's algebra. Fails if the model is NULL. */
Algebra model_algebra(Scope *scope, const bilin_model *model);

/* The model's transfer function: for a network, its channel `from` `to`. Fails, and says why, if it has none. The
 * algebra is a child of the model's. */
const Block *model_transfer(Algebra *algebra, const bilin_model *model);

/* Copies complex numbers into memory that the result owns. */
const bilin_complex *result_complexes(Scope *scope, const double complex *values, size_t count);

#endif
