/* Guaranteed bounds on a form over a disc: what lets analysis step from sample to sample and miss nothing between. */
#ifndef MODEL_ENCLOSURE_H
#define MODEL_ENCLOSURE_H

#include "model/form.h"

/* The error of a computed root, relative to its size. */
#define ROOT_ERROR 1e-13

/* At centre + radius * t, for |t| <= 1, the form is within exp(level) * rest of exp(level) * (value + slope * t).
 * `rest` includes rounding, and is infinite where no bound is known. Over a branch cut the bound is on the function's
 * continuation from the centre. */
typedef struct Enclosure {
    double complex value, slope;
    double rest, level;
} Enclosure;

/* The points within `radius` of `centre` whose real part is `left` or more. */
typedef struct Disc {
    double complex centre;
    double radius, left;
} Disc;

/* A form and the working space to enclose it. It allocates nothing as it runs, and serves one thread. */
typedef struct Encloser Encloser;

Encloser *encloser_new(Scope *scope, const Form *form);
Encloser *encloser_of_atom(Scope *scope, const Atom *atom);
Enclosure enclose(Encloser *encloser, Disc disc);

/* The form at a point, with its rounding error as `rest`, and its derivative as `slope`. */
Enclosure enclose_point(Encloser *encloser, double complex s);

/* An encloser of something simpler that has the form's size on the imaginary axis; and a bound on the logarithm of that
 * size from j w to j (w + stride). */
Encloser *encloser_of_size(Scope *scope, const Form *form);
double enclose_log_size(Encloser *encloser, double w, double stride);

/* How far the form can be from `value`, and whether that keeps it from 0. */
double enclosure_spread(const Enclosure *enclosure);
bool enclosure_excludes_zero(const Enclosure *enclosure);

/* Whether an atom is 0 at a point, to within the rounding of both. */
bool atom_vanishes(Scope *scope, const Atom *atom, double complex at);

#endif
