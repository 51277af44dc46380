/* Rebuilding a form with its rational parts and its delays replaced. */
#ifndef MODEL_REWRITE_H
#define MODEL_REWRITE_H

#include "model/form.h"

typedef struct Rewriting {
    Rational (*rational)(Scope *scope, Rational rational, const void *data);
    const Form *(*delay)(Algebra *algebra, double delay, const void *data);
    const void *data;
} Rewriting;

/* A NULL function copies. The result shares no memory with the form, which may be of another algebra. */
const Form *form_rewrite(Algebra *algebra, const Form *form, const Rewriting *rewriting);

#endif
