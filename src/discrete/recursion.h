/* From a form in w to recursions in z. */
#ifndef DISCRETE_RECURSION_H
#define DISCRETE_RECURSION_H

#include "kernels/chain.h"
#include "model/form.h"

/* Whether a form in w is a rational function of z, however it is written. */
bool form_is_finite(Scope *scope, const Form *form);

/* A section as a ratio of polynomials in rising powers: of 1/z, or if `in_changes` of z - 1. Returns their degree. */
int section_polynomials(const Section *section, double step, bool in_changes, long double above[3],
                        long double below[3]);

/* The stages of a rational function of w, in changes over one step. Returns their number. */
size_t discrete_stages(Scope *scope, Rational rational, double step, Stage **stages);

/* A finite form, ready to run from rest. */
Chain *chain_of(Scope *scope, const Form *form, double step);

#endif
