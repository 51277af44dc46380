/* The method of steps: up to a horizon, a model with delays is a finite sum of delayed copies of models without. */
#ifndef RESPONSE_ECHOES_H
#define RESPONSE_ECHOES_H

#include "model/form.h"

typedef LIST(const Form *) Echoes;

/* The terms that start by the horizon; none has a delay inside an atom. Fails if a delay is inside anything but sums
 * and their whole powers, or if the expansion takes more than `budget` products. */
Echoes form_echoes(Algebra *algebra, const Form *form, double horizon, double budget);

#endif
