/* The values of bound trees. */
#ifndef LANGUAGE_EVALUATE_H
#define LANGUAGE_EVALUATE_H

#include "language/definitions.h"
#include "language/wiring.h"

/* Start it as `Interpreter interpreter = {.algebra = algebra};`. */
typedef struct Interpreter {
    Algebra *algebra;
    Wiring *wiring;        /* NULL where there are no signals */
    Place place;           /* of the operation under way */
    const Statement *part; /* the part that is being built, or NULL */
    const Value *values;   /* of the definitions that the tree refers to */
    bool in_time;          /* the tree may be a signal, so the prime of a number is its derivative */
    const Block *s;        /* made when first needed */
    LIST(Operand) stack;   /* the operands of the operations under way */
} Interpreter;

/* Runs `work`, and shows a failure at the interpreter's place. The functions below are called inside it. */
void interpreter_run(Interpreter *interpreter, void (*work)(void *data), void *data);

/* The value of a definition's tree, from those of the definitions that it refers to. Leaves the place at its start. */
Value interpret(Interpreter *interpreter, const Definition *definition, const Value *values);

#endif
