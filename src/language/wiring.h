/* Signals as values. A linear combination stays unwritten until a block, a function or a name needs one signal. */
#ifndef LANGUAGE_WIRING_H
#define LANGUAGE_WIRING_H

#include "language/function.h"
#include "language/names.h"
#include "network/network.h"

struct Combination {
    double constant;
    size_t count;
    Term terms[];
};

/* A network while it is built. */
typedef struct Wiring {
    Network *network;
    Scope *scope;
    const char *origin; /* of the equations that are added */
    const char *prefix; /* of the names in the part that is being built: "" or "H." */
    size_t time;        /* the signal t, or NO_SIGNAL until it is used */
    Indices slopes;     /* the derivative of each signal, as far as any has one */
    Names primed;       /* the signal of each expression that has a prime */
    Names table_files;
    LIST(const Operation *) tables;
} Wiring;

Wiring wiring_start(Algebra *algebra);

/* Gives the states their initial values, and notes the blocks that see zero before one. */
void wiring_finish(Wiring *wiring);

Value signal_value(Scope *scope, Term term);
Value signal_of_time(Wiring *wiring);

/* A signal or a number as one term, for which an equation is added if need be. */
Term signal_term(Wiring *wiring, Value value);

/* Likewise, as one whole signal. */
size_t signal_whole(Wiring *wiring, Value value);

/* Makes `signal` equal to the value, or for NO_SIGNAL a new one of that name, and returns it. If the value is just the
 * output of a block or a function, among the signals from `fresh` on, that block drives the signal directly. */
size_t signal_define(Wiring *wiring, size_t signal, const char *name, Value value, size_t fresh);

/* Adds the equation 0 = value. */
void signal_equate(Wiring *wiring, Value value);

/* `text` is the expression as it was written. */
Value signal_derivative(Wiring *wiring, Value value, const char *text);

/* The output of a transfer function. */
Value signal_through(Wiring *wiring, Value block, Value input);

/* In each of these, at least one operand is a signal. `parts` are the terms as written, and `*place` is set to the
 * one at fault. */
Value signal_sum(Wiring *wiring, const Operand *terms, size_t count, const Node *parts, Place *place);
Value signal_product(Wiring *wiring, const Operand *factors, size_t count);
Value signal_power(Wiring *wiring, Value base, Value exponent);
Value signal_call(Wiring *wiring, const Call *call);

#endif
