/* The table of discretization methods. */
#ifndef DISCRETE_METHODS_H
#define DISCRETE_METHODS_H

#include "base/complex_number.h"
#include "base/scope.h"
#include "bilin/discrete.h"

enum { MOST_STAGES = 3 };

typedef enum Family {
    FAMILY_MAP,         /* s is replaced by a rational function of z */
    FAMILY_RUNGE_KUTTA, /* s is replaced by a small matrix */
    FAMILY_VARIABLE,    /* the step and the order change as it runs */
    FAMILY_HOLD         /* each pole p goes to exp(p h) */
} Family;

/* s h/2 = (above[0] v + above[1] v^2) / (1 + below v)^power, where v = w h/2 = (z - 1)/(z + 1). */
typedef struct Map {
    double above[2], below;
    int power;
} Map;

/* A stiffly accurate method: its nodes, the inverse of its matrix, and its stability function above/below in rising
 * powers. */
typedef struct Tableau {
    int stages;
    double nodes[MOST_STAGES], inverse[MOST_STAGES][MOST_STAGES];
    double above[MOST_STAGES + 1], below[MOST_STAGES + 1];
} Tableau;

typedef struct Method {
    bilin_method_info info;
    Family family;
    bool rational_only; /* but for delays */
    Map map;
    Tableau tableau;
    /* The samples that stand for a unit step, to the method's order, are 1 - lag * memory^n. */
    double lag, memory;
} Method;

bool method_is_rational_only(bilin_method method);

/* Fails if there is none such. */
const Method *method_of(Scope *scope, bilin_method method);

#endif
