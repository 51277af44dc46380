/* The built-in functions and constants. A function is one row of a table, in function.c or constructor.c. */
#ifndef LANGUAGE_FUNCTION_H
#define LANGUAGE_FUNCTION_H

#include "language/spelling.h"
#include "language/syntax.h"
#include "language/value.h"

/* The most arguments of min, max, series and the like: enough to write by hand, and they fit on the stack. */
enum { ARGUMENT_LIMIT = 32 };

typedef struct Call {
    Algebra *algebra;
    const Node *node;
    Place *place; /* where a failure is shown */
    size_t count;
    const Operand *arguments;
} Call;

/* A function has `smooth`, `piecewise` or `construct`. */
struct Function {
    const char *name;
    const char *usage; /* its arguments, for messages */
    size_t least, most;
    double (*smooth)(double x);
    double complex (*of_complex)(double complex z);                    /* may be NULL */
    const Form *(*of_form)(Algebra *algebra, const Form *x);           /* NULL if it is no function of s */
    double (*piecewise)(const double *x, size_t count, double *piece); /* `*piece` changes at each jump or kink */
    Value (*construct)(const Call *call);
    bool exponential; /* after a denominator, people mean it to multiply as often as to divide */
    bool costly;      /* worth computing once for a whole sweep */
};

/* NULL if there is none of that name. */
const Function *function_find(Span name);
const char *function_suggest(Scope *scope, const char *word);

/* Fails at the call unless it has a number of arguments that its function takes. */
void function_check_count(Scope *scope, const Node *call);

Value function_apply(const Call *call);

/* The path of the file that the first argument names. */
const char *call_path(const Call *call);

/* Gives the value of pi, e, j or i. Returns false for any other name. */
bool constant_find(const char *name, double complex *value);

/* The rows of constructor.c. */
const Function *constructor_table(size_t *count);

#endif
