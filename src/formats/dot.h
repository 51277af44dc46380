/* A network for Graphviz. */
#ifndef FORMATS_DOT_H
#define FORMATS_DOT_H

#include "network/explain.h"

/* Each loop is a shaded cluster, in which the torn signals are doubly ringed. */
const char *dot_text(Scope *scope, const Network *network, const Plan *plan);

#endif
