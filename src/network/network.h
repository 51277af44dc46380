/* A block diagram, a set of equations or a circuit: signals, and as many equations among them.
 *
 * Every nonlinear function and every dynamic block has an equation and an output signal of its own, so all else is
 * linear and a Jacobian is exact for free. Any equation may be solved for any of its signals. */
#ifndef NETWORK_NETWORK_H
#define NETWORK_NETWORK_H

#include "model/block.h"
#include "network/operation.h"

#include <stdint.h>

#define NO_SIGNAL SIZE_MAX

/* The most signals, named or not. */
enum { SIGNAL_LIMIT = 2000000 };

typedef struct Signal {
    const char *name; /* as the user would write it ("y", "H.T", "a.v"); NULL for a step of a calculation */
    bool given;       /* an initial value was given */
    double start;
} Signal;

/* coefficient * signal. An operand may have NO_SIGNAL, and is then the coefficient itself. */
typedef struct Term {
    size_t signal;
    double coefficient;
} Term;

typedef enum EquationKind {
    EQUATION_LINEAR,    /* the terms and `constant` add up to 0; a signal may come in several terms */
    EQUATION_OPERATION, /* terms[0] = operation(terms[1], ...) */
    EQUATION_BLOCK,     /* terms[0] = form * terms[1], from rest */
    EQUATION_STATE,     /* the derivative of terms[0] is terms[1], and terms[0] starts at `constant` */
    EQUATION_SAMPLED,   /* terms[0] holds what Tustin's model of `form` makes of terms[1], sampled every `period` */
    EQUATION_INPUT,     /* terms[0] is the input numbered `input` */
    EQUATION_TIME       /* terms[0] is t */
} EquationKind;

typedef struct Equation {
    EquationKind kind;
    bool directed; /* it was written to define terms[0]; true of every kind but a linear equation of two sides */
    size_t count;
    const Term *terms;
    double constant, period;
    const Operation *operation;
    const Form *form;
    size_t input;
    const char *origin; /* in the user's terms, for messages: "y", "part R1", "node a", "the equation on line 7" */
} Equation;

typedef struct Port {
    const char *name;
    size_t signal;
} Port;

/* Start it as `Network network = {.algebra = algebra};`. Once built it is never changed. */
typedef struct Network {
    Algebra *algebra; /* of its forms; used only while it is built */
    LIST(Signal) signals;
    LIST(Equation) equations;
    LIST(Port) inputs, outputs;
    bool implicit;      /* it was written with var, part or equations, and not as a diagram alone */
    bool transfer;      /* it was written as one transfer function, from its only input to its only output */
    size_t literal_cut; /* if that was literally feedback(G, H, sign): 1 + the signal that G is fed; otherwise 0 */
} Network;

/* Gives an empty network room for so many signals and equations, which spares a large one the copying. */
void network_reserve(Network *network, size_t count);

/* These return the new signal. `name` may be NULL. */
size_t network_add_signal(Network *network, const char *name);
size_t network_add_input(Network *network, const char *name);

/* The terms are copied. */
void network_add_equation(Network *network, Equation equation);

/* Defines `output` as form * input; a constant form becomes a linear equation. */
void network_add_block(Network *network, size_t output, const Form *form, Term input, const char *origin);

/* Defines `output` as the sum of the terms and the constant. */
void network_add_sum(Network *network, size_t output, const Term *terms, size_t count, double constant,
                     const char *origin);

/* A transfer function as a network, with the input u and the output y. */
Network *network_of_form(Algebra *algebra, const Form *form);

/* Whether any equation is of that kind. */
bool network_has(const Network *network, EquationKind kind);

/* The signal of that name, or NO_SIGNAL. */
size_t network_find(const Network *network, const char *name);

/* The number of the port of that name, or of the first if `name` is NULL. Fails, with the choices, if there is none.
 * `kind` is "input" or "output". */
size_t port_find(Scope *scope, const Port *ports, size_t count, const char *name, const char *kind);

/* A signal's name, or else the origin of the first equation that has it. */
const char *signal_label(const Network *network, size_t signal);

/* A copy to be changed, with lists of its own. It shares the terms, the forms and the names. */
Network *network_draft(Algebra *algebra, const Network *network);

#endif
