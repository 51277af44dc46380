/* The singularities that make a response grow. */
#ifndef ANALYSIS_UNSTABLE_H
#define ANALYSIS_UNSTABLE_H

#include "analysis/locate.h"

/* Adds the form's poles and branch points that are right of the axis: all that are known outright, and those zeros of
 * its atoms that lie in the box. Hidden modes and removable singularities are left out. */
void add_singularities(Scope *scope, const Form *form, Box box, Zeros *found);

#endif
