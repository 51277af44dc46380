/* The memoryless functions of signals, with their exact derivatives. */
#ifndef NETWORK_OPERATION_H
#define NETWORK_OPERATION_H

#include "base/scope.h"

enum { MOST_OPERANDS = 3 };

typedef struct Operation Operation;

struct Operation {
    const char *name; /* as in the language; "*", "/" and "^" for the operators */
    size_t count;
    /* The value, and in `slopes` the derivative by each operand. At a jump or a kink they are those to the right. */
    double (*apply)(const Operation *operation, const double *x, double *slopes);
    /* A number that changes sign at each jump or kink, and is 0 there; NULL for a smooth function. */
    double (*corner)(const double *x);
    bool jumps;
    const void *data;
};

/* NULL if there is none of that name. min and max take two operands. */
const Operation *operation_find(const char *name);

/* A smooth curve through `count` points with rising x, which holds its end values outside them. */
const Operation *operation_of_table(Scope *scope, const double *x, const double *y, size_t count);

#endif
