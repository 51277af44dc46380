/* A network made ready for analysis: linear, and in the plane that it is judged in (see analysis/plane.h). */
#ifndef LINEAR_SYSTEM_H
#define LINEAR_SYSTEM_H

#include "bilin/discrete.h"
#include "linear/loop.h"
#include "linear/matrix.h"

typedef struct LinearSystem {
    Algebra *algebra;
    const Network *network; /* without operations */
    FormMatrix matrix;
    double step;                     /* of the results' plane: the samplers' period, the step asked for, or 0 */
    bool sampled;                    /* the matrix is the continuous part, with the holds as sources */
    bool mapped;                     /* the matrix is in w, of blocks that a method has changed */
    const bilin_sampling *afterward; /* if the matrix is in s, and results are to be discretized */
} LinearSystem;

/* A diagram's blocks are discretized one by one, and then joined. Equations and circuits have no blocks to speak of, so
 * their results are discretized. `sampling` may be NULL. What cannot be analysed fails with BILIN_FAILED. */
const LinearSystem *system_of(Algebra *algebra, const Network *network, const bilin_sampling *sampling);

/* The matrix's own determinant, and its own transfer function along a channel. Both fail if it is singular. */
const Form *system_determinant(const LinearSystem *system);
const Form *system_path(const LinearSystem *system, Channel channel);

/* The samplers' one period, or 0 if there are none. Fails if they differ. */
double common_period(Scope *scope, const Network *network);

/* Whether a network has a sampled block. */
bool network_is_sampled(const Network *network);

#endif
