/* State-space models, and their poles and zeros. */
#ifndef ALGEBRA_STATE_SPACE_H
#define ALGEBRA_STATE_SPACE_H

#include "algebra/cascade.h"

/* The most states of a model given as matrices. */
enum { STATE_LIMIT = 2000 };

/* x' = A x + B u, y = C x + D u, for one input and one output. A is stored by rows. */
typedef struct StateSpace {
    size_t order;
    double *A, *B, *C;
    double D;
} StateSpace;

StateSpace state_space_new(Scope *scope, size_t order);

/* The stages in series. */
StateSpace state_space_of_stages(Scope *scope, const Stage *stages, size_t count);

/* The transfer function in factors, by eigenvalues. Modes that the input or the output misses stay as hidden ones.
 * `poles`, if not NULL, are A's eigenvalues, known already. Warns if the factors do not match the matrices. */
Rational state_space_factors(Scope *scope, const StateSpace *system, const Rational *poles);

#endif
