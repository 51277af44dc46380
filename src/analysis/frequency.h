/* Bode and Nyquist curves, and margins. Each fills a public result with memory that the scope's result owns.
 * `step` says which plane the form is in (see plane.h). */
#ifndef ANALYSIS_FREQUENCY_H
#define ANALYSIS_FREQUENCY_H

#include "bilin/analysis.h"
#include "model/form.h"

void find_bode(Algebra *algebra, const Form *form, double step, const bilin_frequencies *frequencies, bilin_bode *bode);

/* `margins->verdict` is set already. */
void find_margins(Algebra *algebra, const Form *loop, double step, bilin_margins *margins);

void find_nyquist_curve(Algebra *algebra, const Form *loop, double step, bilin_nyquist *nyquist);

#endif
