/* Transfer functions as MATLAB, Octave and python-control display them: a numerator over a row of dashes. */
#ifndef LANGUAGE_DISPLAY_H
#define LANGUAGE_DISPLAY_H

#include "language/document.h"

/* Sets the document's code: each display becomes \frac{...}{...}, and captions and %{ ... %} blocks become comments.
 * Fails on the display of a discrete-time model. */
void display_flatten(Scope *scope, Document *document);

#endif
